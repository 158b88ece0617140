/**
 * Finds the dimmer level at which a lux sensor reads the setpoint. It has no clock and no lamps of its own.
 *
 * In setpoints, a reading is daylight + gain x level. The regulator moves, waits for the sensor to show the result, and
 * learns the gain from it. It errs towards a high gain, with which a move falls short instead of overshooting. It adds
 * up no errors, so there is nothing to wind up.
 */
import { clamp } from "../../light/effects/brush";
import { Gauge, NOISE } from "./gauge";

export interface Aim {
  /** In lux. */
  readonly setpoint: number;
  /** As a share of the setpoint, to either side. */
  readonly deadband: number;
  /** Levels, as shares of the lamps' full light. `min` is above 0. */
  readonly min: number;
  readonly max: number;
}

export interface Move {
  readonly level: number;
  readonly fadeMs: number;
}

/** The gain that is assumed until a move has shown it, and the least that is ever believed. */
const GAIN = { first: 20, least: 0.25 };
/** People can tell two illuminances apart from about 7.4% (Hu and Davis, 2016). This spreads less than that over 5 s. */
const UNNOTICED_PER_MS = 0.06 / 5000;
const QUICK_FADE_MS = 900;
/** A longer move is made in parts, with a look at the sensor in between. */
const LONGEST_FADE_MS = 30_000;
/** By this time after a move, a sensor that lags has caught up. */
const CATCH_UP_MS = 10_000;
/** A sensor that reports only on change has spoken by the time that its reading has changed by this share. */
const REPORTED_CHANGE = 0.1;
const MOST_BLIND_MOVES = 8;
/** A change of the reading that drifting daylight does not hide. */
const TELLING_CHANGE = 0.2;
/** Lamps with 8 bits may miss a level by this much. */
const COARSEST_STEP = 1 / 255;

interface Point {
  readonly level: number;
  readonly reading: number;
}

/** Daylight is never negative, so the lamps give at most all that the sensor reads. */
function mostGainAt({ level, reading }: Point): number {
  return Math.max(GAIN.least, reading / Math.max(level / 2, level - COARSEST_STEP / 2));
}

export class Regulator {
  /** From the first time that it reached the setpoint or a limit. Its moves are slow from then on. */
  settled: boolean;
  private gain: number;
  /** The least that its moves have shown it to be. */
  private shownGain = 0;
  /** Quick moves cannot wait for proof: after one that showed little, they go by this lower guess. */
  private guessedGain = Infinity;
  private readonly gauge = new Gauge();
  /** While the light is being corrected: where that began, and whether it goes up (1) or down (-1). */
  private correction?: Point & { readonly direction: number };
  /** The move whose result the sensor has yet to show. */
  private awaited?: { readonly endMs: number; readonly fadeMs: number };
  /** How long after a move the readings are passed over. It grows when moves overshoot. */
  private lagMs = 0;
  /** The level at the latest reading, and the moves that were made on its silence since. */
  private levelWhenHeard: number;
  private blindMoves = 0;
  /** Whether it takes more readings to tell if the light is right. */
  private isUnsure = false;
  /** The direction of the last correction, and how many small ones in a row have each undone the one before. */
  private direction = 0;
  private turns = 0;

  /** `level` is what the lamps have shown since `sinceMs`. With `settledGain`, it goes on from one that had settled. */
  constructor(
    private readonly aim: Aim,
    public level: number,
    sinceMs = -Infinity,
    settledGain?: number,
  ) {
    this.settled = settledGain !== undefined;
    this.gain = settledGain ?? GAIN.first;
    this.levelWhenHeard = level;
    this.awaited = { endMs: sinceMs, fadeMs: 0 };
  }

  get settledGain(): number | undefined {
    return this.settled ? this.gain : undefined;
  }

  get hasReading(): boolean {
    return !Number.isNaN(this.gauge.latest);
  }

