const assert = require("node:assert/strict");
const { drivenFlow } = require("../support/node-red");
const { screenshot } = require("./browser");
const { useEditor } = require("./editor");

/** Markup, and what the catalogue would take for a placeholder or a reference. */
const ODD_NAME = "<b>Desk</b> & __first__ $t(unnamed)";
const DISABLED_TAB = { id: "off", type: "tab", label: "Off", disabled: true };

describe("clashes and defaults in the dialogs of the config nodes", () => {
  const suite = useEditor();
  const open = (link, strips, extra = []) =>
    suite.open(drivenFlow({ link, strips, nodes: { paint: { type: "set-rgb" } }, extra }));
  const warnings = (editor) => editor.tray.locator(".ledbus-warning:visible").allTextContents();
  const warnsOf = async (editor, text) => {
    const shown = await warnings(editor);
    assert.ok(shown.length === 1 && shown[0].includes(text), JSON.stringify(shown));
  };
  const isQuiet = async (editor) => assert.deepEqual(await warnings(editor), []);

  it("name the PWM strip that an address or a count runs into, key by key and as text", async () => {
    const editor = await open(
      { protocol: "pwm" },
      { strip: { count: 4 }, desk: { name: ODD_NAME, address: 10, count: 4 }, lamp: { address: "0x20" } },
    );
    await editor.edit("strip");
    await isQuiet(editor);
    await editor.row("address").locator("input").pressSequentially("7");
    await warnsOf(editor, `Addresses 10 to 13 belong to strip "${ODD_NAME}"`);
    assert.deepEqual(await editor.invalidFields(), []);
    await screenshot(editor.tray, "dialog-overlap-pwm");

    for (const address of ["6", "14", "${FIRST}", "nonsense"]) {
      await editor.type("address", address);
      await isQuiet(editor);
    }
    await editor.type("address", "14");
    await editor.type("count", "19");
    await warnsOf(editor, 'Address 32 belongs to strip "PWM lamps from 0x20"');
  });

  it("pass over strips that are disabled or on another interface, and follow the choice of interface", async () => {
    const editor = await open(
      { protocol: "i2c" },
      {
        strip: {},
        disabled: { d: true },
        onDisabledTab: { z: "off" },
        sign: { name: "Sign", interface: "second", address: 48, order: "${ORDER}" },
      },
      [DISABLED_TAB, { id: "second", type: "ledbus-interface", protocol: "i2c" }],
    );
    await editor.edit("disabled");
    await isQuiet(editor);
    await editor.cancel();

    await editor.edit("strip");
    await isQuiet(editor);
    await editor.choose("interface", "second");
    await warnsOf(editor, 'Strip "Sign" has this address too');
    await screenshot(editor.tray, "dialog-overlap-i2c");
    await editor.type("address", "0x31");
    await isQuiet(editor);
  });

  it("warn of a shared ISELED channel, change nothing by it, and light the strip once it is mended", async () => {
    const editor = await open({}, { strip: { count: 4 }, other: { address: 100, count: 4 } });
    const before = await editor.exported("strip");
    await editor.edit("strip");
    assert.match(await editor.note("channel"), /Strip "ISELED chain 0" has this channel too/);
    await editor.row("fullScaleMilliamps").scrollIntoViewIfNeeded();
    await screenshot(editor.tray, "dialog-overlap-iseled");
    await editor.save();
    assert.deepEqual([await editor.exported("strip"), await editor.isValid("strip")], [before, true]);

    await editor.edit("strip");
    await editor.type("channel", "1");
    await isQuiet(editor);
    await editor.save();
    await editor.deploy(suite.server);
    assert.equal((await suite.server.send("paint", { payload: "red" })).error, undefined);
  });

  it("name the interface that has the same serial port, TCP server or I2C bus", async () => {
    // Without strips, these open nothing.
    const others = [
      { connection: "simulator" },
      { name: "Hall", protocol: "pwm", connection: "serial", path: "/nonexistent/ttyLED" },
      { name: "Spare", connection: "serial", path: "/nonexistent/ttySpare", d: true },
      { name: "Windows", connection: "serial", path: "COM93" },
      { connection: "tcp", host: "127.0.0.1", port: 4001 },
      { protocol: "i2c", connection: "i2c" },
    ].map((link, i) => ({ id: `link-${i}`, type: "ledbus-interface", ...link }));
    const editor = await open({}, { strip: {} }, others);
    await editor.edit("link");
    await isQuiet(editor);

    await editor.choose("connection", "serial");
    await editor.type("path", "/nonexistent/ttyLED");
    await warnsOf(editor, 'Interface "Hall" uses this device too');
    await screenshot(editor.tray, "dialog-shared-port");
    await editor.type("path", "\\\\.\\com93");
    await warnsOf(editor, '"Windows"');
    await editor.type("path", "/nonexistent/ttySpare");
    await isQuiet(editor);

    await editor.choose("connection", "tcp");
    await editor.type("host", "LocalHost");
    await editor.type("port", "4001");
    await warnsOf(editor, '"ISELED: 127.0.0.1:4001"');
    await editor.type("port", "4002");
    await isQuiet(editor);

    await editor.choose("protocol", "i2c");
    await warnsOf(editor, '"I2C: /dev/i2c-1"');
    await editor.type("bus", "2");
    await isQuiet(editor);
  });

  it("offer an ISELED strip its full-scale current, with the device type's as the default", async () => {
    const editor = await open({}, { strip: { count: 4 } });
    const placeholder = () => editor.row("fullScaleMilliamps").locator("input").getAttribute("placeholder");
    await editor.edit("strip");
    assert.equal(await placeholder(), "24.9, 23, 23");
    await editor.choose("deviceType", "Q3413RGB");
    assert.equal(await placeholder(), "25, 80, 80");
    assert.match(await editor.note("fullScaleMilliamps"), /for the current estimate.*data sheet/);
    await editor.type("fullScaleMilliamps", "20,30");
    assert.deepEqual(await editor.invalidFields(), ["fullScaleMilliamps"]);
    await editor.type("fullScaleMilliamps", "20,30,30");
    await editor.save();
    assert.equal((await editor.exported("strip")).fullScaleMilliamps, "20,30,30");
  });
});
