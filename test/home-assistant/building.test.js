const assert = require("node:assert/strict");
const fs = require("node:fs");
const path = require("node:path");
const { LedbusError } = require("../../dist/lib");
const { openFloor } = require("../areas/floor");
const { scratchDirectories } = require("../store/scratch");
const { pwmRig } = require("../support/rig");
const { Broker } = require("./broker");

const MINUTE = 60_000;
const [RED, BLUE] = [
  { r: 255, g: 0, b: 0 },
  { r: 0, g: 0, b: 255 },
];
const DESK = ["Desk", "Desk Estimated energy", "Desk Estimated power", "Desk Problem"];
const WALL = ["Wall", "Wall Problem"];

describe("a building in Home Assistant", () => {
  const scratch = scratchDirectories();
  let rig, clock, run, desk, wall, broker, home;

  beforeEach(async () => {
    const strips = [
      { name: "Desk", count: 2, fullScaleMilliamps: 1000, volts: 10 },
      { name: "Wall", count: 2, address: 2 },
    ];
    rig = await pwmRig({ strips });
    ({ clock, run } = rig);
    [desk, wall] = rig.strips;
    broker = new Broker(clock);
    ({ home } = broker);
  });
  const settle = (promise) => run(promise).then(() => clock.advance(1500));
  const layersOf = (lighting) => lighting.layers.map(({ effect }) => effect);

  describe("commands", () => {
    beforeEach(() => broker.connect({ desk, wall }, { fadeMs: 200 }));

    it("set the light, whose state returns as it was sent", async () => {
      assert.deepEqual(
        [home.names, home.state("Desk")],
        [[...DESK, ...WALL], { state: "OFF", effect: "off" }],
      );
      await settle(home.turnOn("Desk", { color: RED, brightness: 51 }));
      assert.deepEqual(rig.shown(3), [
        [51, 0, 0],
        [51, 0, 0],
        [0, 0, 0],
      ]);
      assert.deepEqual(home.state("Desk"), {
        state: "ON",
        brightness: 51,
        color_mode: "rgb",
        color: RED,
        effect: "off",
      });
      await settle(home.turnOn("Desk", { color_temp: 2700, transition: 0.5 }));
      await settle(home.turnOff("Desk"));
      assert.deepEqual(home.state("Desk"), {
        state: "OFF",
        brightness: 51,
        color_mode: "color_temp",
        color_temp: 2700,
        effect: "off",
      });
    });

    it("run every effect on the list", async () => {
      for (const effect of home.config("Desk").effect_list.toReversed()) {
        await settle(home.turnOn("Desk", { effect }));
        assert.deepEqual(
          [home.state("Desk").effect, layersOf(desk)],
          [effect, effect === "off" ? [] : [effect]],
        );
      }
    });

    it("give a new colour to an effect that takes one, and end one that does not", async () => {
      const lit = () => [0, 1, 2].filter((c) => rig.shown(1)[0][c] > 0);
      await settle(home.turnOn("Desk", { effect: "breathe", color: RED }));
      assert.deepEqual(lit(), [0]);
      await settle(home.turnOn("Desk", { color: BLUE }));
      assert.deepEqual([layersOf(desk), lit()], [["breathe"], [2]]);
      await settle(home.turnOn("Desk", { effect: "rainbow" }));
      await settle(home.turnOff("Desk"));
      assert.deepEqual([layersOf(desk), lit()], [["rainbow"], []]);
      await settle(home.turnOn("Desk", { color: RED }));
      assert.deepEqual([layersOf(desk), lit()], [[], [0]]);
    });

    it("show and stop a flow's effect, but not its alarm", async () => {
      await settle(desk.effects.start("fire"));
      await settle(desk.effects.start("blink", { priority: 10 }));
      assert.equal(home.state("Desk").effect, "fire");
      await settle(home.turnOn("Desk", { effect: "off" }));
      assert.deepEqual([home.state("Desk").effect, layersOf(desk)], ["off", ["blink"]]);
    });

    it("flash a light that is off, and leave it off", async () => {
      await settle(home.turnOn("Desk", { color: BLUE }));
      await settle(home.turnOff("Desk"));
      const before = home.state("Desk");
      await run(home.turnOn("Desk", { flash: 2, color: RED, brightness: 51 }));
      assert.deepEqual(rig.shown(1), [[51, 0, 0]]);
      await clock.advance(2100);
      assert.deepEqual([rig.shown(1), layersOf(desk), home.state("Desk")], [[[0, 0, 0]], [], before]);
    });

    it("recall scenes, which come and go, whatever their names", async () => {
      const names = ["1", "true", "Café / #2 {{x}}"];
      for (const [i, name] of names.entries()) {
        await run(wall.paint([i + 1, 0, 0]));
        await settle(wall.scenes.save(name));
      }
      await settle(home.turnOn("Wall", { effect: "fire" }));
      for (const [i, name] of names.entries()) {
        await settle(home.turnOn(`Wall ${name}`));
        assert.deepEqual(rig.shown(1, 2), [[i + 1, 0, 0]]);
        await settle(wall.scenes.delete(name));
      }
      assert.deepEqual(home.names, [...DESK, ...WALL]);
    });

    for (const [payload, message] of [
      ['{"state":"ON","effect":"disco"}', /effect must be/],
      ['{"state":"ON","flash":-1}', /flash must be/],
      ['{"state":"ON","effect":"fire","brightness":"lots"}', /brightness/],
      ['{"state":"ON","effect":"fire","speed":2}', /speed/],
      ['{"state":"ON","flash":2,"color":{"r":-1}}', /r(ed)?\b/],
      ['{"state":', /JSON/],
      ["[1,2,3]", /JSON/],
    ]) {
      it(`apply nothing of ${payload}`, async () => {
        const sent = home.publish(home.config("Desk").command_topic, payload);
        await assert.rejects(run(sent), { code: "INVALID_INPUT", message });
        await clock.advance(1000);
        assert.deepEqual([rig.shown(1), layersOf(desk)], [[[0, 0, 0]], []]);
      });
    }

    it("are refused for a light or a scene that is gone, which stops no effect", async () => {
      await assert.rejects(home.publish("ledbus/one/0123456789ab/set", "{}"), /no light is announced/);
      await settle(home.turnOn("Desk", { effect: "fire" }));
      const scenes = home.config("Desk").command_topic.replace(/set$/, "scene");
      await assert.rejects(home.publish(scenes, "Gone"), /has no scene "Gone"/);
      assert.deepEqual(layersOf(desk), ["fire"]);
    });
  });

  it("tells power and energy, and mireds if asked to", async () => {
    await broker.connect({ desk }, { unit: "mireds" });
    await run(desk.paint("white"));
    await clock.advance(10 * MINUTE + 9000);
    assert.equal(home.state("Desk Estimated power"), 60);
    assert.ok(Math.abs(home.state("Desk Estimated energy") - 0.01) < 0.0002);
    await settle(home.turnOn("Desk", { color_temp: 370 }));
    assert.deepEqual([home.state("Desk").color_temp, home.config("Desk").max_mireds], [370, 500]);
  });

  it("tells a daylight on the base light as a colour temperature", async () => {
    await broker.connect({ desk });
    await run(desk.paint("white"));
    const at = (hour) => ({
      baseLight: true,
      colors: "2200K, 6500K",
      wallClock: () => new Date(2026, 0, 1, hour),
    });
    const kelvins = [];
    for (const hour of [0, 8, 12]) {
      await settle(desk.effects.start("daylight", { ...at(hour), sunrise: "6:00", sunset: "18:00" }));
      kelvins.push(home.state("Desk").color_temp);
    }
    const [night, morning, noon] = kelvins;
    assert.ok(night === 2200 && morning > 2500 && morning < 5000 && noon === 6500, String(kelvins));
    await settle(home.turnOn("Desk", { color: RED }));
    assert.equal(home.state("Desk").color_mode, "rgb");
    await settle(desk.effects.start("daylight", { ...at(8), colors: "red, blue" }));
    assert.equal(home.state("Desk").color_mode, "rgb");
  });

  it("makes a light unavailable only when none of it can be driven, and says what is wrong", async () => {
    const floor = await openFloor({ clock });
    await broker.connect({ meeting: floor.meeting, lamps: floor.lamps });
    const states = () =>
      ["Meeting", "Lamps"].flatMap((name) => [
        home.state(name) === "unavailable",
        home.state(`${name} Problem`),
      ]);
    assert.deepEqual(states(), [false, "OFF", false, "OFF"]);
    floor.pwm.cable.unplug();
    await clock.advance(1500);
    assert.deepEqual(states(), [false, "ON", true, "ON"]);
    assert.match(home.attributes("Meeting Problem").faults[0], /Lamps.*unplugged/);
    floor.pwm.cable.replug();
    await clock.advance(MINUTE);
    assert.deepEqual(states(), [false, "OFF", false, "OFF"]);
  });

  it("sends at most four states a second under a flood, and none for the frames of effects and fades", async () => {
    await broker.connect({ desk });
    const count = (topic) => broker.log.filter((message) => message.topic === topic).length;
    const [state, power] = ["Desk", "Desk Estimated power"].map((name) => home.config(name).state_topic);
    broker.log = [];
    for (let i = 0; i < 200; i++) await clock.advance(10, void desk.paint([i + 1, 0, 0]));
    await clock.advance(250);
    assert.ok(count(state) >= 8 && count(state) <= 10, `${count(state)} states`);
    assert.equal(home.state("Desk").color.r, 200);

    broker.log = [];
    await run(Promise.all([desk.effects.start("rainbow"), desk.dim(5, { fade: "20s" })]));
    assert.deepEqual([count(state), count(power)], [1, 2]);
    assert.ok(broker.log.length <= 11, `${broker.log.length} messages`);
  });

  it("announces hundreds of entities a hundred at a time", async () => {
    const client = await broker.connect({});
    await client.list(
      Object.fromEntries(Array.from({ length: 150 }, (_, i) => [i, { name: `L${i}`, lamp: wall }])),
    );
    const times = broker.log.filter(({ topic }) => topic.endsWith("/config")).map(({ timeMs }) => timeMs);
    assert.deepEqual([home.names.length, times[100] - times[99], times[200] - times[199]], [300, 250, 250]);
  });

  it("keeps its ids through a change of name, and its entities while a light is broken or a deploy runs", async () => {
    await run(desk.scenes.save("Night"));
    const client = await broker.connect({ desk });
    const { ids } = home;
    await client.list({ desk: { name: "Table", lamp: desk } });
    assert.deepEqual([home.ids, home.names[0]], [ids, "Table"]);
    await client.list({ desk: { name: "Table", lamp: new LedbusError("INVALID_CONFIG", "count is wrong") } });
    assert.deepEqual(
      [home.ids, home.state("Table Night"), home.state("Table Problem")],
      [ids, "unavailable", "ON"],
    );
    await assert.rejects(home.turnOn("Table"), /count is wrong/);
    client.isChanging = true;
    await client.list({});
    assert.deepEqual(home.ids, ids);
  });

  describe("withdraws", () => {
    it("what is deleted, and leaves nothing of it on the broker", async () => {
      const client = await broker.connect({ desk, wall });
      await client.list({ wall });
      assert.deepEqual(home.names, WALL);
      await client.list({});
      assert.deepEqual([...broker.retained], []);
    });

    it("what was deleted while it was stopped, by the broker's memory alone", async () => {
      await (await broker.connect({ desk, wall })).close();
      await broker.connect({ wall });
      assert.deepEqual([home.names, broker.retained.size], [WALL, 6]);
    });

    it("what was deleted while the broker was down, by its file alone", async () => {
      const directory = scratch();
      const first = await broker.connect({ desk, wall }, { directory });
      broker.isUp = false;
      broker.retained.clear();
      await first.list({ wall });
      await clock.advance(20 * MINUTE);
      assert.equal(first.status.connected, false);
      await first.close();
      await broker.connect({ wall }, { directory });
      broker.isUp = true;
      await clock.advance(2000);
      assert.deepEqual(home.names, WALL);
    });

    it("again for a Home Assistant that connects late, and then no more", async () => {
      const client = await broker.connect({ desk, wall });
      await client.list({ wall });
      const withdrawalsAfter = async (waitMs) => {
        await clock.advance(waitMs);
        broker.log = [];
        await settle(home.restart());
        return broker.log.filter(({ topic, payload }) => topic.endsWith("/config") && payload === "").length;
      };
      assert.deepEqual([await withdrawalsAfter(MINUTE), await withdrawalsAfter(11 * MINUTE)], [4, 0]);
    });

    it("its entities under an earlier base topic", async () => {
      const directory = scratch();
      await (await broker.connect({ wall }, { directory })).close();
      await broker.connect({ wall }, { directory, baseTopic: "ledbus/two" });
      assert.deepEqual([home.names, broker.retained.size], [WALL, 6]);
    });

    it("the topics in a file of stored format 1", async () => {
      const directory = scratch();
      fs.cpSync(path.join(__dirname, "../fixtures/stored/format-1-home-assistant"), directory, {
        recursive: true,
      });
      await broker.connect({}, { directory });
      assert.deepEqual(
        broker.log.filter(({ payload }) => payload === "").map(({ topic }) => topic),
        [
          "homeassistant/light/ledbus_0123456789ab/ba9876543210_light/config",
          "ledbus/one/ba9876543210/state",
        ],
      );
    });
  });

  describe("announces again", () => {
    const OPTIONS = { statusTopic: "ledbus/status" };
    const isBack = () => assert.deepEqual([home.names, home.state("Wall").state], [WALL, "OFF"]);

    it("when Home Assistant restarts", async () => {
      await broker.connect({ wall }, OPTIONS);
      await settle(home.restart());
      isBack();
    });

    it("after the shortest break that Node-RED makes, whenever it comes", async () => {
      await broker.connect({ wall }, OPTIONS);
      for (let waitMs = 0; waitMs < 8000; waitMs += 700) {
        await clock.advance(waitMs);
        broker.isUp = false;
        await home.restart();
        await clock.advance(5000);
        broker.isUp = true;
        await clock.advance(4500);
        isBack();
      }
    });

    it("when the will of an old connection arrives, or another withdraws its entity", async () => {
      await broker.connect({ wall }, OPTIONS);
      await settle(broker.publish({ topic: "ledbus/status", payload: "offline", retain: true }));
      isBack();
      const topic = [...broker.retained.keys()].find((each) => each.includes("/light/"));
      await broker.publish({ topic, payload: "", retain: true });
      await clock.advance(3500);
      isBack();
    });
  });

  it("does not obey a command that the broker had kept", async () => {
    const client = await broker.connect({ wall });
    broker.retained.set(home.config("Wall").command_topic, '{"state":"ON"}');
    await client.list({ wall });
    assert.deepEqual([rig.shown(1, 2), home.state("Wall").state], [[[0, 0, 0]], "OFF"]);
  });

  it("shares a broker with another whose lights have the same ids", async () => {
    const one = await broker.connect({ lamp: desk }, { sender: "a" });
    await broker.connect({ lamp: wall }, { sender: "b", baseTopic: "ledbus/two" });
    await settle(home.turnOn("Wall", { color: RED }));
    assert.deepEqual(
      [home.names, rig.shown(2, 1), one.status.error],
      [
        [...DESK, ...WALL],
        [
          [0, 0, 0],
          [255, 0, 0],
        ],
        undefined,
      ],
    );
  });

  it("names a clash of base topics, and does not fight", async () => {
    const one = await broker.connect({ desk }, { sender: "a" });
    const two = await broker.connect({ wall }, { sender: "b" });
    await clock.advance(10_000);
    for (const { status } of [one, two])
      assert.match(status.error.message, /another Node-RED.*"ledbus\/one"/);
    broker.log = [];
    await clock.advance(MINUTE);
    assert.deepEqual(
      [home.names, broker.log.filter(({ topic }) => topic.endsWith("/config"))],
      [[...DESK, ...WALL], []],
    );
    await two.close();
    await clock.advance(15_000);
    assert.equal(one.status.error, undefined);
  });
});
