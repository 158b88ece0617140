const assert = require("node:assert/strict");
const { Area } = require("../../dist/lib");
const { scratchDirectories } = require("../store/scratch");
const { VirtualClock } = require("../support/clock");
const { HOUR, MINUTE, openRoom, SECOND } = require("./room");

/** A room whose sensor has already said "false", as one does that is wired in while nobody is there. */
async function open(options = {}, rest) {
  const room = await openRoom({ occupancy: options }, rest);
  room.occupancy.input(false);
  return room;
}

/** Someone passes the sensor. */
function pass({ occupancy }) {
  occupancy.input(true);
  occupancy.input(false);
}

function clockAt(hour, minute = 0) {
  const clock = new VirtualClock();
  clock.epochMs = new Date(2026, 0, 5, hour, minute).getTime();
  return clock;
}

describe("occupancy", () => {
  const scratch = scratchDirectories();

  it("is on while a sensor is, warns after the hold, and then goes off", async () => {
    const { occupancy, after, changes } = await open();
    assert.deepEqual([await after(), occupancy.state.text], [0, "vacant, off"]);
    occupancy.input(true);
    assert.deepEqual([await after(HOUR), occupancy.state.text], [100, "occupied"]);
    occupancy.input(false);
    assert.deepEqual([await after(150 * SECOND), occupancy.state.text], [100, "vacant, off in 3 min"]);
    assert.equal(await after(149 * SECOND), 100);
    assert.deepEqual([await after(2 * SECOND), occupancy.state.text], [20, "warning, off in 30 s"]);
    assert.equal(await after(28 * SECOND), 20);
    assert.equal(await after(2 * SECOND), 0);
    assert.deepEqual(changes, ["occupied", "vacant", "warning", "standby"]);
  });

  it("counts down in the area's list of controls, and then needs no timer", async () => {
    const room = await open({ hold: "2min", warning: 0 });
    const texts = [];
    room.area.on("controls", () => texts.push(room.area.controls[0].text));
    pass(room);
    assert.equal(room.area.controls[0].until, Math.round(room.clock.date()) + 2 * MINUTE);
    await room.after(HOUR);
    assert.deepEqual(
      texts.slice(0, 4).concat(texts.slice(-2)).join("; "),
      "occupied; vacant, off in 2 min; vacant, off in 1 min; vacant, off in 55 s; vacant, off in 5 s; vacant, off",
    );
    assert.equal(room.clock.pendingTimers, 0);
  });

  it("waits for the last of several sensors, even one that it has not heard clear before", async () => {
    const { occupancy, after } = await openRoom({ occupancy: {} });
    occupancy.input(true, { topic: "door" });
    occupancy.input("ON", { topic: "desk" });
    occupancy.input(0, { topic: "door" });
    assert.equal(await after(HOUR), 100);
    occupancy.input("clear", { topic: "desk" });
    assert.deepEqual([await after(4 * MINUTE), await after(2 * MINUTE)], [100, 0]);
  });

  it("switches on at the level that a person last chose, or at its own", async () => {
    for (const [options, expected] of [
      [{}, 60],
      [{ level: "80%" }, 80],
    ]) {
      const room = await open(options);
      await room.run(room.area.dim(60));
      await room.run(room.area.dim("off"));
      pass(room);
      assert.equal(await room.after(), expected);
    }
  });

  it("gives white to a room that has no colour, and fills in a picture's black only with onColor", async () => {
    for (const [onColor, expected] of [
      [undefined, [100, 0, 0, 100]],
      ["white", 100],
    ]) {
      const room = await open({}, { strip: { onColor } });
      pass(room);
      assert.equal(await room.after(), 100);
      await room.run(room.area.paint(["red", "black", "black", "blue"]));
      await room.after(HOUR);
      pass(room);
      assert.deepEqual(await room.after(), expected);
    }
  });

  it("in manual-on only switches off", async () => {
    const room = await open({ mode: "manual-on" });
    room.occupancy.input(true);
    assert.deepEqual([await room.after(), room.occupancy.state.state], [0, "waiting"]);
    await room.run(room.area.dim("on"));
    assert.deepEqual([await room.after(2 * HOUR), room.occupancy.state.text], [100, "occupied"]);
    room.occupancy.input(false);
    assert.equal(await room.after(5 * MINUTE + SECOND), 20);
    pass(room);
    assert.deepEqual([await room.after(), await room.after(6 * MINUTE)], [100, 0]);
  });

  describe("the warning and the standby level", () => {
    async function warned(options, rest) {
      const room = await open(options, rest);
      pass(room);
      await room.run(room.area.dim(60));
      await room.run(room.area.dim(10, { target: "3" }));
      assert.deepEqual(await room.after(5 * MINUTE + SECOND), [20, 20, 20, 10]);
      return room;
    }

    const WAYS_BACK = {
      motion: (room) => pass(room),
      '"on"': (room) => room.run(room.area.dim("on")),
      "Home Assistant's ON": (room) => room.run(room.area.paint({ state: "ON" })),
      '"off" and "on"': (room) => room.run(Promise.all([room.area.dim("off"), room.area.dim("on")])),
      'a step to nothing and "on"': (room) =>
        room.run(Promise.all([room.area.dim({ step: -50 }), room.area.dim("on")])),
      'a ramp to nothing and "on"': (room) =>
        room.run(room.area.dim({ ramp: "down" }).then(() => room.area.dim("on"))),
      'the time-out and "on"': (room) => room.after(MINUTE).then(() => room.run(room.area.dim("on"))),
    };
    for (const [way, act] of Object.entries(WAYS_BACK)) {
      it(`gives each pixel its own level back after ${way}`, async () => {
        const room = await warned();
        await act(room);
        assert.deepEqual(await room.after(), [60, 60, 60, 10]);
      });
    }

    it('lets "on" turn back a warning that is still fading', async () => {
      const room = await open({ fade: "10s" });
      pass(room);
      await room.after(5 * MINUTE + 2 * SECOND);
      await room.run(room.area.dim("on"));
      assert.equal(await room.after(MINUTE), 100);
    });

    it("gives them back after a restart, too", async () => {
      const room = await (await warned({ standbyLevel: 5 }, { directory: scratch() })).restart();
      assert.deepEqual([await room.after(), await room.after(MINUTE)], [[20, 20, 20, 10], 5]);
      const later = await room.restart();
      assert.equal(await later.after(2 * HOUR), 5);
      pass(later);
      assert.deepEqual(await later.after(), [60, 60, 60, 10]);
    });

    it("reaches the standby level from under it, where constant light had the lamps in the sun", async () => {
      const room = await openRoom({ occupancy: { standbyLevel: 10 }, "constant-light": {} });
      room.occupancy.input(true);
      for (let i = 0; i < 20; i++) {
        room["constant-light"].input(900 + 10 * room.levels()[0]);
        await room.after(10 * SECOND);
      }
      assert.deepEqual([await room.after(), await room.after(10 * MINUTE)], [1, 10]);
    });

    it("lights an empty corridor at standby from the start, and again after a person switched it off", async () => {
      const room = await open({ standbyLevel: 10 });
      assert.deepEqual([await room.after(), room.occupancy.state.text], [10, "vacant, standby"]);
      await room.run(room.area.dim("off"));
      assert.deepEqual([await room.after(59 * MINUTE), await room.after(2 * MINUTE)], [0, 10]);
      await room.run(room.area.dim("off"));
      pass(room);
      assert.equal(await room.after(), 100);
    });
  });

  describe("and a person", () => {
    it("who switches an occupied room off is left in the dark until it has been vacant for the hold", async () => {
      const room = await open();
      room.occupancy.input(true);
      await room.run(room.area.dim("off"));
      assert.equal(room.occupancy.state.text, "overridden");
      for (let i = 0; i < 30; i++) {
        pass(room);
        assert.equal(await room.after(4 * MINUTE), 0);
      }
      assert.equal(room.occupancy.state.text, "overridden, automatic in 1 min");
      await room.after(MINUTE);
      pass(room);
      assert.equal(await room.after(), 100);
    });

    it("wins even against a sensor's message in the same tick", async () => {
      const room = await open({ level: 100 });
      pass(room);
      await room.after(5 * MINUTE + SECOND);
      void room.area.dim(40);
      pass(room);
      assert.deepEqual([await room.after(), room.occupancy.state.state], [40, "overridden"]);
    });

    const CHANGES = {
      "a colour on one strip": ({ strips }) => strips[1].paint("red"),
      "a scene": ({ area }) => area.scenes.recall("Saved"),
      "an area that holds the room": ({ area }) => new Area({ members: [{ area }] }).dim(50),
      "a raw command": ({ strip }) =>
        strip.command({ command: "setRgb", address: 0, red: 0, green: 0, blue: 255 }),
    };
    for (const [what, change] of Object.entries(CHANGES)) {
      it(`is seen in ${what}`, async () => {
        const room = await open();
        room.occupancy.input(true);
        await room.run(room.area.scenes.save("Saved"));
        await room.run(change(room));
        assert.equal(room.occupancy.state.state, "overridden");
      });
    }

    it("is not seen in an effect, nor in pixels outside its target", async () => {
      const room = await open({ target: "0-2" });
      room.occupancy.input(true);
      await room.run(room.area.dim(30, { target: "3" }));
      await room.run(room.area.effects.start("rainbow", { duration: 200 }));
      assert.deepEqual(
        [await room.after(SECOND), room.occupancy.state.state],
        [[100, 100, 100, 30], "occupied"],
      );
    });

    it("is not seen in a colour for light that is off, so the light still comes on at dusk", async () => {
      const room = await open({ luxThreshold: 300 });
      pass(room);
      await room.after(10 * MINUTE);
      room.occupancy.input({ occupancy: true, illuminance: 510 });
      await room.run(room.area.paint("blue"));
      assert.deepEqual([await room.after(), room.occupancy.state.state], [0, "daylight"]);
      room.occupancy.input({ illuminance: 100 });
      assert.equal(await room.after(), 100);
    });

    it("who switches an empty room on has it for the override time", async () => {
      const room = await open();
      await room.run(room.area.dim("on"));
      const levels = [
        await room.after(HOUR - SECOND),
        await room.after(2 * SECOND),
        await room.after(MINUTE),
      ];
      assert.deepEqual(levels, [100, 20, 0]);
    });

    it("who switches an empty room off leaves it automatic", async () => {
      const room = await open();
      await room.run(room.area.dim("on"));
      await room.run(room.area.dim("off"));
      pass(room);
      assert.equal(await room.after(), 100);
    });

    it("who dims just before the warning gets a whole hold", async () => {
      const room = await open();
      pass(room);
      await room.after(5 * MINUTE - SECOND);
      await room.run(room.area.dim(70));
      assert.deepEqual([await room.after(4 * MINUTE), await room.after(2 * MINUTE)], [70, 0]);
    });

    for (const [start, minutes] of [
      [pass, 6],
      [({ area }) => void area.dim("on"), 61],
    ]) {
      it(`keeps no light on by sending colours: it is off in ${minutes} minutes`, async () => {
        const room = await open();
        start(room);
        for (let i = 0; i < 4 * minutes; i++) {
          await room.after(15 * SECOND);
          await room.run(room.area.paint(i % 2 ? "red" : "blue"));
        }
        assert.deepEqual([await room.after(), room.occupancy.state.state], [0, "standby"]);
      });
    }
  });

  it("leaves shared pixels to the room that is in use, and takes its neighbour for no person", async () => {
    const room = await openRoom({
      west: { kind: "occupancy", target: "0-2" },
      east: { kind: "occupancy", target: "2-3" },
    });
    room.west.input(true);
    room.east.input({ occupancy: true });
    assert.deepEqual(await room.after(10 * MINUTE), [0, 0, 100, 100]);
    room.east.input({ occupancy: false });
    assert.equal(await room.after(10 * MINUTE), 0);
    assert.ok(!room.changes.includes("overridden"));
  });

  describe("with a sensor", () => {
    it("that only ever sends true holds from its last message", async () => {
      const { occupancy, after } = await openRoom({ occupancy: {} });
      occupancy.input(true);
      assert.deepEqual([await after(4 * MINUTE), occupancy.state.text], [100, "occupied, off in 1 min"]);
      assert.equal(await after(2 * MINUTE), 0);
      for (let i = 0; i < 5; i++) {
        occupancy.input({ occupancy: true });
        assert.equal(await after(4 * MINUTE), 100);
      }
      assert.equal(await after(2 * MINUTE), 0);
    });

    it("that dies while occupied goes off in the end, and a late false lights nothing", async () => {
      const { occupancy, after } = await open();
      occupancy.input(true);
      assert.deepEqual([await after(4 * HOUR), await after(6 * MINUTE)], [100, 0]);
      occupancy.input(false);
      assert.deepEqual([await after(), occupancy.state.state], [0, "standby"]);
    });

    it("that is on counts for as long as it likes with a staleAfter of 0", async () => {
      const { occupancy, after } = await open({ staleAfter: 0 });
      occupancy.input(true);
      assert.deepEqual([await after(24 * HOUR), occupancy.state.text], [100, "occupied"]);
      occupancy.input(false);
      assert.equal(await after(6 * MINUTE), 0);
    });

    it("that sent one false and never another is taken for one that pulses, until it clears again", async () => {
      const { occupancy, after } = await open();
      occupancy.input(true);
      await after(5 * HOUR);
      occupancy.input(true);
      assert.deepEqual([await after(4 * MINUTE), await after(2 * MINUTE)], [100, 0]);
      occupancy.input(false);
      occupancy.input(true);
      assert.equal(await after(HOUR), 100);
    });

    it("that repeats false keeps nothing on", async () => {
      const room = await open();
      pass(room);
      for (let i = 0; i < 6; i++) {
        await room.after(MINUTE);
        room.occupancy.input({ occupancy: false, battery: 90 });
      }
      assert.equal(await room.after(), 0);
    });

    it("that bounces shows no flicker, even with no hold", async () => {
      const room = await open({ hold: 0, warning: 0 });
      for (let i = 0; i < 20; i++) {
        room.occupancy.input(i % 2 === 0);
        await room.after(20);
        assert.deepEqual(room.levels().slice(0, 1), [100]);
      }
    });

    it("whose old message the broker replays stays dark, and takes live retained ones", async () => {
      const { occupancy, after } = await openRoom({ occupancy: {} });
      const retained = { topic: "pir", retain: true };
      occupancy.input({ occupancy: true }, retained);
      occupancy.input({ occupancy: true }, retained);
      assert.equal(await after(), 0);
      occupancy.input({ occupancy: false }, retained);
      occupancy.input({ occupancy: true }, retained);
      assert.equal(await after(), 100);
    });

    it("that sends no reading gives an error and changes nothing", async () => {
      const { occupancy, after } = await open({ luxThreshold: 300, luxTopic: "lux" });
      const before = occupancy.state;
      for (const [payload, topic, message] of [
        ["unavailable", "pir", /^payload must be true, false or .*, not "unavailable"$/],
        [NaN, "pir", /not NaN$/],
        [-1, "pir", /not -1$/],
        [450, "pir", /a bare lux reading needs luxTopic/],
        [undefined, "pir", /^payload is missing/],
        [{ occupancy: "unknown" }, "pir", /^occupancy must be/],
        [
          { occupancy: true, illuminance: -5 },
          "pir",
          /^illuminance must be a reading from 0 to 500000 lux, not -5$/,
        ],
        [{ pir: true }, "pir", /point payload at payload\.pir$/],
        ["unavailable", "lux", /must be a reading from 0/],
      ])
        assert.throws(() => occupancy.input(payload, { topic }), { code: "INVALID_INPUT", message });
      occupancy.input({ battery: 80, linkquality: 120 });
      assert.deepEqual([await after(), occupancy.state], [0, before]);
    });
  });

  describe("by day", () => {
    it("stays off above the threshold, comes on at dusk, and is not switched off by its own light", async () => {
      const { occupancy, after } = await open({ luxThreshold: 300 });
      occupancy.input({ occupancy: true, illuminance: 520 });
      assert.deepEqual([await after(), occupancy.state.text], [0, "enough daylight, 520 lx"]);
      occupancy.input({ illuminance: 290 });
      assert.equal(await after(), 100);
      occupancy.input({ illuminance: 900 });
      assert.equal(await after(MINUTE), 100);
    });

    it("does not take the lamps' light for daylight when someone returns", async () => {
      const { occupancy, after } = await open({ luxThreshold: 300, fade: "2s" });
      occupancy.input({ occupancy: true, illuminance: 10 });
      occupancy.input({ occupancy: false, illuminance: 700 });
      await after(5.5 * MINUTE + 100);
      occupancy.input({ occupancy: false, illuminance: 650 });
      assert.equal(await after(MINUTE), 0);
      occupancy.input({ occupancy: true, illuminance: 650 });
      assert.equal(await after(3 * SECOND), 100);
    });

    it("comes on once a lux sensor has stopped, also after a restart", async () => {
      const before = await open({ luxThreshold: 300, luxTopic: "lux" }, { directory: scratch() });
      before.occupancy.input("800 lx", { topic: "lux" });
      before.occupancy.input(true);
      const { after } = await before.restart();
      assert.deepEqual([await after(59 * MINUTE), await after(2 * MINUTE)], [0, 100]);
    });
  });

  describe("at night", () => {
    for (const [hour, expected] of [
      [21, 100],
      [22, 5],
      [3, 5],
      [6, 100],
    ]) {
      it(`comes on at ${expected}% at ${hour}:00`, async () => {
        const room = await open({ nightLevel: 5 }, { clock: clockAt(hour) });
        pass(room);
        assert.equal(await room.after(), expected);
      });
    }

    it("keeps its level through a new colour and a warning, until the morning", async () => {
      const room = await open({ nightLevel: 5 }, { clock: clockAt(5, 52) });
      pass(room);
      await room.run(room.area.paint("red"));
      await room.after(5 * MINUTE + SECOND);
      pass(room);
      await room.run(room.area.paint("blue"));
      assert.equal(await room.after(4 * MINUTE), 5);
      pass(room);
      assert.equal(await room.after(), 100);
    });

    it("dims no room that is in use at dusk, and brightens one at the first motion of the morning", async () => {
      const room = await open({ nightLevel: 5 }, { clock: clockAt(21, 58) });
      pass(room);
      await room.after(4 * MINUTE);
      pass(room);
      assert.deepEqual([await room.after(), await room.after(8 * HOUR - 4 * MINUTE)], [100, 0]);
      pass(room);
      assert.equal(await room.after(3 * MINUTE), 5);
      pass(room);
      assert.equal(await room.after(), 100);
    });
  });

  describe("through a restart", () => {
    async function holding() {
      const room = await open({}, { directory: scratch() });
      pass(room);
      await room.after(2 * MINUTE);
      return room;
    }

    it("goes on with its hold by the wall clock", async () => {
      const { after } = await (await holding()).restart({ downMs: MINUTE });
      assert.deepEqual(
        [await after(115 * SECOND), await after(10 * SECOND), await after(MINUTE)],
        [100, 20, 0],
      );
    });

    it("never lights a room whose time ran out meanwhile", async () => {
      const room = await (await holding()).restart({ downMs: HOUR });
      assert.deepEqual([await room.after(), room.occupancy.state.state], [0, "standby"]);
    });

    it("goes off in the time that was left if the date is days behind, and is corrected later", async () => {
      const { after, clock } = await (await holding()).restart({ dateShiftMs: -72 * HOUR });
      assert.equal(await after(MINUTE), 100);
      clock.epochMs += 72 * HOUR;
      assert.deepEqual([await after(MINUTE), await after(2 * MINUTE)], [100, 0]);
    });

    it("keeps a person's override, and that a sensor is on", async () => {
      const before = await open({}, { directory: scratch() });
      before.occupancy.input(true);
      await before.run(before.area.dim("off"));
      const { occupancy, after } = await before.restart();
      await after(HOUR);
      occupancy.input(true);
      assert.deepEqual([await after(), occupancy.state.text], [0, "overridden"]);
    });

    it("learns from the broker that a sensor cleared meanwhile", async () => {
      const before = await open({}, { directory: scratch() });
      before.occupancy.input({ occupancy: true }, { topic: "pir" });
      const { occupancy, after } = await before.restart({ downMs: MINUTE });
      occupancy.input({ occupancy: false }, { topic: "pir", retain: true });
      assert.deepEqual([await after(4 * MINUTE), await after(2 * MINUTE)], [100, 0]);
    });

    it("does not light an empty room because its hold was made longer", async () => {
      const room = await open();
      pass(room);
      await room.after(10 * MINUTE);
      room.occupancy.close();
      const { state } = room.area.addControl("occupancy", { id: "occupancy", hold: "30min" });
      assert.deepEqual([await room.after(), state.state], [0, "standby"]);
    });

    it("lights an occupied room again whose strips restore nothing", async () => {
      const before = await open({}, { directory: scratch(), strip: { restore: false } });
      before.occupancy.input(true);
      assert.equal(await (await before.restart()).after(), 100);
    });
  });

  it("switches off in the end what was on before it started", async () => {
    const { area, after, run } = await openRoom();
    await run(area.dim("on"));
    area.addControl("occupancy");
    assert.deepEqual([await after(59 * MINUTE), await after(2 * MINUTE)], [100, 0]);
  });

  it("brings a member that was missing into line when it returns", async () => {
    const { area, strips, link, occupancy, after, run } = await open({}, { directory: scratch() });
    const troubles = [];
    occupancy.on("trouble", ({ code }) => troubles.push(code));
    const replace = async (during) => {
      await run(strips[1].close({ keep: true }));
      await during();
      strips[1] = link.addStrip({ id: "b", address: 2, count: 2, onColor: "white" });
      area.update({ members: strips.map((strip) => ({ strip })) });
      return after();
    };
    assert.equal(await replace(() => pass({ occupancy })), 100);
    assert.equal(await replace(() => after(10 * MINUTE)), 0);
    assert.deepEqual(troubles, []);
  });

  it("refuses bad settings by name, and leaves no trace", async () => {
    const { area } = await openRoom();
    for (const [options, message] of [
      [{ hold: "soon" }, /^occupancy: hold must be milliseconds/],
      [{ level: 0 }, /^occupancy: level must be a number from 0.01 to 100/],
      [{ nightFrom: "late" }, /^occupancy: nightFrom must be a time of day/],
      [{ target: "9" }, /^occupancy: .*9/],
    ])
      assert.throws(() => area.addControl("occupancy", options), { code: "INVALID_CONFIG", message });
    assert.deepEqual(area.controls, []);
  });
});
