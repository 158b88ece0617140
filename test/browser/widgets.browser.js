// The widgets in a real Dashboard.
/* global document, socket */
const assert = require("node:assert/strict");
const fs = require("node:fs");
const path = require("node:path");
const { colord } = require("colord");
const { BUILDING, changing, widget } = require("../dashboard/flow");
const { eventually, pictures, pixels } = require("../examples/support");
const { makeUserDir, startNodeRed } = require("../support/node-red");
const { until } = require("../support/wait");
const { launchBrowser, screenshot } = require("./browser");
const { textContrasts } = require("./contrast");
const { openDashboard, widgetOf } = require("./dashboard");
const { openEditor } = require("./editor");

const LIGHT = {
  surface: "#ffffff",
  primary: "#0094ce",
  bgPage: "#eeeeee",
  groupBg: "#ffffff",
  groupOutline: "#cccccc",
};
const DARK = {
  surface: "#111111",
  primary: "#a78bfa",
  bgPage: "#111111",
  groupBg: "#222630",
  groupOutline: "#333333",
};
const SIZES = {
  density: "default",
  pagePadding: "12px",
  groupGap: "12px",
  groupBorderRadius: "4px",
  widgetGap: "12px",
};

const pageNode = (id, order) => ({
  id,
  type: "ui-page",
  name: id.toUpperCase(),
  ui: "base",
  path: `/${id}`,
  layout: "grid",
  theme: "theme",
  order,
});
const group = (id, page, width, order) => ({
  id,
  type: "ui-group",
  name: id.toUpperCase(),
  page,
  width,
  height: 1,
  order,
  showTitle: false,
  visible: true,
});
const FLOW = [
  ...BUILDING,
  { id: "base", type: "ui-base", name: "Test", path: "/dashboard", navigationStyle: "fixed" },
  { id: "theme", type: "ui-theme", name: "Theme", colors: LIGHT, sizes: SIZES },
  pageNode("rooms", 1),
  pageNode("outside", 2),
  group("left", "rooms", 4, 1),
  group("right", "rooms", 8, 2),
  group("other", "outside", 4, 1),
  widget("card", "light", { area: "hall", group: "left", fade: 0 }),
  widget("overview", "overview", { group: "right", checkEvery: "1s" }),
  widget("porch-card", "light", { strip: "porch", group: "other" }),
];
const flowWith = (changes) => FLOW.flatMap(changing(changes));

