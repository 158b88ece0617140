/* global RED */
const assert = require("node:assert/strict");
const { LedInterface } = require("../../dist/lib");
const { drivenFlow } = require("../support/node-red");
const { until } = require("../support/wait");
const { screenshot } = require("./browser");
const { useEditor } = require("./editor");

/** Values on both sides of every limit, and in each spelling. */
const NUMBERS = [
  -1,
  0,
  0.1,
  0.125,
  1,
  2,
  3,
  4,
  5,
  6,
  7,
  8,
  24,
  25,
  99,
  100,
  119,
  120,
  127,
  128,
  129,
  254,
  255,
  299,
  300,
  1023,
  1024,
  4078,
  4079,
  4080,
  65535,
  65536,
  100_000,
  100_001,
  1e7,
  1e7 + 1,
  12e6,
  12e6 + 1,
  2 ** 32 - 1,
  2 ** 32,
];
const VALUES = [
  ...NUMBERS,
  "",
  "48",
  "0x30",
  "5s",
  "grb",
  "-rgb",
  "1,2,3",
  "1,2",
  "Q3413RGB",
  "off",
  "nonsense",
];

async function runtimeAccepts(linkOptions, stripOptions) {
  let link;
  try {
    link = new LedInterface(linkOptions);
    // An interface opens nothing until it has a strip, and only simulators get one here.
    if (stripOptions) link.addStrip(stripOptions);
    return true;
  } catch (error) {
    assert.equal(error.code, "INVALID_CONFIG");
    return false;
  } finally {
    await link?.close();
  }
}