  /** Whether it has found the light right, or as right as the limits allow. */
  get isSteady(): boolean {
    return this.settled && !this.correction;
  }

  /** When to call `wake`, unless a reading comes first. */
  get wakeAtMs(): number {
    const { awaited, gauge } = this;
    if (!(awaited || this.isUnsure) || !this.hasReading) return Infinity;
    return Math.max(awaited?.endMs ?? -Infinity, gauge.latestAtMs) + 1.5 * gauge.periodMs + CATCH_UP_MS;
  }

  read(nowMs: number, lux: number): Move | undefined {
    const { gauge } = this;
    const before = { reading: gauge.latest, atMs: gauge.latestAtMs };
    gauge.note(nowMs, lux / this.aim.setpoint);
    this.levelWhenHeard = this.level;
    this.blindMoves = 0;
    if (before.atMs === -Infinity && !this.settled) this.gain = Math.max(GAIN.first, gauge.latest);
    return this.showsLastMove(nowMs, before) ? this.decide(nowMs, false) : undefined;
  }

  /**
   * Takes silence to mean that the last reading still holds, as it does for a sensor that reports only on change.
   * The sensor may also be dead, so the light strays no further than a live one could have left unreported.
   */
  wake(nowMs: number): Move | undefined {
    if (nowMs < this.wakeAtMs) return undefined;
    const { level, levelWhenHeard, gauge } = this;
    if (level === levelWhenHeard) return this.decide(nowMs, true);
    const reach = REPORTED_CHANGE / Math.max(1, this.shownGain);
    const [low, high] = [Math.max(levelWhenHeard / 2, levelWhenHeard - reach), levelWhenHeard + reach];
    const isOff = Math.abs(1 - gauge.latest) > this.aim.deadband;
    if (isOff && level > low && level < high && this.blindMoves++ < MOST_BLIND_MOVES)
      return this.decide(nowMs, true, low, high);
    this.awaited = this.correction = undefined;
    this.isUnsure = false;
    this.settled = true;
    return undefined;
  }

  /** The sensor saw other light than the regulated one between these times. */
  disturb(fromMs: number, toMs: number): void {
    this.gauge.forget();
    this.correction = undefined;
    this.awaited = { endMs: toMs, fadeMs: toMs - fromMs };
  }

  /** It does once the sensor has had ample time, or when two readings since the move agree. */
  private showsLastMove(nowMs: number, before: { reading: number; atMs: number }): boolean {
    const { awaited, gauge } = this;
    if (!awaited) return true;
    // A sensor may give the mean of its whole period, with the fade in it.
    const ampleMs = Math.max(CATCH_UP_MS, Math.min(gauge.periodMs, 3 * awaited.fadeMs));
    if (nowMs >= awaited.endMs + ampleMs) return true;
    if (this.settled || before.atMs < awaited.endMs + this.lagMs) return false;
    return Math.abs(gauge.latest - before.reading) <= 3 * NOISE * gauge.latest;
  }

  /** `isFinal` says that no further reading will come to confirm this one. */
  private decide(nowMs: number, isFinal: boolean, low = 0, high = 1): Move | undefined {
    const { aim, gauge, level } = this;
    gauge.accept();
    if (this.awaited) this.learn(gauge.mean);
    this.awaited = undefined;

    const reading = gauge.mean;
    const error = 1 - reading;
    const doubt = isFinal ? 0 : gauge.doubt;
    const tolerance = this.toleranceFor(error);
    const mostGain = mostGainAt({ level, reading });
    const gain = Math.min(mostGain, this.gain, this.settled ? Infinity : this.guessedGain);
    // A long slow move stops short, for the gain is known only roughly and an overshoot would take long to undo.
    const share = this.settled && Math.abs(error) > TELLING_CHANGE ? 0.8 : 1;
    const wanted =
      Math.abs(error) > tolerance + doubt ? clamp(level + (share * error) / gain, low, high) : level;
    const goal = clamp(wanted, aim.min, aim.max);
    const change = goal - level;
    this.isUnsure = false;
    if (Math.abs(change) < 1e-9) {
      this.isUnsure = wanted === level && (doubt > 0 || Math.abs(1 - gauge.latest) > tolerance + NOISE / 4);
      if (wanted === level && doubt > 0) return undefined;
      this.settled = true;
      this.correction = undefined;
      return undefined;
    }

    this.noteCorrection(reading, Math.sign(change));
    const move = this.settled
      ? this.slowly(goal, clamp(1.5 * gain, Math.min(1, mostGain), mostGain))
      : { level: goal, fadeMs: QUICK_FADE_MS };
    this.level = move.level;
    this.awaited = { endMs: nowMs + move.fadeMs, fadeMs: move.fadeMs };
    gauge.clear();
    return move;
  }