describe("the Dashboard widgets", () => {
  let browser, server, userDir, page, hall;
  const opened = [];

  async function open(options, name = "rooms") {
    opened.push(await openDashboard(browser, `${server.url}/dashboard/${name}`, options));
    return opened.at(-1);
  }
  const chainShows = (...runs) => eventually(async () => (await pictures(server.url)).Chain, pixels(...runs));
  const hallShows = (colour) => chainShows(4, colour, 4, "000000");

  /** Dashboard makes its widgets anew a moment after a deploy. */
  async function deploy(flow, type) {
    await hall.root.evaluate((element) => (element.dataset.old = ""));
    await server.deploy(flow, type);
    await page.locator("[data-old]").waitFor({ state: "detached" });
  }

  before(async () => {
    userDir = makeUserDir({ dashboard: true });
    server = await startNodeRed({ userDir, flows: FLOW });
    browser = await launchBrowser();
  });
  beforeEach(async () => {
    await server.deploy(FLOW);
    page = await open();
    hall = widgetOf(page, "Hall");
    await hall.root.getByLabel("Any colour").fill("#ff0001");
    await hall.root.getByLabel("Any colour").fill("#ff0000");
    await hall.slider("Brightness").press("Home");
    await hall.slider("Brightness").press("End");
    await hallShows("ff0000");
  });
  afterEach(async () => {
    const errors = opened.flatMap((each) => each.errors);
    for (const each of opened.splice(0)) await each.context().close();
    assert.deepEqual([errors, server.log().match(/\[error\].*/g)], [[], null]);
  });
  after(async () => {
    await browser?.close();
    await server?.stop();
    fs.rmSync(userDir, { recursive: true });
  });

  it("keep two browsers in step, and draw the LEDs", async () => {
    const second = await open();
    const [other, overview] = [widgetOf(second, "Hall"), widgetOf(second, "All lights")];
    await hall.slider("Colour").fill("240");
    await hall.slider("Brightness").fill("40");
    await hallShows("000066");
    await eventually(other.level, "40");
    assert.equal(await other.slider("Colour").inputValue(), "240");
    const strongest = () =>
      other.root.locator("canvas").evaluate((canvas) => {
        const [r, g, b] = canvas
          .getContext("2d")
          .getImageData(canvas.width / 2, canvas.height / 2, 1, 1).data;
        return [r, g, b].map((value) => value > 128);
      });
    await eventually(strongest, [false, false, true]);
    await overview.button("All off").click();
    await eventually(hall.isOn, false);
    await hallShows("000000");
    await overview.switch("Hall").click();
    await eventually(hall.level, "40");
  });

  it("never move a slider back, however late the answers come", async () => {
    // The socket's events wait here, as on a slow network, and are then let through one by one.
    await page.evaluate(() => {
      socket.held = [];
      socket.onevent = (packet) => socket.held.push(packet);
    });
    const held = () =>
      page.evaluate(() => socket.held.filter(({ data }) => data[0] === "ledbus-update:card").length);
    await hall.slider("Brightness").fill("80");
    await until(held, "an answer that is about to be out of date");
    await hall.slider("Brightness").fill("20");
    await hallShows("330000");
    const levels = await hall.slider("Brightness").evaluate(async (slider) => {
      delete socket.onevent;
      const seen = [];
      for (const packet of socket.held) {
        socket.onevent(packet);
        await new Promise(globalThis.requestAnimationFrame);
        seen.push(slider.value);
      }
      return [...new Set(seen)];
    });
    assert.deepEqual(levels, ["20"]);
  });

  it("leave a slider under the finger, and follow the light once it is let go", async () => {
    const other = widgetOf(await open(), "Hall");
    const { x, y, width, height } = await hall.slider("Brightness").boundingBox();
    await page.mouse.move(x + width / 2, y + height / 2);
    await page.mouse.down();
    await eventually(other.level, "50");
    await other.slider("Brightness").fill("10");
    await hall.says("10%");
    assert.equal(await hall.level(), "50");
    await page.mouse.up();
    await eventually(hall.level, "10");
  });

  it("work by keyboard alone", async () => {
    const keys = async (...all) => {
      for (const key of all) await page.keyboard.press(key);
    };
    await hall.switch().focus();
    await keys("Space");
    await hallShows("000000");
    await keys("Space", "Tab");
    await eventually(hall.level, "100");
    await keys("PageDown", "ArrowLeft", "Tab", "Home", "ArrowRight");
    await hall.says("2100 K");
    await keys("Tab", "Home", "Tab", "Tab", "ArrowDown");
    await widgetOf(page, "All lights").says(/89%.*rainbow/);
    await keys("ArrowUp", "Tab", "Enter");
    await hall.root.locator("input[type=text]:focus").waitFor();
    await page.keyboard.type("Typed\n");
    await hall.button("Typed").waitFor();
    await keys("Shift+Tab");
    await hall.slider("Colour").fill("120");
    await hall.button("Typed").press("Enter");
    await hallShows("e30000");
  });

  it("show names as text, and say why an action failed", async () => {
    const name = '<img src="x">';
    await deploy(flowWith({ hall: { name } }), "nodes");
    const card = widgetOf(page, name);
    await card.button("Save a scene").click();
    await card.root.getByLabel("Scene name").fill(name);
    await card.button("Save").click();
    await card.button(name).waitFor();
    await card.button("Save a scene").click();
    await card.button(name).click();
    await card.button("Delete").click();
    await card.button(name).waitFor({ state: "detached" });
    await page.evaluate((value) => socket.emit("widget-change", "card", { type: "recall", value }), name);
    await card.root
      .getByRole("alert")
      .getByText(/has no scene "<img/)
      .waitFor();
    await widgetOf(page, "All lights").row(name).waitFor();
    assert.equal(await page.locator('img[src="x"]').count(), 0);
  });

  it("get pictures only on the page that is shown, on screen, in a visible tab", async () => {
    await hall.root.getByLabel("Effect").selectOption("rainbow");
    const count = (of) => of.updates.filter(({ id, pictures }) => id === "card" && pictures).length;
    const watcher = await open({ viewport: { width: 390, height: 400 } });
    /** How many it is sent while the first browser gets ten, once whatever was on its way has come. */
    async function sentMeanwhile() {
      const wait = (more, from = count(page)) => until(() => count(page) >= from + more, "pictures");
      await wait(10);
      const before = count(watcher);
      await wait(10);
      return count(watcher) - before;
    }
    const hide = (hidden) =>
      watcher.evaluate((value) => {
        Object.defineProperty(document, "hidden", { value, configurable: true });
        document.dispatchEvent(new Event("visibilitychange"));
      }, hidden);
    const flows = () => until(sentMeanwhile, "pictures to flow");
    const rests = () => eventually(sentMeanwhile, 0);

    await flows();
    await hide(true);
    await rests();
    await hide(false);
    await flows();
    await widgetOf(watcher, "All lights").button("Check the LEDs").scrollIntoViewIfNeeded();
    await rests();
    await widgetOf(watcher, "Hall").switch().scrollIntoViewIfNeeded();
    await flows();
    await watcher
      .locator("#app")
      .evaluate((app) => app.__vue_app__.config.globalProperties.$router.push("/dashboard/outside"));
    await widgetOf(watcher, "Porch").switch().waitFor();
    await rests();
  });

  it("go on working in an open page through every kind of deploy, and a lost connection", async () => {
    let level = 10;
    const works = async () => {
      await hall.slider("Brightness").fill(String(++level));
      await widgetOf(page, "All lights").row("Hall").getByText(`${level}%`).waitFor();
    };
    for (const [type, changes] of [
      ["full", {}],
      ["nodes", { card: { fade: 1 } }],
      ["nodes", { hall: { revision: 1 } }],
      ["flows", { left: { width: 3 } }],
      ["nodes", { base: { name: "Other" } }],
    ]) {
      await deploy(flowWith(changes), type);
      await works();
    }
    await deploy([...FLOW, widget("late", "light", { area: "office", group: "left", order: 2 })], "nodes");
    await widgetOf(page, "Office").slider("Brightness").fill("20");
    await widgetOf(page, "All lights").row("Office").getByText("20%").waitFor();
    await widgetOf(page, "Office").switch().click();
    await eventually(() => widgetOf(page, "All lights").isOn("Office"), false);

    await page.evaluate(() => void socket.disconnect());
    await eventually(() => hall.switch().isDisabled(), true);
    await works();
  });

  for (const [name, colors] of Object.entries({ light: LIGHT, dark: DARK })) {
    it(`are legible in a ${name} theme, and fit 390 px`, async () => {
      await deploy(flowWith({ theme: { colors }, lamps: null, base: { navigationStyle: "none" } }), "full");
      await hall.slider("White").fill("3000");
      await widgetOf(page, "All lights").says("8 LEDs answering");
      await screenshot(page.locator(".nrdb-ui-page"), `widgets-${name}`);
      const texts = await textContrasts(page.locator(".nrdb-ui-page"));
      // The primary button's colours are the theme's own choice.
      assert.deepEqual(
        texts.filter(({ text, contrast }) => contrast < 4.5 && text !== "All off"),
        [],
      );
      assert.equal(texts[0].onDark, colord(colors.groupBg).isDark());

      const phone = await open({
        viewport: { width: 390, height: 1150 },
        isMobile: true,
        hasTouch: true,
        deviceScaleFactor: 2,
      });
      await widgetOf(phone, "All lights").says("8 LEDs answering");
      await screenshot(phone, `widgets-${name}-phone`);
      const outside = await phone
        .locator(".ledbus-widget *")
        .evaluateAll((all) =>
          all.filter((it) => it.getBoundingClientRect().right > 378).map((it) => it.outerHTML),
        );
      assert.deepEqual(outside, []);
    });
  }

  it("have dialogs that keep what was not touched, and save what was", async () => {
    const editor = await openEditor(browser, server.url);
    opened.push(editor.page);
    for (const id of ["card", "overview"]) {
      const before = await editor.exported(id);
      await editor.edit(id);
      await screenshot(editor.tray, `dialog-widget-${id}`);
      await editor.save();
      assert.deepEqual([await editor.exported(id), await editor.isValid(id)], [before, true]);
    }
    await editor.edit("overview");
    await editor.type("checkEvery", "5ms");
    assert.deepEqual(await editor.invalidFields(), ["checkEvery"]);
    await editor.cancel();

    await editor.edit("card");
    await editor.choose("area", "office");
    await editor.choose("group", "right");
    await editor.row("effects").getByRole("checkbox").click();
    await editor.save();
    const { area, group, effects } = await editor.exported("card");
    assert.deepEqual([area, group, effects], ["office", "right", false]);
    await editor.deploy(server);
    await page.locator("#nrdb-ui-group-right").getByRole("heading", { name: "Office" }).waitFor();
    assert.equal(await page.getByLabel("Effect").count(), 0);
  });

  it("run their examples", async () => {
    const folder = path.join(__dirname, "../../dashboard/examples");
    const example = (name) => JSON.parse(fs.readFileSync(path.join(folder, `${name}.json`), "utf8"));
    await server.deploy(example("Light card"));
    await widgetOf(await open({}, "light-card"), "Kitchen")
      .switch()
      .click();
    await until(async () => !(await pictures(server.url)).Kitchen.includes("000000"), "light in the kitchen");

    await server.deploy(example("Lighting overview"));
    await server.post("/inject/lighting-overview-break", {});
    await widgetOf(await open({}, "lighting-overview"), "All lights").says(
      /Pixel 33 has an open green LED.*in Studio/,
    );
  });
});
