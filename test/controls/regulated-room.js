const { Regulator } = require("../../dist/lib/controls/constant-light/regulator");
const { SETPOINT, Sensor } = require("./modelled-room");

const AIM = { setpoint: SETPOINT, deadband: 0.05, min: 0.002, max: 1 };

/** The regulator alone in a modelled room, whose lamps fade evenly and have whole steps. */
class RegulatedRoom {
  nowMs = 0;
  readings = 0;
  /** Each with `from`, `level`, `atMs`, `fadeMs` and whether the regulator had `settled`. */
  moves = [];
  /** In setpoints an hour. */
  drift = 0;

  constructor(model, aim) {
    Object.assign(this, model);
    this.sensor = new Sensor(model);
    this.tickMs = this.sensor.tickMs;
    this.regulator = new Regulator({ ...AIM, ...aim }, model.start);
  }

  get level() {
    const move = this.moves.at(-1);
    if (!move) return this.start;
    return move.from + (move.level - move.from) * Math.min(1, (this.nowMs - move.atMs) / move.fadeMs);
  }

  get light() {
    return this.daylight + (this.gain * Math.max(1, Math.round(this.level * this.steps))) / this.steps;
  }

  get error() {
    return Math.abs(this.light - 1);
  }

  tick() {
    const { regulator, tickMs } = this;
    this.nowMs += tickMs;
    this.daylight = Math.max(0, this.daylight + (this.drift * tickMs) / 3_600_000);
    const lux = this.sensor?.sense(this.light);
    if (lux !== undefined) this.readings++;
    const move = lux === undefined ? regulator.wake(this.nowMs) : regulator.read(this.nowMs, lux);
    if (move) this.moves.push({ ...move, from: this.level, atMs: this.nowMs, settled: regulator.settled });
  }

  /** Returns the largest error meanwhile. */
  run(ms) {
    let worst = 0;
    for (const endMs = this.nowMs + ms; this.nowMs < endMs; this.tick()) worst = Math.max(worst, this.error);
    return worst;
  }

  /** Returns how many readings and how long it took, or Infinity after two hours. */
  runUntil(isDone) {
    const { readings, nowMs } = this;
    while (!isDone()) {
      if (this.nowMs - nowMs > 7_200_000) return { readings: Infinity, ms: Infinity };
      this.tick();
    }
    return { readings: this.readings - readings, ms: this.nowMs - nowMs };
  }
}

module.exports = { RegulatedRoom };
