const assert = require("node:assert/strict");
const fs = require("node:fs");
const os = require("node:os");
const path = require("node:path");
const { startDemo } = require("../examples/demo");
const { eventually } = require("../examples/support");
const { freePort } = require("../support/node-red");
const { until } = require("../support/wait");
const { launchBrowser, screenshot } = require("./browser");
const { openDashboard, widgetOf } = require("./dashboard");
const { openEditor } = require("./editor");

describe("the demo's dashboard", () => {
  let browser, demo, page, userDir;

  const widget = (name) => widgetOf(page, name);
  const button = (name) => page.getByRole("button", { name });
  const level = async (room) => Number(await widget(room).level());
  /** The colours that the drawing gives a room's LEDs: first a PWM lamp's, if it has one. */
  const drawn = (room) =>
    page
      .locator(`[data-room="${room}"] .led`)
      .evaluateAll((all) => [...new Set(all.map((led) => led.dataset.color))]);

  before(async () => {
    userDir = fs.mkdtempSync(path.join(os.tmpdir(), "ledbus-"));
    demo = await startDemo({ port: await freePort(), userDir });
    browser = await launchBrowser();
    page = await openDashboard(browser, `${demo.url}/dashboard`, { viewport: { width: 1360, height: 1090 } });
  });
  afterEach(() => assert.deepEqual([page.errors, demo.log().match(/\[error\].*/g)], [[], null]));
  after(async () => {
    await browser?.close();
    await demo?.stop();
    fs.rmSync(userDir, { recursive: true });
  });

  it("opens with every LED drawn and lit, and no fault", async () => {
    await widget("Overview").row("South chain").getByText("120 LEDs answering").waitFor();
    await widget("Overview").says("No faults");
    await widget("Office").says(/: steady/);
    assert.equal(await page.locator(".building .led:not([data-color='#000000'])").count(), 258);
    await screenshot(page, "dashboard");
  });

  it("dims the office as the daylight rises", async () => {
    const before = await level("Office");
    await page.locator("#nrdb-ui-widget-demo-daylight").getByRole("slider").press("End");
    await until(async () => (await level("Office")) < before - 10, "the office to dim");
  });

  it("takes the empty corridor down to standby, and lights it for the next person", async () => {
    await page.getByText("Someone in the corridor").click();
    await widget("Corridor").says(/: vacant/);
    await eventually(() => level("Corridor"), 3);
    await page.getByText("Someone in the corridor").click();
    await eventually(() => level("Corridor"), 100);
  });

  it("switches the meeting room with a tap of its button, and dims it with a hold", async () => {
    await button("tap or hold").click();
    await eventually(() => drawn("Meeting room"), ["#000000"]);
    await button("tap or hold").hover();
    await page.mouse.down();
    await until(async () => (await drawn("Meeting room"))[0] !== "#000000", "the ramp");
    await page.mouse.up();
    await widget("Meeting room").says(/: stopped/);
  });

  it("recalls a scene on all three families, and sounds the alarm in the dark", async () => {
    await widget("Floor").button("Party").click();
    await until(
      async () => /^#ffb000,#ff2a90,#ff2[\da-f]{3}$/.test(await drawn("Meeting room")),
      "the party",
    );
    await screenshot(page, "dashboard-party");
    await widget("Overview").button("All off").click();
    await eventually(() => drawn("Corridor"), ["#000000"]);
    await page.getByText("Fire alarm").click();
    await eventually(() => drawn("Corridor"), ["#ff0000"]);
    await widget("Corridor").says("Running here: blink");
    await page.getByText("Fire alarm").click();
    await widget("Floor").button("Welcome").click();
  });

  it("finds a cut, a hot LED and a broken one, each in its room, until the repair", async () => {
    const overview = widget("Overview");
    for (const name of ["Overheat an LED", "Break an LED", "Cut the north chain"]) await button(name).click();
    await overview
      .row("North chain")
      .getByText(/Pixel 21 .* in Meeting room/)
      .waitFor();
    await overview
      .row("South chain")
      .getByText(/Pixel 37 .* in Office/)
      .waitFor();
    await overview.says("96 of 120 LEDs answering");
    await screenshot(page.locator("#nrdb-ui-group-demo-group-overview"), "dashboard-faults");
    await button("Repair").click();
    await overview.says("No faults");
  });

  it("fits a phone, and keeps the building in view above the controls", async () => {
    await page.goto("about:blank");
    const options = { viewport: { width: 390, height: 800 }, isMobile: true, hasTouch: true };
    const phone = await openDashboard(browser, `${demo.url}/dashboard`, options);
    await widgetOf(phone, "Corridor").button("Guide").tap();
    await eventually(widgetOf(phone, "Corridor").level, "40");
    await screenshot(phone, "dashboard-phone");
    assert.equal(await phone.locator("html").evaluate((html) => html.scrollWidth), 390);
    assert.ok((await phone.locator(".building").boundingBox()).y >= 0);
    const [above, below] = await Promise.all(
      ["Corridor", "Office"].map((room) => widgetOf(phone, room).root.boundingBox()),
    );
    assert.ok(below.y - above.y - above.height < 50, "the next card follows");
    await phone.context().close();
  });

  it("opens in the editor", async () => {
    const editor = await openEditor(browser, demo.url);
    await editor.showSidebar();
    await editor.page.locator(".red-ui-flow-node-label", { hasText: "Office at 500 lx" }).waitFor();
    await editor.page.locator("#red-ui-sidebar-content canvas:visible").first().waitFor();
    await screenshot(editor.page, "demo-editor");
    assert.deepEqual(editor.page.errors, []);
  });
});
