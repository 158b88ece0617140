// A modelled room with a lux sensor. Light is counted in setpoints.
const fc = require("fast-check");
const { Random } = require("../../dist/lib/core/random");

const SETPOINT = 500;

const between = (min, max) => fc.integer({ min: 1000 * min, max: 1000 * max }).map((n) => n / 1000);

/** `gain` is what the lamps give at full, and `steps` how many levels they have. */
const lamps = { gain: between(1, 20), steps: fc.constantFrom(255, 2040), start: between(0.01, 1) };
const noisy = { noise: fc.constantFrom(0.02, 0.02, 0), seed: fc.integer() };
const periodMs = fc.integer({ min: 1, max: 60 }).map((seconds) => 1000 * seconds);

/** One with a `threshold` reports only a change by that share. `lagMs` is a time constant. */
const SENSORS = {
  "reports every 1 to 60 s": { periodMs },
  "reports only on change": { periodMs, threshold: between(0.01, 0.05) },
  "reports the mean of its period": { periodMs, averages: fc.constant(true) },
  "lags by up to 3 s": { periodMs, lagMs: fc.integer({ min: 250, max: 3000 }) },
};

const rooms = (sensor) => fc.record({ ...lamps, ...noisy, ...sensor, daylight: between(0, 0.9) });

class Sensor {
  #nowMs = 0;
  #sum = 0;
  #sensed;
  #reported;

  constructor(habits) {
    this.habits = habits;
    /** How often it must be shown the light. */
    this.tickMs = habits.periodMs < 5000 ? 250 : 1000;
    this.random = new Random(habits.seed);
  }

  /** Takes one tick's light, and returns lux if it reports. */
  sense(light) {
    const { periodMs, threshold = 0, averages, lagMs = 0, noise } = this.habits;
    const { tickMs } = this;
    this.#nowMs += tickMs;
    this.#sensed = light + ((this.#sensed ?? light) - light) * Math.exp(-tickMs / lagMs);
    this.#sum += (light * tickMs) / periodMs;
    if (this.#nowMs % periodMs !== 0) return undefined;
    const value = (averages ? this.#sum : this.#sensed) * (1 + noise * this.#normal());
    this.#sum = 0;
    if (Math.abs(value - this.#reported) < threshold * this.#reported) return undefined;
    this.#reported = value;
    return Math.round(value * SETPOINT);
  }

  /** Nearly normal, with a standard deviation of 1 and nothing beyond 3. */
  #normal() {
    const { random } = this;
    return 2 * (random.fraction() + random.fraction() + random.fraction()) - 3;
  }
}

module.exports = { SENSORS, SETPOINT, Sensor, between, rooms };
