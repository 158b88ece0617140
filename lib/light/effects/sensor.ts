import { evenBands, nextBand } from "./bands";
import { levelOf } from "./displays";
import type { Measure } from "./effect";
import type { EffectSettings } from "./options";

/** After this many time constants, six millionths of a step are left, and the value comes to rest. */
const SETTLING = 12;
/** Frames in one time constant at most, so that slow smoothing does not redraw at the full rate. */
const SMOOTHING_STEPS = 2000;

/** A sensor's state at some moment. */
export interface SensorProgress {
  readonly reading: number;
  /** The smoothed value, and where it is heading. */
  readonly shown: number;
  readonly heading: number;
  readonly band: number;
  /** The time since the reading, and since the history last scrolled. */
  readonly ageMs: number;
  readonly scrolledMs: number;
  readonly past: readonly number[];
}

/** A stream of readings as a function of time, so that what it shows does not depend on the frame rate. */
export class Sensor {
  /** The latest reading, as it came. */
  reading?: number;
  private readAtMs = -Infinity;
  /** The value is on its way from `from`, where it was at `sinceMs`, to `to`. */
  private glide = { from: NaN, to: NaN, sinceMs: -Infinity };
  private band = -1;
  private past = new Float64Array(0);
  private scrolledAtMs = 0;

  /** `banded` moves the hysteresis from the readings to the thresholds. */
  constructor(
    private settings: EffectSettings,
    private readonly banded: boolean,
  ) {}

  /** Keeps at least this many past values from now on. */
  remember(count: number): void {
    const { past } = this;
    if (count <= past.length) return;
    this.past = new Float64Array(count).fill(NaN);
    this.past.set(past);
  }

  /** Nothing before the first reading. */
  progressAt(nowMs: number): SensorProgress | undefined {
    if (this.reading === undefined) return undefined;
    this.catchUp(nowMs);
    const { reading, band, past } = this;
    return {
      reading,
      shown: this.smoothedAt(nowMs),
      heading: this.glide.to,
      band,
      ageMs: nowMs - this.readAtMs,
      scrolledMs: Math.max(0, nowMs - this.scrolledAtMs),
      past: Array.from(past.subarray(0, past.findLastIndex((value) => !Number.isNaN(value)) + 1)),
    };
  }

  /** Goes on from the progress that another sensor had made at `thenMs`. */
  resume({ reading, shown, heading, band, ageMs, scrolledMs, past }: SensorProgress, thenMs: number): void {
    this.reading = reading;
    this.readAtMs = thenMs - ageMs;
    this.glide = { from: shown, to: heading, sinceMs: thenMs };
    this.band = band;
    this.scrolledAtMs = thenMs - scrolledMs;
    this.past = Float64Array.from(past);
  }

  /** Takes new settings, and a reading if there is one. The value goes on from where it is. */
  update(nowMs: number, settings: EffectSettings, reading?: number): void {
    this.catchUp(nowMs);
    const value = this.valueAt(nowMs);
    const smoothingChanged = settings.smoothingMs !== this.settings.smoothingMs;
    if (smoothingChanged && !Number.isNaN(value)) this.glide = { ...this.glide, from: value, sinceMs: nowMs };
    if (settings.intervalMs !== this.settings.intervalMs) this.scrolledAtMs = nowMs;
    this.settings = settings;
    if (reading === undefined) return;

    if (this.reading === undefined) this.scrolledAtMs = nowMs;
    else if (settings.intervalMs === 0) this.scroll(1, () => this.smoothedAt(nowMs));

    const { to } = this.glide;
    if (Number.isNaN(value)) {
      this.glide = { from: reading, to: reading, sinceMs: nowMs };
      this.band = -1;
    } else if (reading !== to && (this.banded || Math.abs(reading - to) >= settings.hysteresis)) {
      this.glide = { from: value, to: reading, sinceMs: nowMs };
    }
    this.reading = reading;
    this.readAtMs = nowMs;
  }

  /** Nothing before the first reading, or once the last is stale. */
  measure(nowMs: number): Measure | undefined {
    this.catchUp(nowMs);
    const { band, past, settings } = this;
    return this.isStale(nowMs)
      ? undefined
      : { level: levelOf(this.valueAt(nowMs), settings), band, past, settings };
  }

  changesAtMs(nowMs: number): number {
    if (this.isStale(nowMs)) return Infinity;
    const { smoothingMs, intervalMs, staleAfterMs } = this.settings;
    return Math.min(
      this.readAtMs + staleAfterMs,
      this.smoothedAt(nowMs) === this.glide.to ? Infinity : nowMs + smoothingMs / SMOOTHING_STEPS,
      intervalMs > 0 ? this.scrolledAtMs + intervalMs : Infinity,
    );
  }

  isStale(atMs: number): boolean {
    return this.reading === undefined || atMs >= this.readAtMs + this.settings.staleAfterMs;
  }

  private valueAt(atMs: number): number {
    return this.isStale(atMs) ? NaN : this.smoothedAt(atMs);
  }

  private smoothedAt(atMs: number): number {
    const { from, to, sinceMs } = this.glide;
    const { smoothingMs } = this.settings;
    const elapsedMs = Math.max(0, atMs - sinceMs);
    return elapsedMs >= SETTLING * smoothingMs ? to : to + (from - to) * Math.exp(-elapsedMs / smoothingMs);
  }

  /** Between two readings the value moves only one way, so no threshold is missed however seldom this runs. */
  private catchUp(nowMs: number): void {
    const { bands, colours, min, max, hysteresis, intervalMs } = this.settings;
    if (this.banded)
      this.band = nextBand(bands ?? evenBands(colours, min, max), this.band, this.valueAt(nowMs), hysteresis);
    if (intervalMs === 0) return;
    const steps = Math.floor((nowMs - this.scrolledAtMs) / intervalMs);
    this.scrolledAtMs += steps * intervalMs;
    this.scroll(steps, (age) => this.valueAt(this.scrolledAtMs - age * intervalMs));
  }

  private scroll(steps: number, valueOf: (age: number) => number): void {
    const { past } = this;
    past.copyWithin(steps, 0);
    for (let age = 0; age < Math.min(steps, past.length); age++) past[age] = valueOf(age);
  }
}
