// Drives the Node-RED editor as a user would.
/* global RED */
const assert = require("node:assert/strict");
const { launchBrowser, newPage } = require("./browser");
const { startNodeRed } = require("../support/node-red");
const { until } = require("../support/wait");

/** NODE_RED and NODE_RED_NODE name another red.js to test, and the Node that runs it. */
function startEditorServer(options) {
  return startNodeRed({ red: process.env.NODE_RED, node: process.env.NODE_RED_NODE, ...options });
}

/** `login` is `[username, password]`. A `colorScheme` of "dark" asks for the dark theme, which Node-RED 5 has. */
async function openEditor(browser, url, { login, colorScheme = process.env.COLOR_SCHEME } = {}) {
  const page = await newPage(browser, { colorScheme });
  await page.addInitScript(() => localStorage.setItem("view-dark-theme", "auto"));
  // On a busy machine, Node-RED 5 shows its first tip before it has made the box for it, and throws.
  const withoutTips = { editor: { view: { "view-show-tips": false } } };
  if (!login) await page.request.post(`${url}/settings/user`, { data: withoutTips });
  await page.goto(url);
  if (login) {
    await page.fill("#node-dialog-login-username", login[0]);
    await page.fill("#node-dialog-login-password", login[1]);
    await page.click("#node-dialog-login-submit");
  }
  await page.locator(".red-ui-tab.active .red-ui-tab-label").first().waitFor();
  await page.locator("#red-ui-loading-progress").waitFor({ state: "hidden" });

  const tray = page.locator(".red-ui-tray").last();
  const row = (name) => tray.locator(`.ledbus-row[data-field="${name}"]`);
  const leave = async (button) => {
    await tray.locator(`.red-ui-tray-toolbar ${button}`).click();
    await page.locator("#red-ui-editor-shade").waitFor({ state: "hidden" });
    await tray.waitFor({ state: "detached" });
  };
  return {
    page,
    tray,
    row,
    note: (name) => row(name).locator(".ledbus-note").textContent(),
    async edit(id) {
      await page.evaluate((id) => {
        const node = RED.nodes.node(id);
        if (node._def.category === "config") RED.editor.editConfig("", node.type, id);
        else RED.editor.edit(node);
      }, id);
      await row("name").waitFor();
      // The tray takes the focus when it has slid in.
      await tray.locator(":focus").waitFor();
      await tray.evaluate((element) =>
        Promise.allSettled(element.getAnimations().map(({ finished }) => finished)),
      );
    },
    /** Types a fixed value. A typedInput is first switched to `type`. */
    async type(name, text, type) {
      if (type) {
        await row(name).locator(".red-ui-typedInput-type-select").click();
        await page.locator(`.red-ui-typedInput-options:visible a[value="${type}"]`).click();
      }
      const input = row(name).locator('input[type="text"]').first();
      await input.fill(text);
      await input.dispatchEvent("change");
    },
    choose: (name, value) => row(name).locator("select").first().selectOption(value),
    /** The names of the fields that can be seen. */
    fields: () =>
      tray
        .locator(".ledbus-row:visible:not(.ledbus-heading)")
        .evaluateAll((rows) => rows.map((row) => row.dataset.field)),
    invalidFields: () =>
      tray.locator(".ledbus-invalid").evaluateAll((rows) => rows.map((row) => row.dataset.field)),
    save: () => leave('[id$="-dialog-ok"]'),
    cancel: () => leave('[id$="-dialog-cancel"]'),
    remove: () => leave(".leftButton"),
    /** Drags a node onto the tab, `right` pixels from its middle, and resolves with its id. */
    async addFromPalette(type, right = 0) {
      const entry = page.locator(`.red-ui-palette-node[data-palette-type="${type}"]`);
      await entry.hover();
      const chart = await page.locator("#red-ui-workspace-chart").boundingBox();
      await page.mouse.down();
      await page.mouse.move(chart.x + chart.width / 2 + right, chart.y + chart.height / 2, { steps: 5 });
      await page.mouse.up();
      return page.evaluate(() => RED.view.selection().nodes[0].id);
    },
    /** A node as a deploy would send it. */
    exported: (id) =>
      page.evaluate((id) => JSON.parse(JSON.stringify(RED.nodes.convertNode(RED.nodes.node(id)))), id),
    isValid: (id) => page.evaluate((id) => RED.nodes.node(id).valid, id),
    /** Resolves when the server runs the new flows. */
    async deploy(server) {
      const starts = () => server.log().match(/Started flows/g).length;
      const before = starts();
      await page.click("#red-ui-header-button-deploy");
      await until(() => starts() > before, "the deployed flows to start");
    },
    showSidebar: () => page.evaluate(() => RED.actions.invoke("ledbus:show-led-strips-tab")),
    /** Red, green, blue and alpha of one pixel as the sidebar draws it. */
    pixel: (stripId, index) =>
      page.locator(`[data-strip="${stripId}"] canvas`).evaluate((canvas, index) => {
        const { data } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
        return [...data.subarray(4 * index, 4 * index + 4)];
      }, index),
    close: () => page.context().close(),
  };
}

/**
 * Gives a suite one Node-RED and one browser. `open` deploys flows and loads the editor on them.
 * A test fails if its page had an uncaught error.
 */
function useEditor(options = {}) {
  let browser;
  let editor;
  const suite = {
    async open(flows, { login } = {}) {
      if (flows) await suite.server.deploy(flows);
      editor = await openEditor(browser, suite.server.url + (options.settings?.httpAdminRoot ?? ""), {
        login,
      });
      return editor;
    },
  };
  before(async () => {
    suite.server = await startEditorServer({ flows: [], ...options });
    browser = await launchBrowser();
  });
  afterEach(async () => {
    const errors = editor?.page.errors ?? [];
    await editor?.close();
    editor = undefined;
    assert.deepEqual(errors, []);
  });
  after(async () => {
    await browser?.close();
    await suite.server?.stop();
  });
  return suite;
}

module.exports = { openEditor, startEditorServer, useEditor };
