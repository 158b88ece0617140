// An office day under the controls, and how soon a sensor's message reaches the line.
const assert = require("node:assert/strict");
const { setTimeout: sleep } = require("node:timers/promises");
const { Random } = require("../../dist/lib/core/random");
const { VirtualClock } = require("../../test/support/clock");
const { pwmRig } = require("../../test/support/rig");
const { figure, spread } = require("../report");
const { node } = require("../rig/flows");
const { oneColour } = require("../rig/light");

const HOUR_MS = 3_600_000;
const READING_MS = 10_000;
const SETPOINT = 500;
/** At the sensor, with the lamps at full. */
const LAMP_LUX = 600;
const LAMPS = { count: 4, volts: 24, fullScaleMilliamps: 350, onColor: "white" };
/** The hours between which someone is in: 7 in all. */
const PRESENT = [
  [8, 10],
  [10.5, 12],
  [13, 15],
  [15.5, 17],
];
/** Daylight at the sensor at midday. */
const SKIES = { "no daylight": 0, "a dull day": 200, "a bright day": 700 };

/** Half a sine from 6 to 20 h. Every 10 minutes, clouds take a new share of up to 40%. */
function daylightOf(middayLux) {
  const random = new Random(1);
  const clouds = Array.from({ length: 24 * 6 }, () => 1 - 0.4 * random.fraction());
  return (hour) =>
    hour > 6 && hour < 20
      ? middayLux * Math.sin((Math.PI * (hour - 6)) / 14) * clouds[Math.floor(6 * hour)]
      : 0;
}

/** `equip` gets the strip, and returns what to do with each moment's `{hour, isPresent, lux}`. */
async function officeDay(middayLux, equip) {
  const { strip, link, clock, run, shown } = await pwmRig({ strips: [LAMPS], clock: new VirtualClock() });
  const [daylightAt, noise, act] = [daylightOf(middayLux), new Random(2), equip(strip)];
  const lit = [];
  for (let ms = 0; ms < 24 * HOUR_MS; ms += READING_MS) {
    const hour = ms / HOUR_MS;
    const isPresent = PRESENT.some(([from, to]) => hour >= from && hour < to);
    const luxNow = () => daylightAt(hour) + (LAMP_LUX * shown(1)[0][0]) / 255;
    act({ hour, isPresent, lux: luxNow() * (0.98 + 0.04 * noise.fraction()) });
    await clock.advance(READING_MS);
    if (isPresent) lit.push(luxNow() >= 0.9 * SETPOINT);
  }
  assert.equal(strip.state().on, false, "The light was left on");
  const { wattHours } = strip.energy();
  await run(link.close());
  return { wattHours, litPercent: (100 * lit.filter(Boolean).length) / lit.length };
}

const timeSwitch =
  (level) =>
  (strip) =>
  ({ hour }) => {
    if (hour === 7 || hour === 19) void strip.dim(hour === 7 ? level : "off");
  };

const controls = (kinds) => (strip) => {
  const [motion, constant] = kinds.map((kind) => strip.addControl(kind));
  let wasPresent;
  return ({ isPresent, lux }) => {
    constant?.input(lux);
    if (isPresent !== wasPresent) motion.input({ occupancy: (wasPresent = isPresent) });
  };
};

async function day() {
  const full = await officeDay(0, timeSwitch(100));
  const row = (name, { wattHours, litPercent }) => ({
    name: `Simulated office day: ${name}`,
    measured:
      `${figure(wattHours, 0)} Wh, ${figure((100 * wattHours) / full.wattHours, 0)}%; ` +
      `at least 450 lx for ${figure(litPercent)}% of the time in use`,
  });
  const rows = [
    row("on from 7 to 19", full),
    row("the same, dimmed to 500 lx", await officeDay(0, timeSwitch((100 * SETPOINT) / LAMP_LUX))),
    row("occupancy", await officeDay(0, controls(["occupancy"]))),
  ];
  for (const [sky, middayLux] of Object.entries(SKIES))
    rows.push(
      row(
        `and constant light, ${sky}`,
        await officeDay(middayLux, controls(["occupancy", "constant-light"])),
      ),
    );
  return rows;
}

/** Each message lights an empty room. The time runs from the node's input until the far end of the pty has a byte. */
async function sensorLatency(rig) {
  const lamps = await rig.lamps(8);
  const occupancy = node("occupancy", "ledbus-occupancy", { strip: "strip-0", hold: 100, warning: 0 });
  const host = await rig.ledbus([{ ...lamps.bus, link: { refresh: 0 } }], [occupancy]);
  await lamps.opened();

  const times = await host.repeat({ warmUps: 20, runs: 300 }, async () => {
    const heard = lamps.nextByteAtMs();
    const { sentAtMs, wroteAtMs } = await host.call("timeWrite", "occupancy", {
      topic: "pir",
      payload: true,
    });
    const heardAtMs = await Promise.race([heard, sleep(5000, NaN, { ref: false })]);
    assert.ok(heardAtMs > sentAtMs, "The line was not idle, or no light came");
    const { packets } = await lamps.settle(oneColour(8, [0, 0, 0]));
    assert.ok(packets >= 2, "The light must go on and off");
    return { written: wroteAtMs - sentAtMs, heard: heardAtMs - sentAtMs };
  });
  const summary = (moment) => {
    const sorted = times.map((each) => each[moment]).sort((a, b) => a - b);
    const p99 = sorted[Math.ceil(0.99 * sorted.length) - 1];
    return { p99, measured: `${figure(p99, 2)} ms at p99; median ${spread(sorted, "ms", 2)}` };
  };
  const { p99, measured } = summary("written");
  return [
    {
      name: "Motion sensor's message to the first byte written",
      target: "under 3 ms at p99",
      measured,
      met: p99 < 3,
    },
    { name: "That byte at the far end of the pty", measured: summary("heard").measured },
  ];
}

module.exports = { day, "sensor-latency": sensorLatency };
