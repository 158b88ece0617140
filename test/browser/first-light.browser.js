/* global RED */
const assert = require("node:assert/strict");
const { drivenFlow } = require("../support/node-red");
const { until } = require("../support/wait");
const { screenshot } = require("./browser");
const { useEditor } = require("./editor");
const { floorFlow } = require("./floor");

const EMPTY = [{ id: "tab", type: "tab", label: "Flow 1" }];

const configsIn = (page) =>
  page.evaluate(() => {
    const found = [];
    RED.nodes.eachConfig(({ type, name }) => void (type.startsWith("ledbus-") && found.push(name ?? type)));
    return found;
  });

/** Counts presses of the mouse from now on. A drag is one, and so is a double click. */
async function countActions(page) {
  await page.evaluate(() => {
    let lastAt;
    globalThis.actions = 0;
    const count = ({ clientX, clientY }) => {
      const at = `${clientX} ${clientY}`;
      if (at !== lastAt) globalThis.actions++;
      lastAt = at;
    };
    globalThis.addEventListener("pointerdown", count, true);
  });
  return () => page.evaluate(() => globalThis.actions);
}

describe("a new user's first light", () => {
  const suite = useEditor();
  const start = async () => {
    await suite.server.post("/settings/user", { editor: { ledbus: { sidebarIntroduced: false } } });
    const editor = await suite.open(EMPTY);
    return { editor, page: editor.page, actions: await countActions(editor.page) };
  };
  const shows = async (editor, test) => {
    const id = await editor.page.locator(".ledbus-strip").getAttribute("data-strip");
    await until(async () => test(...(await editor.pixel(id, 15))), "the light");
  };

  it("takes three mouse actions by the sidebar, which opens by itself, but only once", async () => {
    const { editor, page, actions } = await start();
    const sidebar = page.locator(".ledbus-sidebar");
    await editor.addFromPalette("ledbus-set-rgb");
    await page.getByText('Added the simulated strip "Strip 1"').waitFor();
    await editor.deploy(suite.server);
    await sidebar.getByRole("switch", { name: "Strip 1" }).click();
    await shows(editor, (red, green, blue) => red === 255 && green > blue);
    assert.equal(await actions(), 3);
    await screenshot(page, "first-light");

    await page.reload();
    await page.locator(".red-ui-tab.active .red-ui-tab-label").first().waitFor();
    await page.locator("#red-ui-loading-progress").waitFor({ state: "hidden" });
    await page.evaluate(() => RED.sidebar.show("context"));
    await editor.addFromPalette("ledbus-dim");
    await editor.deploy(suite.server);
    await page.getByText("Successfully deployed").waitFor();
    assert.equal(await sidebar.isVisible(), false);
  });

  it("takes nine by a flow", async () => {
    const { editor, page, actions } = await start();
    const nodeOf = (id) => page.locator(`[id="${id}"]`);
    const inject = await editor.addFromPalette("inject", -250);
    const paint = await editor.addFromPalette("ledbus-set-rgb");
    await nodeOf(inject)
      .locator(".red-ui-flow-port-output")
      .dragTo(nodeOf(paint).locator(".red-ui-flow-port-input"));
    await nodeOf(paint).dblclick();
    await editor.row("payload").locator('input[type="color"]').fill("#0000ff");
    // The browser's own picker cannot be driven. It takes a click to open, and one on the colour.
    const inPicker = 2;
    await editor.save();
    await editor.deploy(suite.server);
    await nodeOf(inject)
      .locator(".red-ui-flow-node-button-button")
      .click({ position: { x: 5, y: 5 } });
    await shows(editor, (...rgba) => rgba.join() === "0,0,255,255");
    assert.equal((await actions()) + inPicker, 9);
  });

  it("leaves the sidebar shut after a deploy with no strip", async () => {
    const { editor, page } = await start();
    await editor.addFromPalette("inject");
    await editor.deploy(suite.server);
    await page.getByText("Successfully deployed").waitFor();
    assert.equal(await page.locator(".ledbus-sidebar").isVisible(), false);
  });

  it("gets one simulated strip for all new nodes, which undo takes away, and none for a pasted node", async () => {
    const { editor, page } = await start();
    await page.evaluate(() =>
      RED.view.importNodes([{ id: "pasted", type: "ledbus-dim", strip: "", x: 99, y: 99, wires: [[]] }], {
        touchImport: true,
      }),
    );
    assert.deepEqual(await configsIn(page), []);

    const first = await editor.exported(await editor.addFromPalette("ledbus-effect"));
    const second = await editor.exported(await editor.addFromPalette("ledbus-scene", 200));
    assert.deepEqual(await configsIn(page), ["ledbus-interface", "Strip 1"]);
    assert.equal(second.strip, first.strip);
    const { z, onColor } = await editor.exported(first.strip);
    assert.deepEqual([z, onColor], [undefined, "3000K"]);

    for (let i = 0; i < 3; i++) await page.evaluate(() => RED.actions.invoke("core:undo"));
    assert.deepEqual(await configsIn(page), []);
  });

  it("chooses nothing for the user where there is a choice", async () => {
    const editor = await suite.open(floorFlow());
    const { strip, area } = await editor.exported(await editor.addFromPalette("ledbus-dim"));
    assert.deepEqual([strip, area], ["", ""]);
  });

  it("finds plain labels in the palette, and the hardware nodes apart", async () => {
    const { page } = await suite.open(EMPTY);
    const labels = async (category) =>
      (await page.locator(`#red-ui-palette-container-${category} .red-ui-palette-label`).allInnerTexts()).map(
        (text) => text.replace(/\s+/g, " "),
      );
    assert.deepEqual((await labels("ledbus")).slice(0, 4), ["set colour", "dim", "effect", "scene"]);
    assert.deepEqual(await labels("ledbus_hardware"), [
      "read status",
      "calibrate",
      "I2C current",
      "PWM memory",
      "command",
    ]);
  });

  it("gets a name of its own for each new strip, and the same name for an unnamed one in dialog and sidebar", async () => {
    const strips = { strip: {}, named: { name: "Strip 1", channel: 1 } };
    const editor = await suite.open(drivenFlow({ strips, nodes: { dim: {} } }));
    const { page } = editor;
    await editor.showSidebar();
    const inSidebar = await page.locator('[data-strip="strip"] .ledbus-name').textContent();
    await editor.edit("dim");
    const inDialog = await editor.row("strip").locator("option:checked").textContent();
    assert.deepEqual([inSidebar, inDialog], ["ISELED chain 0", "ISELED chain 0"]);

    await page.click("#node-input-btn-strip-add");
    await editor.row("zones").waitFor();
    await page.click("#node-config-dialog-ok");
    await editor
      .row("strip")
      .locator("option:checked", { hasText: "Strip 2" })
      .waitFor({ state: "attached" });
  });
});
