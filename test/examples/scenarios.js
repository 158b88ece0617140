// What each example should do, by its file's name. Each gets the controls of `operate`, and the broker.
const assert = require("node:assert/strict");
const { until } = require("../support/wait");
const { eventually } = require("./support");

const [BLACK, RED, GREEN, BLUE, WHITE, ORANGE] = ["000000", "ff0000", "00ff00", "0000ff", "ffffff", "ff8000"];

const channelsOf = (pixel) => [...Buffer.from(pixel, "hex")];
const lit = (picture) => picture.filter((pixel) => pixel !== BLACK);

const NODES = {
  async "Set a colour"({ ask, press, shows, picture }) {
    await ask("Warm white", "Outcome");
    const [red, green, blue] = channelsOf((await picture())[0]);
    assert.ok(red > green && green > blue && blue > 0);
    assert.equal(await ask("Orange", "Outcome"), "sent");
    await press("Blue desk");
    await press("Three pixels");
    await shows(1, RED, 1, GREEN, 2, BLUE, 12, ORANGE);
    await press("Fade to black");
    await shows(16, BLACK);
  },

  async "Dim and switch"({ press, shows }) {
    await shows(16, ORANGE);
    for (const [button, colour] of [
      ["25%", "402000"],
      ["50 points up", "bf6000"],
      ["Toggle", BLACK],
      ["Toggle", "bf6000"],
      ["100%", ORANGE],
    ]) {
      await press(button);
      await shows(16, colour);
    }
  },

  async "Run effects"({ press, shows, picture }) {
    await shows(32, "202040");
    await press("Rainbow");
    await until(async () => new Set(await picture()).size === 32);
    await press("Red comet");
    await until(async () => /^(,?..0000)+$/.test(lit(await picture()).join()));
    await press("Slow fire");
    await until(async () => (await picture()).some((pixel) => channelsOf(pixel)[1] > 0));
    await press("Stop");
    await shows(32, "202040");
  },

  async "Save and recall scenes"({ ask, press, shows }) {
    await press("Amber");
    await ask("Save Evening", "Result");
    await press("Blue");
    await shows(16, BLUE);
    await ask("Recall Evening", "Result");
    await shows(16, ORANGE);
    assert.deepEqual(await ask("List", "Result"), ["Evening"]);
    await ask("Delete Evening", "Result");
    assert.deepEqual(await ask("List", "Result"), []);
  },

  async "Follow the light"({ ask, debug }) {
    await until(() => debug("Light").length > 0);
    assert.equal((await ask("Red", "Light")).color, "#ff0000");
    assert.equal((await ask("Ask now", "Connection")).online, true);
    assert.equal(debug("Faults")[0].ok, true);
  },

  async "Read health and temperatures"({ ask, press, shows }) {
    await shows(4, RED);
    assert.equal((await ask("Health", "Reading")).ok, true);
    assert.deepEqual((await ask("PWM", "Reading")).pixels[0].pwm.map(Math.sign), [1, 0, 0]);
    await press("Heat pixel 2");
    assert.equal(Math.round((await ask("Temperature", "Reading")).pixels[2].celsius / 5) * 5, 120);
    assert.equal((await ask("Health", "Reading")).faults[0].index, 2);
    await press("Repair");
    assert.equal((await ask("Health", "Reading")).ok, true);
  },

  async "Calibrate a chain"({ ask }) {
    await ask("Trim all pixels", "Result");
    await ask("Trim pixel 1 from CSV", "Result");
    assert.match(await ask("Export as CSV", "Result"), /^0,3000,2800,2600\s+1,2900,2750,2500\s/m);
    await ask("Clear", "Result");
    assert.doesNotMatch(await ask("Export as CSV", "Result"), /3000/);
  },

  async "Set I2C currents"({ ask }) {
    assert.deepEqual(await ask("5 mA on all", "Currents set"), { d1: 5, d2: 5, d3: 5, d4: 5 });
    assert.deepEqual(await ask("10, 2.3, 0 and 0 mA", "Currents set"), { d1: 10, d2: 2.25, d3: 0, d4: 0 });
    assert.deepEqual(await ask("D4 to 20 mA", "Currents set"), { d1: 10, d2: 2.25, d3: 0, d4: 20 });
    assert.deepEqual(await ask("Off", "Currents set"), { d1: 0, d2: 0, d3: 0, d4: 0 });
  },

  async "Preload PWM colours"({ debug, press, shows }) {
    const frame = [1, BLUE, 1, WHITE, 1, BLUE, 1, WHITE];
    await eventually(() => debug("Stored"), ["sent"]);
    await shows(4, BLACK);
    await press("Show 1");
    await shows(...frame);
    await press("Play both");
    await shows(4, RED);
    await shows(...frame);
    await shows(4, RED);
    await press("Stop");
  },

  async "Send device commands"({ ask, shows }) {
    await ask("Device 2 to green", "Result");
    await shows(1, BLACK, 1, GREEN, 2, BLACK);
    assert.equal((await ask("Ping", "Result")).devices[0].address, 4);
    assert.equal((await ask("Measure the regulators", "Result"))[1].devices.length, 4);
    assert.match(await ask("A value out of range", "Error"), /red.*300/);
  },
};