  /**
   * A correction begins outside the deadband and goes on towards its middle, so that noise cannot begin the next.
   * Small corrections to and fro mean that the lamps have no step that is nearer, and each widens the tolerance.
   */
  private toleranceFor(error: number): number {
    const { deadband } = this.aim;
    if (this.correction?.direction === Math.sign(error)) return deadband / 3;
    const share = this.settled ? Math.max(1, 0.8 + this.turns / 5) : 0.4 + this.turns / 4;
    return deadband * Math.min(share, 2);
  }

  private noteCorrection(reading: number, direction: number): void {
    if (this.correction?.direction === direction) return;
    const isSmallTurn = direction === -this.direction && Math.abs(1 - reading) < 2 * this.aim.deadband;
    this.turns = isSmallTurn ? this.turns + 1 : 0;
    this.direction = direction;
    this.correction = { level: this.level, reading, direction };
  }

  private learn(reading: number): void {
    const { correction, level, gain } = this;
    if (!correction) return;
    const moved = Math.abs(level - correction.level);
    const seen = (reading - correction.reading) * correction.direction;
    const noise = NOISE * Math.hypot(reading, correction.reading);
    const least = (seen - noise) / (moved + COARSEST_STEP);
    const most = moved > COARSEST_STEP ? (seen + noise) / (moved - COARSEST_STEP) : Infinity;
    const isTelling = !this.settled || gain * moved >= TELLING_CHANGE;
    // Daylight may have changed meanwhile, so a small move lowers the gain not at all, and a large one within bounds.
    if (least > gain) this.gain = seen / moved;
    else if (isTelling && most > 0) this.gain = clamp(most, gain / (this.settled ? 1.5 : 4), gain);
    this.shownGain = Math.max(this.shownGain, least);
    const guess = Math.min(gain, this.guessedGain);
    if (seen < (guess * moved) / 3) this.guessedGain = clamp(most, guess / 4, guess / 2);
    this.guessedGain = Math.max(GAIN.least, this.guessedGain, this.shownGain, seen / moved);
    // A sensor that lags makes a quick move look smaller than it was, so the move that showed most counts.
    if (!this.settled) this.gain = Math.max(this.gain, this.shownGain);
    this.gain = clamp(this.gain, GAIN.least, mostGainAt({ level, reading }));
    // One change of daylight must not mislead twice.
    if (most <= 0 || (this.settled && isTelling)) this.correction = { ...correction, level, reading };

    const overshoot = (reading - 1) * correction.direction;
    if (overshoot > 3 * this.aim.deadband) this.lagMs = 2 * this.lagMs + 1000;
  }

  private slowly(goal: number, gain: number): Move {
    const change = goal - this.level;
    const wholeMs = (Math.abs(change) * gain) / UNNOTICED_PER_MS;
    const fadeMs = Math.min(wholeMs, Math.max(LONGEST_FADE_MS, 3 * this.gauge.periodMs));
    return { level: goal - change * (1 - fadeMs / wholeMs), fadeMs: Math.ceil(fadeMs) };
  }
}
