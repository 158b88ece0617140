// Home Assistant and the three controls on one area.
const assert = require("node:assert/strict");
const { HOUR, MINUTE, openRoom, SECOND } = require("../controls/room");
const { Broker } = require("./broker");

const BLUE = { r: 0, g: 0, b: 255 };

/** Lamps of 1000 lx in a room with 100 lx of daylight, whose sensor reports every 5 s. */
async function open(controls, settings) {
  const room = await openRoom(controls);
  const broker = new Broker(room.clock);
  const { home } = broker;
  await broker.connect({ room: room.area }, settings);
  room.occupancy?.input(false);
  const pass = async (ms) => {
    for (let left = ms; left > 0; left -= 5 * SECOND) {
      await room.after(Math.min(left, 5 * SECOND));
      room["constant-light"]?.input(100 + 10 * room.levels()[0]);
    }
  };
  return {
    ...room,
    home,
    pass,
    send: (fields, name = "Room") => room.run(home.turnOn(name, fields)).then(() => pass(SECOND)),
    stateOf: (id) => room[id].state.state,
    /** The level of the lamps, which Home Assistant must show too. */
    level() {
      const { state, brightness } = home.state("Room");
      const level = state === "ON" ? Math.round(brightness / 2.55) : 0;
      assert.deepEqual(room.levels(), [level, level, level, level]);
      return level;
    },
    visit() {
      room.occupancy.input(true);
      room.occupancy.input(false);
      return pass(3 * SECOND);
    },
  };
}

describe("Home Assistant beside the controls", () => {
  it("follows occupancy through its warning, and keeps the usual level for when it is off", async () => {
    const room = await open({ occupancy: { level: 60 } });
    await room.visit();
    assert.equal(room.level(), 60);
    await room.pass(5 * MINUTE);
    assert.equal(room.level(), 20);
    await room.pass(MINUTE);
    assert.deepEqual([room.level(), room.home.state("Room").brightness], [0, 153]);
  });

  for (const [what, commands] of Object.entries({
    ON: [{}],
    "OFF and ON": [{ state: "OFF" }, {}],
    "a colour": [{ color: BLUE }],
    "a white": [{ color_temp: 6500, transition: 0.5 }],
  })) {
    for (const [when, afterMs] of [
      ["as a warning fades in", 0],
      ["during a warning", 10 * SECOND],
    ]) {
      it(`returns to the usual level for ${what} ${when}`, async () => {
        const room = await open({ occupancy: { level: 60, fade: "4s" } }, { fadeMs: 200 });
        await room.visit();
        await room.pass(5 * MINUTE - 2 * SECOND + afterMs);
        assert.equal(room.stateOf("occupancy"), "warning");
        for (const fields of commands) await room.send(fields);
        await room.pass(MINUTE);
        assert.deepEqual([room.level(), room.stateOf("occupancy")], [60, "overridden"]);
      });
    }
  }

  it("is a person to occupancy: its OFF holds in a room in use, and its ON in an empty one ends", async () => {
    const room = await open({ occupancy: {} });
    await room.visit();
    await room.send({ state: "OFF" });
    await room.visit();
    assert.equal(room.level(), 0);
    await room.pass(10 * MINUTE);
    await room.send({ brightness: 102 });
    await room.after(HOUR - MINUTE);
    assert.equal(room.level(), 40);
    await room.after(2 * MINUTE);
    assert.equal(room.level(), 0);
  });

  it("overrides no control with a flash", async () => {
    const room = await open({ occupancy: {}, "constant-light": {} });
    await room.visit();
    await room.pass(MINUTE);
    await room.send({ flash: 2, brightness: 255 });
    await room.pass(MINUTE);
    assert.deepEqual(["occupancy", "constant-light"].map(room.stateOf), ["vacant", "steady"]);
  });

  it("follows constant light, which rests for its brightness or scene until off and on, but not for a colour", async () => {
    const room = await open({ "constant-light": {} });
    await room.send({ brightness: 204 });
    await room.run(room.area.scenes.save("Bright"));
    const regulates = async () => {
      await room.pass(2 * MINUTE);
      return Math.abs(room.level() - 40) <= 3;
    };
    assert.deepEqual([await regulates(), room.level()], [false, 80]);
    await room.send({ state: "OFF" });
    await room.send({});
    assert.ok(await regulates());
    await room.send({ color: BLUE });
    assert.deepEqual([await regulates(), room.stateOf("constant-light")], [true, "steady"]);
    await room.send({}, "Room Bright");
    assert.deepEqual([await regulates(), room.level()], [false, 80]);
  });

  it("shares one switch and one level with a button", async () => {
    const room = await open({ button: { direction: "down" } });
    const press = async (ms) => {
      room.button.input(true);
      await room.after(ms);
      room.button.input(false);
      await room.after(SECOND);
      return room.level();
    };
    await room.send({ brightness: 204 });
    assert.deepEqual([await press(100), await press(100)], [0, 80]);
    const held = await press(1500);
    assert.ok(held > 10 && held < 70, `${held}%`);
    await room.send({ state: "OFF" });
    assert.equal(await press(100), held);
  });
});
