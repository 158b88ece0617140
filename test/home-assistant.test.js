const assert = require("node:assert/strict");
const fc = require("fast-check");
const { parseColour } = require("../dist/lib");
const { describeEntity, parseTopic } = require("../dist/lib/integrations/home-assistant/discovery");
const { scratchDirectories, stop } = require("./store/scratch");
const { pwmRig } = require("./support/rig");

const lamp = (count = 1) => pwmRig({ strips: [{ count }] });

describe("Home Assistant commands", () => {
  for (const [command, expected] of [
    [{ state: "ON" }, [255, 255, 255]],
    [{ state: "ON", brightness: 51 }, [51, 51, 51]],
    [{ brightness: 1 }, [1, 1, 1]],
    [{ state: "ON", color: { r: 255, g: 100, b: 0 }, brightness: 51 }, [51, 20, 0]],
    [{ state: "ON", color: { h: 120, s: 100 } }, [0, 255, 0]],
    // The red primary of sRGB.
    [{ state: "ON", color: { x: 0.64, y: 0.33 } }, [255, 0, 0]],
    [{ state: "ON", color: { r: 1, g: 2, b: 3, x: 0.64, y: 0.33, h: 9, s: 9 } }, [1, 2, 3]],
    [{ state: "ON", color_temp: 2500 }, parseColour("2500K")],
    [{ state: "ON", color_temp: 400 }, parseColour("2500K")],
  ]) {
    const text = JSON.stringify(command);
    it(`${text} lights a new lamp with one packet`, async () => {
      for (const payload of [command, text]) {
        const { strip, run, shown, cable } = await lamp();
        assert.equal(await run(strip.paint(payload)), "sent");
        assert.deepEqual([shown(1), cable.take().length], [[expected], 1]);
      }
    });
  }

  for (const off of [{ state: "OFF" }, { state: "ON", brightness: 0 }]) {
    it(`${JSON.stringify(off)} keeps colour and brightness for ON`, async () => {
      const { strip, run, shown } = await lamp();
      await run(strip.paint({ state: "ON", color: "red", brightness: 100 }));
      await run(strip.paint(off));
      assert.deepEqual([shown(1), strip.homeAssistantState().state], [[[0, 0, 0]], "OFF"]);
      await run(strip.paint({ state: "ON" }));
      assert.deepEqual(shown(1), [[100, 0, 0]]);
    });
  }

  it("ON whitens a black target, and keeps a picture that is black in part", async () => {
    const { strip, run, shown } = await lamp(3);
    await run(strip.paint(["red", "black", "black"]));
    await run(strip.paint({ state: "ON" }));
    assert.deepEqual(strip.homeAssistantState(2), { state: "OFF" });
    await run(strip.paint({ state: "ON" }, { target: 2 }));
    assert.deepEqual(shown(3), [
      [255, 0, 0],
      [0, 0, 0],
      [255, 255, 255],
    ]);
  });

  it("take transition in seconds, in place of the node's fade", async () => {
    const { strip, run, clock, shown } = await lamp();
    const done = strip.paint({ state: "ON", brightness: 20, transition: 2.5 }, { fade: "1h" });
    await clock.advance(1250);
    assert.deepEqual(shown(1), [[10, 10, 10]]);
    assert.equal(await run(done), "sent");
    void strip.paint({ state: "OFF" }, { fade: 1000 });
    await clock.advance(500);
    assert.deepEqual(shown(1), [[10, 10, 10]]);
  });

  it("show nothing of the old colour when fading up from off", async () => {
    const { strip, run, cable } = await lamp();
    await run(strip.paint({ state: "OFF", color: "red" }));
    await run(strip.paint({ state: "ON", color: "blue", transition: 1 }));
    assert.deepEqual(new Set(cable.writes.map(({ bytes }) => bytes[2])), new Set([0]));
  });

  for (const [fields, code, message] of [
    [{ effect: "rainbow" }, "UNSUPPORTED", /effect is not offered: use the effect node/],
    [{ flash: 2 }, "UNSUPPORTED", /flash is not offered/],
    [{ white: 9 }, "UNSUPPORTED", /white is not offered/],
    [{ color: { r: 1, g: 1, b: 1, w: 9 } }, "UNSUPPORTED", /white channel/],
    [{ state: "maybe" }, "INVALID_INPUT", /state must be "ON" or "OFF"/],
    [{ brightness: 256 }, "INVALID_INPUT", /0 to 255, not 256/],
    [{ brigthness: 9 }, "INVALID_INPUT", /no field "brigthness"/],
    [{ color: { x: 0.9, y: 0.9 } }, "INVALID_INPUT", /add up to at most 1/],
    [{ color: undefined, color_temp: 20 }, "INVALID_INPUT", /kelvin, or 67 to 1000 mireds/],
    [{ color_temp: 300 }, "INVALID_INPUT", /both color and color_temp/],
    [{ transition: -1 }, "INVALID_INPUT", /transition, in seconds/],
    [{ state: null, color: null }, "INVALID_INPUT", /changes nothing/],
  ]) {
    it(`with ${JSON.stringify(fields)} are refused whole`, async () => {
      const { strip, clock, cable } = await lamp();
      await assert.rejects(strip.paint({ state: "ON", color: "red", ...fields }), { code, message });
      await clock.advance(100);
      assert.deepEqual([cable.take(), strip.state().color], [[], "#000000"]);
    });
  }
});

