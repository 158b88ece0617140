import type { Rgb } from "./colour";

/** Neighbours that are at the same values, and reach their targets at the same time. */
export interface FadeRun {
  readonly first: number;
  count: number;
  readonly from: readonly number[];
  readonly remainingMs: number;
}

/** Three values a pixel, each either at its target or fading there in a straight line. */
export class Track {
  readonly target: Float32Array;
  /** When the last fade ends. */
  movingUntilMs = -Infinity;
  private readonly from: Float32Array;
  private readonly startMs: Float64Array;
  private readonly endMs: Float64Array;

  constructor(count: number, initial: number) {
    this.target = new Float32Array(3 * count).fill(initial);
    this.from = new Float32Array(3 * count);
    this.startMs = new Float64Array(count);
    this.endMs = new Float64Array(count).fill(-Infinity);
  }

  /** Heads for the three values at `offset`, from wherever the pixel is now. */
  set(pixel: number, values: ArrayLike<number>, offset: number, nowMs: number, fadeMs: number): void {
    for (let channel = 0; channel < 3; channel++) {
      if (fadeMs > 0) this.from[3 * pixel + channel] = this.valueAt(pixel, channel, nowMs);
      this.target[3 * pixel + channel] = values[offset + channel];
    }
    this.startMs[pixel] = nowMs;
    this.endMs[pixel] = nowMs + fadeMs;
    this.movingUntilMs = Math.max(this.movingUntilMs, nowMs + fadeMs);
  }

  /** Puts a run of pixels at these values at once. */
  jump(first: number, values: ArrayLike<number>): void {
    this.target.set(values, 3 * first);
    this.endMs.fill(-Infinity, first, first + values.length / 3);
  }

  valueAt(pixel: number, channel: number, nowMs: number): number {
    const i = 3 * pixel + channel;
    if (nowMs >= this.endMs[pixel]) return this.target[i];
    const progress = (nowMs - this.startMs[pixel]) / (this.endMs[pixel] - this.startMs[pixel]);
    return this.from[i] + (this.target[i] - this.from[i]) * progress;
  }

  valuesAt(pixel: number, nowMs: number): Rgb {
    return [this.valueAt(pixel, 0, nowMs), this.valueAt(pixel, 1, nowMs), this.valueAt(pixel, 2, nowMs)];
  }

  remainingMs(pixel: number, nowMs: number): number {
    return Math.max(0, this.endMs[pixel] - nowMs);
  }

  /** A fade to the values that the pixel already had does not count. */
  isMoving(pixel: number, nowMs: number): boolean {
    if (nowMs >= this.endMs[pixel]) return false;
    for (let i = 3 * pixel; i < 3 * pixel + 3; i++) if (this.from[i] !== this.target[i]) return true;
    return false;
  }

  /** Fills `out` with the values at this time, and tells whether any is still moving. */
  sample(nowMs: number, out: Float32Array): boolean {
    out.set(this.target);
    if (nowMs >= this.movingUntilMs) return false;

    // Worked out anew, because the longest fade may have been replaced.
    this.movingUntilMs = -Infinity;
    for (let pixel = 0; pixel < this.endMs.length; pixel++) {
      if (nowMs >= this.endMs[pixel]) continue;
      this.movingUntilMs = Math.max(this.movingUntilMs, this.endMs[pixel]);
      for (let channel = 0; channel < 3; channel++)
        out[3 * pixel + channel] = this.valueAt(pixel, channel, nowMs);
    }
    return nowMs < this.movingUntilMs;
  }

  /** The pixels that are on their way at this time. */
  fadesAt(nowMs: number): FadeRun[] {
    const runs: FadeRun[] = [];
    if (nowMs >= this.movingUntilMs) return runs;
    for (let pixel = 0; pixel < this.endMs.length; pixel++) {
      // To the precision of a Float32, which keeps a file short.
      const from = [0, 1, 2].map((channel) => Number(this.valueAt(pixel, channel, nowMs).toPrecision(7)));
      if (
        nowMs >= this.endMs[pixel] ||
        from.every((value, c) => Math.fround(value) === this.target[3 * pixel + c])
      )
        continue;
      const remainingMs = Math.ceil(this.endMs[pixel] - nowMs);
      const run = runs.at(-1);
      const continues = run && run.first + run.count === pixel && run.remainingMs === remainingMs;
      if (continues && run.from.every((value, c) => value === from[c])) run.count++;
      else runs.push({ first: pixel, count: 1, from, remainingMs });
    }
    return runs;
  }

  /** Goes on with the fades that ran at `thenMs`, towards the present targets. */
  resume(runs: readonly FadeRun[], thenMs: number): void {
    for (const { first, count, from, remainingMs } of runs) {
      for (let pixel = first; pixel < Math.min(first + count, this.endMs.length); pixel++) {
        this.from.set(from, 3 * pixel);
        this.startMs[pixel] = thenMs;
        this.endMs[pixel] = thenMs + remainingMs;
      }
      this.movingUntilMs = Math.max(this.movingUntilMs, thenMs + remainingMs);
    }
  }

  finishFades(): void {
    this.endMs.fill(-Infinity);
    this.movingUntilMs = -Infinity;
  }
}
