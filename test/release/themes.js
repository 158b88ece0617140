// Whether the sidebar and every dialog can be read in one of the editor's themes.
const assert = require("node:assert/strict");
const manifest = require("../../package.json");
const { launchBrowser, screenshot } = require("../browser/browser");
const { textContrasts } = require("../browser/contrast");
const { openEditor } = require("../browser/editor");
const { drivenFlow } = require("../support/node-red");

/** WCAG's floor for controls and large text. */
const LEAST_CONTRAST = 3;

const ACTIONS = Object.keys(manifest["node-red"].nodes)
  .map((type) => type.replace("ledbus-", ""))
  .filter((name) => !["interface", "strip", "area"].includes(name));

/** The stream node is disabled, so that it takes no port. */
const EVERY_NODE = drivenFlow({
  strips: { strip: { name: "Lobby", count: 24, zones: [{ name: "desk", target: "0-3" }] } },
  nodes: Object.fromEntries(ACTIONS.map((name) => [name, { d: name === "stream" }])),
  extra: [
    { id: "area", type: "ledbus-area", name: "Hall", members: [{ strip: "strip" }, { strip: "gone" }] },
  ],
});

async function assertLegible(locator, theme, name) {
  await screenshot(locator, `${theme}-${name}`);
  const pieces = await textContrasts(locator);
  assert.ok(pieces.length > 0, `${name} has no text`);
  assert.deepEqual(
    pieces.filter(({ contrast, onDark }) => contrast < LEAST_CONTRAST || onDark !== (theme === "dark")),
    [],
    name,
  );
}

/** `server` runs EVERY_NODE. */
async function checkTheme(server, theme) {
  const browser = await launchBrowser();
  try {
    const editor = await openEditor(browser, server.url, { colorScheme: theme });
    const sidebar = editor.page.locator(".ledbus-sidebar");
    await editor.showSidebar();
    await server.send("effect", { effect: "rainbow" });
    await server.send("command", { payload: { command: "simulate", fault: "cut", after: 10 } });
    await sidebar.getByText("10 of 24 pixels answer").waitFor();
    await assertLegible(sidebar, theme, "sidebar");

    for (const id of ["link", "strip", "area", ...ACTIONS]) {
      await editor.edit(id);
      await assertLegible(editor.tray.locator("form:has(.ledbus-row)"), theme, id);
      await editor.cancel();
    }
    assert.deepEqual(editor.page.errors, []);
  } finally {
    await browser.close();
  }
}

module.exports = { checkTheme, EVERY_NODE };
