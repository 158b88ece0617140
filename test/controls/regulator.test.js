// The regulator in modelled rooms. RUNS=5000 tries more of them.
const assert = require("node:assert/strict");
const fc = require("fast-check");
const { RegulatedRoom } = require("./regulated-room");
const { SENSORS, between, rooms } = require("./modelled-room");

const [MINUTE, HOUR] = [60_000, 3_600_000];
const DEADBAND = 0.05;
/** The least difference of illuminance that people could tell, in Hu and Davis (2016). */
const NOTICED = 0.074;

const check = (...args) => fc.assert(fc.property(...args), { numRuns: Number(process.env.RUNS ?? 60) });
const atMost = (value, limit, what) => assert.ok(value <= limit, `${what}: ${value}, over ${limit}`);

/** A sensor that reports only on change hides an error up to its threshold. */
const bandOf = ({ threshold = 0 }) => DEADBAND + threshold;
/** Half a step of the lamps, and the noise of one reading, come on top of what the regulator can hold. */
const blurOf = ({ gain, steps, noise }) => gain / steps / 2 + 2 * noise;

function settledRoom(model, aim) {
  const room = new RegulatedRoom(model, aim);
  assert.ok(room.runUntil(() => room.regulator.settled).ms < HOUR, "it never settled");
  room.run(15 * model.periodMs + MINUTE);
  return room;
}

function turnsIn(moves) {
  const directions = moves.map(({ from, level }) => Math.sign(level - from));
  return directions.filter((direction, i) => i > 0 && direction !== directions[i - 1]).length;
}

for (const [habit, sensor] of Object.entries(SENSORS)) {
  describe(`the regulator, with a sensor that ${habit}`, function () {
    this.timeout(600_000);

    it("comes within the deadband in 15 readings", () => {
      check(rooms(sensor), (model) => {
        const room = new RegulatedRoom(model);
        // A lagging sensor takes about three of its time constants to show each move.
        const lagged = Math.ceil((9 * (model.lagMs ?? 0)) / model.periodMs);
        const blur = model.lagMs ? blurOf(model) : 0;
        atMost(room.runUntil(() => room.error <= bandOf(model) + blur).readings, 15 + lagged, "readings");
      });
    });

    it("stays there, and does not hunt", () => {
      check(rooms(sensor), (model) => {
        const room = settledRoom(model);
        const before = room.moves.length;
        atMost(room.run(100 * model.periodMs), bandOf(model) + blurOf(model), "error");
        atMost(turnsIn(room.moves.slice(before)), model.threshold ? 6 : 3, "turns in 100 periods");
      });
    });

    it("follows a step and a drift of daylight, and never fast enough to notice", () => {
      check(rooms(sensor), between(0, 0.9), (model, daylight) => {
        const room = settledRoom(model);
        const before = room.moves.length;
        const band = bandOf(model) + blurOf(model) + 0.01;
        room.daylight = daylight;
        const { ms } = room.runUntil(() => room.error <= band);
        atMost(ms, 15 * model.periodMs + (model.threshold ? 15 : 5) * MINUTE, "time to recover");
        atMost(room.run(20 * model.periodMs + MINUTE), band + DEADBAND, "overshoot");

        room.drift = daylight > 0.45 ? -0.5 : 0.5;
        atMost(room.run(45 * MINUTE), band + 2 * DEADBAND, "error in the drift");
        for (const { from, level, fadeMs } of room.moves.slice(before))
          atMost(model.gain * Math.abs(level - from) * Math.min(1, 5000 / fadeMs), NOTICED, "change in 5 s");
      });
    });

    it("leaves a limit as soon after hours there as after minutes", () => {
      check(rooms(sensor), fc.boolean(), (model, isSunny) => {
        // Either the sun is too bright for the lowest level, or the night too dark for the highest.
        const [min, max] = [0.002, 0.7 / model.gain];
        const room = settledRoom({ ...model, start: max, daylight: isSunny ? 3 : 0 }, { min, max });
        room.run(HOUR);
        const { length } = room.moves;
        room.run(HOUR);
        assert.deepEqual([room.regulator.level, room.moves.length], [isSunny ? min : max, length]);

        room.daylight = 0.65;
        const { readings } = room.runUntil(() => room.moves.length > length);
        atMost(readings, 2 + (3 * (model.lagMs ?? 0)) / model.periodMs, "readings before it moves");
        const { ms } = room.runUntil(() => room.error <= bandOf(model) + blurOf(model) + 0.01);
        atMost(ms, 15 * model.periodMs + 15 * MINUTE, "time to recover");
        for (const { level } of room.moves) assert.ok(level >= min && level <= max);
      });
    });
  });
}

describe("the regulator, with a sensor that dies", () => {
  it("ends its move, goes at most a little further, and then rests", () => {
    check(rooms(SENSORS["reports every 1 to 60 s"]), fc.integer({ min: 1, max: 6 }), (model, readings) => {
      const room = new RegulatedRoom(model);
      room.runUntil(() => room.readings === readings);
      room.sensor = undefined;
      const { length } = room.moves;
      room.run(HOUR);
      // The first may answer the last reading.
      const blind = room.moves.slice(length + 1);
      atMost(Math.abs((blind.at(-1)?.level ?? 0) - (blind[0]?.from ?? 0)), 0.1 + 1e-9, "blind travel");
      assert.deepEqual([turnsIn(blind), room.regulator.wakeAtMs], [0, Infinity]);
    });
  });
});

describe("the regulator, in its slowest room", () => {
  it("needs no more than 15 readings with weak lamps that start low, when little is missing", () => {
    const model = { gain: 1, steps: 2040, start: 0.01, noise: 0.02, periodMs: 1000, daylight: 0.89 };
    for (let seed = 0; seed < 1000; seed++) {
      const room = new RegulatedRoom({ ...model, seed: 7919 * seed });
      atMost(room.runUntil(() => room.error <= DEADBAND).readings, 15, `readings with seed ${seed}`);
    }
  });
});