describe("the dialogs of the config nodes", () => {
  const suite = useEditor();
  const open = (link, strip = {}, extra = []) =>
    suite.open(drivenFlow({ link, strips: { strip }, nodes: { paint: { type: "set-rgb" } }, extra }));
  const paint = (msg) => suite.server.send("paint", { payload: "red", ...msg });

  it("refuse exactly the values that the runtime refuses", async () => {
    const editor = await open({});
    const vary = (keys, make) =>
      keys.split(" ").flatMap((key) => VALUES.map((value) => make({ [key]: value })));
    const ofLink = (base, keys) => vary(keys, (change) => [{ ...base, ...change }]);
    const ofStrip = (protocol, base, keys) => vary(keys, (change) => [{ protocol }, { ...base, ...change }]);
    const cases = [
      ...ofLink({}, "protocol connection baud refresh"),
      ...ofLink({ protocol: "pwm", connection: "tcp", host: "127.0.0.1", port: 1 }, "host port exclusive"),
      ...ofLink({ protocol: "i2c", connection: "i2c" }, "bus"),
      [{ protocol: "i2c", connection: "serial", path: "port" }],
      [{ protocol: "pwm", connection: "i2c" }],
      [{ connection: "serial" }],
      ...ofStrip(
        "iseled",
        {},
        "count address channel converters timeout deviceType crc gamma limitMilliamps restore zones",
      ),
      ...ofStrip("iseled", { address: 4000, converters: 56 }, "count"),
      ...ofStrip("pwm", {}, "count address order fullScaleMilliamps"),
      ...ofStrip("pwm", { address: 120 }, "count"),
      ...ofStrip("i2c", {}, "count address channels order fullScaleMilliamps"),
      ...ofStrip("i2c", { channels: 3 }, "order"),
      ...ofLink(
        { protocol: "sacn", connection: "udp", host: "127.0.0.1" },
        "host port fps priority syncUniverse",
      ),
      ...ofStrip("ddp", {}, "address order useWhite"),
      ...ofStrip("sacn", { order: "rgbw" }, "universe address pixelsPerUniverse"),
      ...ofStrip("artnet", { universe: 32767 }, "count"),
    ];
    const verdicts = await editor.page.evaluate((cases) => {
      const validate = (id, properties) => {
        const node = RED.nodes.node(id);
        for (const key in node._def.defaults) if (key !== "interface") node[key] = properties[key];
        return RED.editor.validateNode(node);
      };
      return cases.map(([link, strip]) => validate("link", link) && (!strip || validate("strip", strip)));
    }, cases);

    const disputed = [];
    for (const [i, each] of cases.entries())
      if (verdicts[i] !== (await runtimeAccepts(...each))) disputed.push(each);
    assert.deepEqual(disputed, []);
    assert.deepEqual(new Set(verdicts), new Set([true, false]));
  });

  it("show the fields of the protocol and the connection, and save no others", async () => {
    const editor = await open({ protocol: "pwm", exclusive: true, tearFree: true });
    const fields = async () => (await editor.fields()).slice(3).join(" ");
    await editor.edit("link");
    assert.equal(await fields(), "baud refresh exclusive tearFree");
    await editor.row("exclusive").locator("input").uncheck();
    await editor.choose("connection", "tcp");
    assert.equal(await fields(), "host port baud refresh exclusive");
    assert.deepEqual(await editor.invalidFields(), ["host", "port"]);
    await editor.choose("protocol", "i2c");
    assert.equal(await fields(), "bus refresh");
    await editor.choose("protocol", "pwm");
    assert.equal(await fields(), "path baud refresh exclusive");
    await editor.choose("connection", "simulator");
    await editor.save();

    // The runtime refuses tearFree without exclusive.
    await editor.deploy(suite.server);
    assert.equal((await paint()).error, undefined);
  });

  it("list serial ports and I2C buses, and take a typed path when the list fails", async () => {
    const editor = await open({});
    const { page } = editor;
    await page.route(
      "**/ledbus/serial-ports",
      (route) => route.fulfill({ json: [{ path: "/dev/ttyUSB7", label: "FTDI" }] }),
      { times: 1 },
    );
    await page.route("**/ledbus/i2c-buses", (route) => route.fulfill({ json: [1, 11] }));
    await editor.edit("link");
    await editor.choose("connection", "serial");
    await editor.choose("path", { label: "/dev/ttyUSB7 (FTDI)" });
    assert.equal(await page.inputValue("#node-config-input-path"), "/dev/ttyUSB7");
    await editor.choose("protocol", "i2c");
    await editor.choose("bus", { label: "/dev/i2c-11" });
    assert.equal(await page.inputValue("#node-config-input-bus"), "11");
    await editor.cancel();

    await page.route("**/ledbus/serial-ports", (route) => route.abort());
    await editor.edit("link");
    await editor.choose("connection", "serial");
    await editor
      .row("path")
      .locator("option", { hasText: "could not be fetched" })
      .waitFor({ state: "attached" });
    await editor.type("path", "COM3");
    await editor.save();
    assert.equal((await editor.exported("link")).path, "COM3");
  });

  it("show a strip the fields of its family and its address both ways, and drop a count that I2C would refuse", async () => {
    const families = ["pwm", "i2c"].map((protocol) => ({
      id: `${protocol}-link`,
      type: "ledbus-interface",
      protocol,
    }));
    const editor = await open({}, { count: 8, channel: 1 }, families);
    const fields = async () => (await editor.fields()).slice(2).join(" ");
    const common = "address identify zones onColor minLevel primaries gamma limitMilliamps volts restore";
    await editor.edit("strip");
    assert.equal(
      await fields(),
      `count ${common} deviceType channel converters timeout crc temperatureCompensation phaseShift fullScaleMilliamps`,
    );
    await editor.choose("interface", "pwm-link");
    assert.equal(await fields(), `count ${common} order fullScaleMilliamps`);
    await editor.choose("interface", "i2c-link");
    assert.equal(await fields(), `${common} channels order fullScaleMilliamps`);
    assert.match(await editor.note("address"), /0x30 \(48\)/);
    await editor.type("address", "30");
    assert.match(await editor.note("address"), /0x1E \(30\)/);
    await screenshot(editor.tray, "dialog-i2c-strip");
    await editor.save();

    await editor.deploy(suite.server);
    assert.equal((await paint()).error, undefined);
  });

  it("mark a strip that no longer fits its interface's protocol, until it is saved again", async () => {
    const editor = await open({}, { count: 8 });
    await editor.edit("link");
    await editor.choose("protocol", "i2c");
    await editor.save();
    assert.equal(await editor.isValid("strip"), false);
    await editor.edit("strip");
    await editor.save();
    assert.equal(await editor.isValid("strip"), true);
  });

  it("keep a strip's settings while its interface is missing", async () => {
    const editor = await open({}, { interface: "deleted", order: "grb", channel: 2 });
    await editor.edit("strip");
    assert.match(await editor.note("interface"), /No interface is chosen, or it was deleted/);
    await editor.save();
    const { order, channel } = await editor.exported("strip");
    assert.deepEqual([order, channel, await editor.isValid("strip")], ["grb", 2, false]);
  });

  it("add, check and remove zones", async () => {
    const editor = await open({}, { count: 8, zones: [{ name: "old", target: "0" }] });
    const zones = editor.row("zones");
    await editor.edit("strip");
    await zones.locator(".red-ui-editableList-addButton").click();
    await zones.locator("input").nth(2).fill("window");
    await zones.locator("input").nth(3).fill("4-9");
    assert.match(await editor.note("zones"), /zone "window": the strip has no pixel 9/);
    await zones.locator("input").nth(3).fill("4-7");
    await zones.locator(".red-ui-editableList-item-remove").first().click();
    await editor.save();
    assert.deepEqual((await editor.exported("strip")).zones, [{ name: "window", target: "4-7" }]);

    await editor.deploy(suite.server);
    assert.equal((await paint({ target: "window" })).error, undefined);
  });

  it("identify a deployed strip, and explain one that is not deployed yet", async () => {
    const editor = await open({}, { count: 8, restore: false });
    const { page } = editor;
    const identify = async (text) => {
      await editor.tray.getByRole("button", { name: "Identify" }).click();
      await editor.tray.getByText(text).waitFor();
    };
    await editor.showSidebar();
    await editor.edit("strip");
    await identify("The simulated strip is flashing");
    await until(
      async () => (await editor.pixel("strip", 0)).slice(0, 2).some((value) => value > 200),
      "pixel 0 to flash",
    );
    await editor.cancel();

    await page.evaluate(() =>
      RED.nodes.import([{ id: "new", type: "ledbus-strip", interface: "link", channel: 1 }]),
    );
    await editor.edit("new");
    await identify("not deployed yet");
    await screenshot(editor.tray, "dialog-identify");
  });
});