describe("Home Assistant state", () => {
  const scratch = scratchDirectories();

  for (const [field, unit, first, last] of [
    ["brightness", "kelvin", 1, 255],
    ["color_temp", "kelvin", 1000, 15_000],
    ["color_temp", "mireds", 67, 1000],
  ]) {
    it(`returns every ${field} from ${first} to ${last} exactly`, async () => {
      const { strip } = await lamp();
      for (let value = first; value <= last; value++) {
        void strip.paint({ state: "ON", [field]: value });
        assert.equal(strip.homeAssistantState("all", unit)[field], value);
      }
    });
  }

  it("keeps each zone's temperature through a restart, until it gets another colour", async () => {
    const options = { directory: scratch(), strips: [{ id: "s", count: 3 }] };
    const before = await pwmRig(options);
    void before.strip.paint({ color_temp: 6500 });
    void before.strip.paint({ color_temp: 6501 }, { target: 2 });
    await stop(before);

    const { strip } = await pwmRig(options);
    assert.deepEqual(
      [0, 1, 2].map((pixel) => strip.homeAssistantState(pixel).color_temp),
      [6500, 6500, 6501],
    );
    void strip.paint("red", { target: 0 });
    void strip.paint({ color: parseColour("6500K") }, { target: 1 });
    assert.deepEqual(
      [0, 1, 2].map((pixel) => strip.homeAssistantState(pixel).color_mode),
      ["rgb", "rgb", "color_temp"],
    );
  });

  it("gives a perceptual dimmer's real share of light, and never 0 while on", async () => {
    const { strip } = await lamp();
    void strip.paint("red");
    void strip.dim(50, { curve: "perceptual" });
    // L* 50 is 18.4% of full light.
    assert.deepEqual(strip.homeAssistantState(), {
      state: "ON",
      brightness: 47,
      color_mode: "rgb",
      color: { r: 255, g: 0, b: 0 },
    });
    void strip.dim(0.01);
    assert.equal(strip.homeAssistantState().brightness, 1);
  });

  it("changes nothing when it is sent back as a command", async () => {
    const { strip } = await lamp();
    for (const command of [
      { state: "OFF" },
      { brightness: 9, color_temp: 3001 },
      { state: "OFF" },
      { color: "teal" },
    ]) {
      void strip.paint(command);
      const state = strip.homeAssistantState();
      void strip.paint(state);
      assert.deepEqual(strip.homeAssistantState(), state);
    }
  });
});

describe("Home Assistant discovery", () => {
  const DEFAULTS = {
    kind: "pwm strip",
    baseTopic: "ledbus",
    discoveryPrefix: "homeassistant",
    unit: "kelvin",
  };
  const entity = (stripName, targetName, rest) =>
    describeEntity({ ...DEFAULTS, stripName, targetName, ...rest });

  it("advertises what commands may hold, in the unit of the state", () => {
    const { config } = entity("Hall");
    assert.deepEqual(
      [config.schema, config.brightness, config.flash, config.effect],
      ["json", true, false, false],
    );
    assert.deepEqual([config.supported_color_modes, config.color_temp_kelvin], [["rgb", "color_temp"], true]);
    assert.equal(entity("Hall", undefined, { unit: "mireds" }).config.color_temp_kelvin, undefined);
  });

  it("makes a strip's zones one device, available only while Node-RED is", () => {
    const { config } = entity("Hall", "desk", { statusTopic: "ledbus/status" });
    assert.deepEqual(config.device, entity("Hall").config.device);
    assert.deepEqual(config.availability, [
      { topic: "ledbus/Hall/desk/availability" },
      { topic: "ledbus/status" },
    ]);
    assert.equal(config.availability_mode, "all");
  });

  it("keeps any name within one topic level", () => {
    assert.equal(entity("Hall 1/2", "€+#").topics.command, "ledbus/Hall_201_2F2/_u20AC_2B_23/set");
    const name = fc.string({ unit: "binary", minLength: 1 });
    fc.assert(
      fc.property(name, name, (strip, zone) => {
        const { topics } = entity(strip, zone);
        assert.match(topics.command, /^ledbus\/[\w-]+\/[\w-]+\/set$/);
        assert.match(topics.discovery, /^homeassistant\/light\/[\w-]+\/config$/);
      }),
    );
  });

  it("gives look-alike names, and other floors, their own topics and ids", () => {
    const names = [
      "a b",
      "a_b",
      "a/b",
      "a-b",
      "a_20b",
      "A b",
      "a",
      "b",
      "€",
      " AC",
      "_u20AC",
      "\ud800",
      "\ud801",
    ];
    const all = names.flatMap((strip) => [undefined, ...names].map((zone) => entity(strip, zone)));
    all.push(entity("a", "b", { baseTopic: "floor2" }));
    for (const pick of [(e) => e.topics.state, (e) => e.topics.discovery, (e) => e.config.unique_id]) {
      assert.equal(new Set(all.map(pick)).size, all.length);
    }
  });

  it("refuses a base topic that cannot be published to", () => {
    assert.equal(parseTopic(" building/floor 1 ", "baseTopic"), "building/floor 1");
    for (const topic of ["a/+", "#", "a//b", "a/", "a\0", "${FLOOR}", "x".repeat(201), 5]) {
      assert.throws(() => parseTopic(topic, "baseTopic"), /baseTopic must be a topic/);
    }
  });
});
