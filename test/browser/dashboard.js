// Reads and works the widgets on a Dashboard page.
const { newPage } = require("./browser");

/** `page.updates` collects what the widgets' nodes send it, each with the widget's `id`. */
async function openDashboard(browser, url, options) {
  const page = await newPage(browser, { serviceWorkers: "block", ...options });
  page.updates = [];
  await page.exposeFunction("record", (update) => page.updates.push(update));
  await page.goto(url);
  await page.locator(".ledbus-widget section").first().waitFor();
  await page.locator("#app").evaluate((app) => {
    globalThis.socket = app.__vue_app__._context.provides.$socket;
    globalThis.socket.onAny((event, update) => {
      if (event.startsWith("ledbus-update:")) globalThis.record({ id: event.split(":")[1], ...update });
    });
  });
  return page;
}

/** The widget with this title. */
function widgetOf(page, name) {
  const root = page
    .locator(".ledbus-widget")
    .filter({ has: page.getByRole("heading", { name, exact: true }) });
  const role = (kind) => (name) => root.getByRole(kind, { name, exact: true });
  return {
    root,
    button: role("button"),
    slider: role("slider"),
    row: role("listitem"),
    switch: (light = name) => role("switch")(light),
    isOn: (light = name) => role("switch")(light).isChecked(),
    level: () => role("slider")("Brightness").inputValue(),
    says: (text) => root.getByText(text).first().waitFor(),
  };
}

module.exports = { openDashboard, widgetOf };
