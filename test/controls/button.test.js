const assert = require("node:assert/strict");
const { readPress } = require("../../dist/lib/integrations/products/sensors");
const { scratchDirectories } = require("../store/scratch");
const { HOUR, MINUTE, openRoom, SECOND } = require("./room");

async function open(options = {}, rest) {
  const room = await openRoom({ button: options }, { strip: { minLevel: 1 }, ...rest });
  /** Closes and opens the contact in turn, each for so many milliseconds, and gives the levels that showed. */
  async function work(...times) {
    const seen = [];
    for (const [i, ms] of times.entries()) {
      room.button.input(i % 2 === 0);
      for (let left = ms; left > 0; left -= 20) {
        await room.after(Math.min(left, 20));
        if (room.levels()[0] !== seen.at(-1)) seen.push(room.levels()[0]);
      }
    }
    return seen;
  }
  /** Holds the button for a ramp of this length, and gives the level at which it ends. */
  async function hold(ms) {
    room.button.input(true);
    await room.after(500 + ms - 40);
    room.button.input(false);
    return room.after(SECOND);
  }
  return { ...room, work, hold, at: (level) => room.run(room.area.dim(level)) };
}

describe("a button", () => {
  const scratch = scratchDirectories();

  it("toggles on a tap, and returns to the last level", async () => {
    const { work, at, changes } = await open();
    assert.deepEqual(await work(100, SECOND), [0, 100]);
    await at(40);
    assert.deepEqual(await work(100, SECOND, 100, SECOND), [40, 0, 40]);
    assert.deepEqual(changes, ["on", "off", "on"]);
  });

  it("gives full light on a double tap, with no dark in between", async () => {
    const { work, at } = await open();
    await at(40);
    assert.deepEqual(await work(100, 200, 300, SECOND), [40, 100]);
    await at(40);
    await at("off");
    assert.deepEqual(await work(100, 200, 100, SECOND), [0, 40, 100]);
  });

  it("ramps away from an end, and else the other way than last time", async () => {
    const { hold, at, button } = await open();
    const levels = [await hold(2450), await hold(1000), await hold(500), await hold(20_000), await hold(450)];
    assert.deepEqual([levels, button.state.text], [[50, 30, 40, 1, 10], "stopped at 10%"]);
    await hold(100);
    await at(100);
    assert.equal(await hold(1000), 80);
  });

  it("ramps one way only, at its own pace, if told to", async () => {
    const down = await open({ direction: "down", rampTime: "10s" });
    assert.equal(await down.hold(1000), 0);
    await down.at(80);
    assert.deepEqual([await down.hold(1000), await down.hold(1000)], [70, 60]);
    const up = await open({ direction: "up" });
    await up.at(20);
    assert.deepEqual([await up.hold(1000), await up.hold(1000)], [40, 60]);
  });

  it("lights a strip that has no colour", async () => {
    const { work } = await open({}, { strip: { onColor: undefined } });
    assert.deepEqual(await work(100, SECOND), [0, 100]);
  });

  it("takes a contact that bounces for one press", async () => {
    const { work, changes } = await open();
    assert.deepEqual(await work(2, 5, 1, 3, 120, 4, 2, 15, 1, SECOND), [0, 100]);
    await work(1000, 10, 1000, SECOND);
    assert.deepEqual(changes, ["on", "down", "stopped"]);
  });

  it("takes a polled input's repeats for one press, and another contact's release for none", async () => {
    const { button, after, changes } = await open();
    for (const closed of [false, false, ...Array(20).fill(true), false, false]) {
      button.input(closed, { topic: "pin 1" });
      button.input(false, { topic: "pin 2" });
      await after(100);
    }
    assert.deepEqual([await after(SECOND), changes], [32, ["up", "stopped"]]);
  });

  it("ends its ramp if the release is lost, and takes the next tap", async () => {
    const { button, after, work } = await open();
    button.input(true);
    assert.deepEqual([await after(MINUTE), button.state.text], [100, "stopped at 100%"]);
    assert.deepEqual(await work(100, SECOND), [100, 0]);
  });

  it("does not pump the light when it is stuck and slowly polled", async () => {
    const { button, after, changes } = await open();
    for (let i = 0; i < 20; i++) {
      button.input(true);
      await after(10 * SECOND);
    }
    assert.deepEqual(changes, ["up", "stopped", "down", "stopped"]);
  });

  it("follows a remote, also one that repeats its hold", async () => {
    const { button, after } = await open();
    const levels = [];
    for (const action of ["single", "hold", "hold", "release", "", "double", "single", "on", "on", "off"]) {
      button.input({ action, battery: 100 });
      levels.push(await after(SECOND));
    }
    assert.deepEqual([levels[0], ...levels.slice(3)], [100, 60, 60, 100, 0, 100, 100, 0]);

    for (let i = 0; i < 20; i++) {
      button.input("hold");
      await after(800);
    }
    assert.equal(await after(), 100);
  });

  it("holds no later fade with a release that comes after the ramp's end", async () => {
    const { button, area, after } = await open();
    button.input("hold");
    await after(6 * SECOND);
    void area.dim(50, { fade: "2s" });
    button.input("release");
    assert.equal(await after(3 * SECOND), 50);
  });

  it("passes over a retained press", async () => {
    const { button, after } = await open();
    button.input("single", { topic: "remote", retain: true });
    assert.equal(await after(), 0);
    button.input("single", { topic: "remote" });
    button.input("single", { topic: "remote", retain: true });
    assert.equal(await after(), 100);
  });

  it("stops a ramp, and switches off for a tap, that began before a deploy", async () => {
    const before = await open({}, { directory: scratch() });
    before.button.input(true);
    await before.after(1500);
    const room = await before.restart({ downMs: SECOND });
    room.button.input(false);
    const level = await room.after();
    assert.ok(level > 40 && level < 60, `${level}`);
    assert.equal(await room.after(MINUTE), level);

    room.button.input(true);
    room.button.input(false);
    await room.after(100);
    assert.equal(await (await room.restart()).after(SECOND), 0);
  });

  it("is a person to the room's occupancy, which switches off in the end what a lost release left on", async () => {
    const { button, occupancy, after } = await openRoom({ button: {}, occupancy: {} });
    button.input(true);
    assert.deepEqual([await after(MINUTE), occupancy.state.state, await after(HOUR)], [100, "overridden", 0]);
    occupancy.input({ occupancy: true });
    button.input("single");
    occupancy.input({ occupancy: true });
    assert.deepEqual([await after(), occupancy.state.state], [0, "overridden"]);
  });

  it("brings up the light of a warning or a standby with a tap, and switches a night light off", async () => {
    const occupancy = { standbyLevel: 10, nightLevel: 30, nightFrom: "00:00", nightTo: "23:59" };
    const room = await openRoom({ button: {}, occupancy });
    const tap = () => {
      room.button.input(true);
      room.button.input(false);
      return room.after(SECOND);
    };
    assert.deepEqual([await room.after(), await tap(), await room.after(HOUR)], [10, 100, 20]);
    room.button.input("single");
    assert.deepEqual([await room.after(), await room.after(2 * HOUR)], [100, 10]);
    room.occupancy.input(true);
    assert.deepEqual([await room.after(), await tap()], [30, 0]);
  });

  it("passes over the event that an early Shelly repeats every 30 s, also after a deploy", async () => {
    const push = ({ button, after }, count, topic = "shellies/hall/input_event/0") => {
      button.input(JSON.stringify({ event: "S", event_cnt: count }), { topic });
      return after(30 * SECOND);
    };
    const before = await open({}, { directory: scratch() });
    assert.deepEqual([await push(before, 4), await push(before, 4)], [100, 100]);
    const room = await before.restart();
    assert.deepEqual([await push(room, 4), await push(room, 5), await push(room, 5, "door")], [100, 0, 100]);
  });

  it("takes a bare on and off for a remote's on Zigbee2MQTT's action topic, and not for a contact's", async () => {
    const { button, after, at } = await open();
    await at(40);
    for (const [action, level] of [
      ["off", 0],
      ["on", 40],
    ]) {
      button.input(action, { topic: "zigbee2mqtt/hall/action" });
      assert.equal(await after(MINUTE), level);
    }
  });

  describe("reads", () => {
    const READ = {
      press: [true, 1, "ON", Buffer.from("1"), "pressed", { action: "button_1_press" }],
      release: [
        false,
        "0",
        "Release",
        { action: "up_hold_release" },
        { action: "brightness_stop" },
        { buttonevent: 1003 },
      ],
      single: [
        "single",
        '{"action":"toggle"}',
        { click: "single" },
        { action: "1_single" },
        { event: "S" },
        "short_release",
      ],
      double: [{ action: "double_left" }, { event: "double_push" }, { event: "SS" }, { buttonevent: 2004 }],
      hold: [
        "hold",
        { action: "long" },
        { method: "NotifyEvent", params: { events: [{ component: "input:0", event: "long_push" }] } },
        { buttonevent: 1001 },
      ],
      up: [{ action: "brightness_move_up" }, { action: "up_hold" }],
      on: [{ action: "on_press" }],
      off: [{ action: "off" }, { action: "off_press" }],
      undefined: [
        "",
        { action: "" },
        { action: null },
        { battery: 50 },
        { event: "btn_down" },
        { action: "triple" },
        { event: "SSS", event_cnt: 4 },
        { event: "SL", event_cnt: 5 },
        { src: "shellyplusi4", method: "NotifyStatus", params: { "input:0": { id: 0, state: null } } },
      ],
    };
    for (const [press, payloads] of Object.entries(READ))
      it(press, () =>
        assert.deepEqual(
          payloads.map((each) => String(readPress(each))),
          Array(payloads.length).fill(press),
        ),
      );

    it("nothing else", () => {
      for (const payload of ["unavailable", NaN, -1, 2, null, [true], { action: "shake" }, { pressd: true }])
        assert.throws(() => readPress(payload), { code: "INVALID_INPUT" }, JSON.stringify(payload));
    });
  });
});
