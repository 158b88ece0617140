/** Readings in a row that differ by more than this share are more than noise. */
const JUMP = 0.12;
/** The mean is of the last few minutes, so that it follows the daylight, but of no fewer or more readings than these. */
const MEAN = { spanMs: 180_000, least: 3, most: 30 };
/** The noise of one reading that is allowed for, as a share of it. */
export const NOISE = 0.02;

/** A reading this soon after the last is the same message again. */
const ECHO_MS = 50;
const GAPS_KEPT = 8;
const USUAL_PERIOD_MS = 60_000;
/** Longer gaps are those of a sensor that reports only on change, and has had nothing to say. */
const LONGEST_PERIOD_MS = 200_000;

/** What a lux sensor has said, in setpoints: its readings at the lamps' present level, and how often they come. */
export class Gauge {
  latest = NaN;
  latestAtMs = -Infinity;
  mean = NaN;
  private count = 0;
  private readonly gapsMs: number[] = [];

  /** How soon the sensor reports when it has something to say. One short gap may be chance. */
  get periodMs(): number {
    const [shortestMs = USUAL_PERIOD_MS, nextMs = shortestMs] = this.gapsMs.toSorted((a, b) => a - b);
    return Math.min(LONGEST_PERIOD_MS, nextMs);
  }

  /** How far noise may have put the mean from the truth, until it has enough readings to go by. */
  get doubt(): number {
    return this.count < MEAN.least ? (1.5 * NOISE) / Math.sqrt(this.count) : 0;
  }

  note(nowMs: number, value: number): void {
    const gapMs = nowMs - this.latestAtMs;
    if (gapMs > ECHO_MS && gapMs < Infinity) this.gapsMs.push(gapMs);
    if (this.gapsMs.length > GAPS_KEPT) this.gapsMs.shift();
    this.latest = value;
    this.latestAtMs = nowMs;
  }

  /** Takes the latest reading into the mean. */
  accept(): void {
    const { latest, mean } = this;
    if (!(Math.abs(latest - mean) <= JUMP * Math.max(1, mean))) this.count = 0;
    const most = Math.min(MEAN.most, Math.max(MEAN.least, MEAN.spanMs / this.periodMs));
    this.count = Math.min(most, this.count + 1);
    this.mean = this.count === 1 ? latest : mean + (latest - mean) / this.count;
  }

  /** The light has changed since the latest reading, by nobody knows how much. */
  forget(): void {
    this.latest = NaN;
    this.clear();
  }

  /** Begins a new mean with the next reading. */
  clear(): void {
    this.count = 0;
  }
}