const RECIPES = {
  async "Motion sensor"({ ask, debug, press, picture, shows }) {
    await until(() => debug("State").length > 0);
    assert.equal((await ask("Motion", "State")).state, "occupied");
    await until(async () => lit(await picture()).length === 8);
    await press("Clear");
    await until(() => debug("State").at(-1).state === "standby");
    await shows(8, BLACK);
    assert.equal((await ask("50% by hand", "State")).text, "overridden, off in 60 min");
  },

  async "Push button"({ ask, debug, picture, shows }) {
    await until(() => debug("State").length > 0);
    assert.equal((await ask("Tap", "State")).state, "on");
    await until(async () => lit(await picture()).length === 8);
    assert.equal((await ask("Tap", "State")).state, "off");
    await shows(8, BLACK);
    assert.equal((await ask("Press and hold", "State")).state, "up");
    assert.equal((await ask("Let go", "State")).state, "stopped");
    assert.equal((await ask("Double tap", "State")).state, "full");
  },

  async "CO2 gauge"({ press, picture }) {
    // A pixel stands for 100 ppm above 400.
    const bar = async () => lit(await picture()).length;
    await eventually(bar, 2);
    await press("2000 ppm");
    await eventually(async () => (await picture())[15], RED);
    await press("1200 ppm");
    await eventually(bar, 8);
  },

  async Areas({ press, shows, picture }) {
    await shows(24, ORANGE);
    await press("Blue meeting room");
    await shows(8, BLUE, 16, ORANGE);
    await press("Save Talk");
    await press("Wall switch");
    await shows(8, BLACK, 16, ORANGE);
    await press("Recall Talk");
    await press("Comet");
    await until(async () => /^(0000ff,){8}(00..00,)*00[^0].00/.test((await picture()).join()));
    await press("Alarm");
    await shows(24, RED);
    await press("All clear");
    await until(async () => (await picture())[0] === BLUE);
  },

  async "Alarm override"({ press, shows, redeploy }) {
    await shows(16, "ffc080");
    await press("Light off");
    await press("Alarm");
    await shows(16, RED);
    await redeploy();
    await shows(16, RED);
    await press("Light on");
    await shows(16, BLACK);
    await shows(16, RED);
    await press("All clear");
    await shows(16, "ffc080");
  },

  async "Power and energy"({ press, debug }) {
    await press("White");
    // Four lamps of 3 × 350 mA at 24 V, and four of 3 × 100 mA at 12 V.
    await eventually(() => debug("Energy").at(-1)?.watts, 115.2);
    await until(() => debug("Energy").at(-1).wattHours > 0);
  },

  async Stairs({ press, picture }) {
    const lit = async (pixel) => (await picture())[pixel] !== BLACK;
    await press("The top is clear");
    await press("Someone at the top");
    await until(() => lit(47));
    await press("Someone at the bottom");
    await until(async () => !(await picture()).includes(BLACK));
  },

  async "Constant light"({ press, debug }) {
    const last = () => debug("State").at(-1) ?? {};
    await until(() => last().state === "adjusting");
    await press("80%");
    await until(() => last().state === "overridden");
    await press("Off");
    await until(() => last().state === "off");
    await press("On");
    await until(() => last().state === "steady");
    assert.match(last().text, /^steady, (4[89]|5[01])\d lx at [34]\d%$/);
  },

  async "Sensor pins"({ press, debug, picture }) {
    const last = (kind) => debug("State").findLast((each) => each.kind === kind)?.state;
    await press("Motion");
    await until(async () => lit(await picture()).length === 8);
    await press("Sunny: 900 lx");
    await until(() => last("constant-light") === "adjusting");
    await press("Press");
    await until(() => last("constant-light") === "overridden");
    await press("Let go");
    await until(() => last("occupancy") === "overridden");
    assert.equal((await picture())[0], BLACK);
  },

  async "Fault alert"({ ask, debug }) {
    assert.match(await ask("Open an LED", "Alert"), /^Fault: pixel 3 has an open green LED/);
    assert.match(await ask("Repair", "Alert"), /^Cleared: pixel 3/);
    assert.match(await ask("Cut after 10 pixels", "Alert"), /^Fault: .*10 of 16/);
    assert.match(await ask("Repair", "Alert"), /^Cleared: .*10 of 16/);
    assert.equal(debug("Alert").length, 4);
  },

  async "Receive a show"({ press, shows, debug }) {
    await press("Room light");
    await shows(8, "ff8020");
    // A datagram that comes before the port is open is lost.
    await until(async () => (await press("A DDP frame"), debug("Sources").length > 0), "a source");
    await shows(4, "0000ff", 4, "00ff00");
    await shows(8, "ff8020");
    await eventually(() => debug("Sources").map(({ event }) => event), ["start", "stop"]);
  },

  async "Network pixels"({ ask, press, picture, shows }) {
    await press("Orange");
    await shows(60, ORANGE);
    await press("Rainbow");
    await until(async () => new Set(await picture()).size === 60);
    await press("Stop");
    await shows(60, ORANGE);
    assert.deepEqual((await ask("Ask the gateway", "Answer")).device.universes, [0]);
  },

  async "DMX channel data"({ press, picture, shows }) {
    await press("Universe: a ramp");
    // In the ramp, channel n holds n - 1.
    const channels = Array.from({ length: 48 }, (_, i) => 100 + i);
    await eventually(async () => (await picture()).flatMap(channelsOf), channels);
    await press("Universe: blackout");
    await shows(16, BLACK);
  },

  async "Home Assistant"({ shows }, broker) {
    const topic = "homeassistant/light/+/+/config";
    const discovery = JSON.parse(await until(() => broker.retained(topic)));
    const state = async () => JSON.parse(await broker.retained(discovery.state_topic)).state;
    for (const { topic } of discovery.availability) await eventually(() => broker.retained(topic), "online");
    assert.equal(discovery.device.name, "Study");

    await broker.publish(
      discovery.command_topic,
      '{"state":"ON","brightness":51,"color":{"r":255,"g":0,"b":0}}',
    );
    await shows(8, "330000", 8, BLACK);
    await eventually(state, "ON");
  },
};

module.exports = { ...NODES, ...RECIPES };
