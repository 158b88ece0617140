const assert = require("node:assert/strict");
const { parseColour } = require("../../dist/lib");
const { MAX_LAYERS } = require("../../dist/lib/surface/effects/slices");
const { eventually } = require("../examples/support");
const { undeploy } = require("../support/flow");
const { until } = require("../support/wait");
const { action, changing, widget } = require("./flow");
const { deployWidgets } = require("./support");

const [BLACK, RED, BLUE] = ["000000", "ff0000", "0000ff"];
const card = (rest) => widget("card", "light", { area: "hall", fade: 0, ...rest });
const alarm = action("alarm", "effect", { area: "floor", effect: "solid", color: "lime", priority: 10 });

describe("the light card's node", () => {
  afterEach(undeploy);

  it("switches, dims and colours its own area, and every browser sees it", async () => {
    const running = await deployWidgets([card()]);
    const [one, other] = [await running.open("card"), await running.open("card")];
    await other.sees(({ name, on }) => [name, on], ["Hall", false]);
    await one.act("switch", true);
    await running.shows("chain", RED.repeat(4) + BLACK.repeat(4));
    await one.act("brightness", 0);
    await other.act("color", "#0000ff");
    await one.act("brightness", 40);
    for (const browser of [one, other]) {
      await browser.sees(({ on, brightness, color }) => [on, brightness, color], [true, 40, "#0000ff"]);
      await eventually(() => browser.pictures().at(-1), "000066".repeat(4));
    }
    await one.act("white", 2700);
    assert.equal(running.strip("hall").homeAssistantState().color_temp, 2700);
    assert.deepEqual([one.notices, running.picture("lamps")], [[], BLACK.repeat(2)]);
  });

  for (const [id, type, value, rest] of [
    ["card", "switch", true],
    ["card", "brightness", 100],
    ["overview", "switch", true, { light: "hall" }],
  ]) {
    it(`shows a strip without onColor as off, until the ${id}'s ${type} lights it warm white`, async () => {
      const running = await deployWidgets([card(), widget("overview", "overview")], {
        edit: changing({ chain: { onColor: "" } }),
      });
      const [watcher, browser] = [await running.open("card"), await running.open(id)];
      await watcher.sees(({ on, brightness }) => [on, brightness], [false, 0]);
      await browser.act(type, value, rest);
      await watcher.sees(({ on, brightness }) => [on, brightness], [true, 100]);
      await running.shows("hall", Buffer.from(parseColour("3000K")).toString("hex").repeat(4));
    });
  }

  it("never pairs a request's serial with a view from before it", async () => {
    const running = await deployWidgets([card()]);
    const browser = await running.open("card");
    for (let level = 1; level <= 8; level++) {
      void browser.act("brightness", level);
      await until(() => browser.updates.at(-1)?.seen === browser.serial, "the answer");
      assert.equal(browser.view.state.brightness, level);
    }
  });

  it("saves, recalls and deletes scenes, and lists those that a flow saves", async () => {
    const running = await deployWidgets([card(), action("scene", "scene", { area: "hall" })]);
    const browser = await running.open("card");
    await browser.act("color", "#0000ff");
    assert.match((await browser.act("save", "<b>Blue</b>")).text, /kept only until Node-RED stops/);
    await running.send("scene", { action: "save", payload: "Other" });
    await browser.sees(({ scenes }) => scenes, ["<b>Blue</b>", "Other"]);
    await browser.act("color", "#ff0000");
    await browser.act("recall", "<b>Blue</b>");
    await running.shows("hall", BLUE.repeat(4));
    await browser.act("delete", "Other");
    await browser.sees(({ scenes }) => scenes, ["<b>Blue</b>"]);
  });

  it("runs an effect through deploys, until a colour is chosen or the card is deleted", async () => {
    const gauge = action("gauge", "effect", { area: "hall", effect: "solid", target: "3", keep: true });
    const running = await deployWidgets([card(), gauge]);
    const layers = () => running.strip("hall").layers.map(({ effect }) => effect);
    const browser = await running.open("card");
    await browser.act("effect", "rainbow");
    await running.send("gauge", {});
    await running.redeploy(changing({ card: { label: "Edited" } }), "nodes");
    await browser.act("watch", true);
    await browser.sees(({ on, effect }) => [on, effect], [true, "rainbow"]);
    await browser.act("color", "#0000ff");
    assert.deepEqual(layers(), ["solid"]);
    await running.shows("hall", `${BLUE.repeat(3)}ffffff`);
    await browser.act("effect", "fire");
    await running.redeploy(changing({ card: null }), "nodes");
    await eventually(layers, ["solid"]);
  });

  it("shares its effect with the other cards of its light", async () => {
    const running = await deployWidgets([card(), card({ id: "panel" })]);
    const [phone, panel] = [await running.open("card"), await running.open("panel")];
    await phone.act("effect", "fire");
    await panel.sees(({ effect }) => effect, "fire");
    await panel.act("color", "#0000ff");
    await phone.sees(({ effect, layers }) => [effect, layers], ["none", []]);
    await panel.act("save", "Blue");
    await phone.act("effect", "fire");
    await panel.act("recall", "blue");
    assert.deepEqual(running.strip("hall").layers, []);
  });

  it("names the floor's effect, and does not offer it as one that it could stop", async () => {
    const running = await deployWidgets([card(), card({ id: "upstairs", area: "floor" })]);
    const [hall, floor] = [await running.open("card"), await running.open("upstairs")];
    await floor.act("effect", "rainbow");
    await hall.sees(({ effect, layers }) => [effect, layers], ["none", ["rainbow"]]);
  });

  it("leaves a flow's daylight beneath its effects", async () => {
    const running = await deployWidgets([card()]);
    const { effects } = running.strip("hall");
    await effects.start("daylight", { baseLight: true });
    const browser = await running.open("card");
    await browser.sees(({ effect }) => effect, "none");
    await browser.act("effect", "fire");
    await browser.act("effect", "none");
    assert.deepEqual(
      effects.running.map(({ effect }) => effect),
      ["daylight"],
    );
  });

  it("leaves the light off when there is no room for its effect", async () => {
    const running = await deployWidgets([card()]);
    const hall = running.strip("hall");
    for (let i = 0; i < MAX_LAYERS; i++) void hall.effects.start("solid", { priority: 2 + i });
    await hall.dim("off");
    const browser = await running.open("card");
    assert.match((await browser.act("effect", "fire")).text, /which is the limit/);
    assert.equal(hall.state().on, false);
  });

  it("names an alarm, and can neither stop nor cover it", async () => {
    const running = await deployWidgets([card({ area: "floor" }), alarm]);
    const browser = await running.open("card");
    await running.send("alarm", {});
    await browser.act("effect", "none");
    await browser.act("effect", "comet");
    await browser.sees(({ layers, effect }) => [layers, effect], [["solid", "comet"], "comet"]);
    await running.shows("hall", "00ff00".repeat(4));
  });

  it("shows what a sensor's control is doing, which takes the card for a person", async () => {
    const running = await deployWidgets([card(), action("motion", "occupancy", { area: "hall", fade: 0 })]);
    const browser = await running.open("card");
    running.node("motion").receive({ payload: true });
    await browser.sees(({ on, controls }) => [on, controls[0]?.kind], [true, "occupancy"]);
    assert.match(browser.view.state.controls[0].text, /^occupied/);
    await browser.act("switch", false);
    assert.equal(running.strip("hall").controls[0].state, "overridden");
  });

  it("refuses bad actions with their cause, to that browser alone, and changes nothing", async () => {
    const running = await deployWidgets([card()]);
    const [browser, other] = [await running.open("card"), await running.open("card")];
    for (const [request, text] of [
      [null, /an action .* an object/],
      ["switch", /an action must be an object/],
      [{ type: "constructor" }, /the action must be one of switch, brightness/],
      [{ type: "switch", value: true, serial: "1" }, /serial/],
      [{ type: "switch", value: true, area: "office" }, /area/],
      [{ type: "switch", value: true, target: "0" }, /target/],
      [{ type: "switch" }, /the switch is missing/],
      [{ type: "brightness", value: 101 }, /brightness must be/],
      [{ type: "brightness", value: { step: 5 } }, /brightness must be/],
      [{ type: "color", value: ["red", "blue"] }, /the colour must be/],
      [{ type: "white", value: 300 }, /temperature must be/],
      [{ type: "effect", value: "blink" }, /the effect must be one of none, rainbow/],
      [{ type: "recall", value: "Nothing" }, /has no scene "Nothing"/],
      [{ type: "save", value: " " }, /name/],
    ]) {
      await browser.raw(request);
      const [notice, ...more] = browser.notices.splice(0);
      assert.match(notice?.text ?? "no notice", text, JSON.stringify(request));
      assert.deepEqual([notice.code, more], ["INVALID_INPUT", []]);
    }
    const floor = running.strip("floor");
    assert.deepEqual([floor.state().on, floor.layers, running.strip("hall").scenes.list()], [false, [], []]);
    assert.deepEqual(other.notices, []);
  });

  it("refuses what its dialog has turned off, and sends none of it", async () => {
    const running = await deployWidgets([
      card({ picture: false, color: false, editScenes: false, effects: false }),
    ]);
    const browser = await running.open("card");
    for (const [type, value] of Object.entries({
      color: "#ff0000",
      white: 3000,
      save: "A",
      delete: "A",
      effect: "fire",
    }))
      assert.match((await browser.act(type, value)).text, /must be one of switch, brightness, recall,/);
    await browser.sees(({ name }) => name, "Hall");
    assert.deepEqual(browser.updates[0].pictures, {});
  });

  it("sends pictures only to browsers that look and keep up, and reads none without them", async () => {
    const running = await deployWidgets([card()]);
    const [looking, scrolled, left, gone] = await Promise.all(
      [true, false, true, true].map((it) => running.open("card", it)),
    );
    const slow = await running.open("card");
    slow.acknowledges = false;
    const others = [scrolled, left, gone, slow];
    await until(() => others.every((browser) => browser.pictures().length === 1), "a first picture");
    await left.act("leave");
    gone.connected = false;
    await looking.act("effect", "rainbow");
    await until(() => looking.pictures().length > 5, "moving pictures");
    assert.deepEqual(
      others.map((browser) => browser.pictures().length),
      [1, 1, 1, 1],
    );
    assert.equal(scrolled.view.state.effect, "rainbow");
    slow.acknowledge();
    await until(() => slow.pictures().length === 2, "the slow browser's next picture");

    await looking.act("leave");
    let reads = 0;
    running.strip("hall").picture = () => (reads++, new Uint8Array());
    await scrolled.act("brightness", 7);
    await scrolled.sees(({ brightness }) => brightness, 7);
    assert.equal(reads, 0);
  });

  it("follows its light through partial deploys that do not restart it", async () => {
    const running = await deployWidgets([card({ area: "office" })]);
    const browser = await running.open("card");
    const node = running.node("card");
    await browser.act("switch", true);
    await running.redeploy(changing({ lamps: { count: 3 } }), "nodes");
    await eventually(() => browser.pictures().at(-1)?.length, 7 * 6);
    assert.equal(running.node("card"), node);
    assert.deepEqual(
      browser.updates.filter(({ view }) => view?.failure ?? view?.state.trouble),
      [],
    );

    await running.redeploy(changing({ lamps: null }), "nodes");
    await browser.sees(({ trouble }) => /^strip "Lamps": it was deleted/.test(trouble), true);
    assert.equal((await browser.act("color", "#0000ff")).code, "INVALID_CONFIG");
    await running.shows("chain", BLACK.repeat(4) + BLUE.repeat(4));
  });

  for (const [what, properties, text] of [
    ["a deleted area", { area: "gone" }, /no area is chosen, or it was deleted/],
    ["a bad setting", { fade: "soon" }, /fade must be/],
  ]) {
    it(`shows ${what} in its place and in its status`, async () => {
      const running = await deployWidgets([card(properties)]);
      const browser = await running.open("card");
      assert.match(await until(() => browser.view?.failure, "the failure"), text);
      assert.match((await browser.act("switch", true)).text, text);
      assert.equal(running.status("card").fill, "red");
    });
  }

  it("says when it has no group", async () => {
    const running = await deployWidgets([card({ group: "gone" })]);
    assert.match(running.status("card").text, /no dashboard group is chosen/);
  });
});
