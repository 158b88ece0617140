/** Nobody has asked for anything on this pixel, or nobody knows what it shows. */
export const NONE = -1;

const differs = (wanted: number, shown: number) => wanted !== NONE && wanted !== shown;

/**
 * The difference between what a strip should show and what it was last sent. Both are one word a pixel,
 * in the family's own encoding. This is all the backlog that light ever has.
 */
export class Gap {
  readonly wanted: Float64Array;
  readonly shown: Float64Array;
  /** Counts the frames that have been wanted. */
  version = 0;
  /** The version since which each pixel has been behind; Infinity when it is not. */
  private readonly behindSince: Float64Array;
  private behindCount = 0;
  private reachable = 0;
  private cursor = 0;

  constructor(capacity: number) {
    this.wanted = new Float64Array(capacity).fill(NONE);
    this.shown = new Float64Array(capacity).fill(NONE);
    this.behindSince = new Float64Array(capacity).fill(Infinity);
  }

  /** How many pixels are behind. */
  get size(): number {
    return this.behindCount;
  }

  /** How many pixels, from the first, can be driven. The rest are never behind. */
  get reach(): number {
    return this.reachable;
  }

  set reach(pixels: number) {
    this.reachable = pixels;
    this.compareAll();
  }

  /** Takes note of a new frame in `wanted`. */
  advance(): void {
    this.version++;
    this.compareAll();
  }

  isBehind(pixel: number): boolean {
    return this.behindSince[pixel] !== Infinity;
  }

  /** Of the pixels from `first` up to but not including `end`. */
  isAnyBehind(first: number, end: number): boolean {
    for (let pixel = first; pixel < end; pixel++) if (this.isBehind(pixel)) return true;
    return false;
  }

  /** The next pixel that is behind, round and round, so that a flood cannot starve the far end. Needs `size > 0`. */
  next(): number {
    let pixel = this.cursor % this.reachable;
    while (!this.isBehind(pixel)) if (++pixel === this.reachable) pixel = 0;
    this.cursor = pixel + 1;
    return pixel;
  }

  /** Records what the pixel shows: by default, what is wanted of it. */
  show(pixel: number, word = this.wanted[pixel]): void {
    this.shown[pixel] = word;
    this.compare(pixel);
  }

  /** Records that the pixels from `first` up to but not including `end` show what is wanted of them. */
  showRun(first: number, end: number): void {
    const { wanted, shown, behindSince } = this;
    let caughtUp = 0;
    if (first === 0 && end >= this.reachable) caughtUp = this.behindCount;
    else for (let pixel = first; pixel < end; pixel++) if (behindSince[pixel] !== Infinity) caughtUp++;
    behindSince.fill(Infinity, first, end);
    shown.set(wanted.subarray(first, end), first);
    this.behindCount -= caughtUp;
  }

  /** After this, everything wanted is sent again. */
  forget(): void {
    this.shown.fill(NONE);
    this.compareAll();
  }

  /** Whether the pixel has been sent this version, or a later one. */
  hasShown(pixel: number, version: number): boolean {
    return this.behindSince[pixel] > version;
  }

  hasShownAll(version: number): boolean {
    return (
      this.version >= version &&
      (this.behindCount === 0 || this.behindSince.every((since) => since > version))
    );
  }

  /** As `compare` for each pixel, in a loop that reads and writes no field. */
  private compareAll(): void {
    const { wanted, shown, behindSince, reachable, version } = this;
    let behindCount = 0;
    for (let pixel = 0; pixel < reachable; pixel++) {
      const behind = differs(wanted[pixel], shown[pixel]);
      if (behind) behindCount++;
      if (!behind) behindSince[pixel] = Infinity;
      else if (behindSince[pixel] === Infinity) behindSince[pixel] = version;
    }
    behindSince.fill(Infinity, reachable);
    this.behindCount = behindCount;
    if (behindCount === 0) this.cursor = 0;
  }

  private compare(pixel: number): void {
    const behind = differs(this.wanted[pixel], this.shown[pixel]) && pixel < this.reachable;
    if (behind === this.isBehind(pixel)) return;
    this.behindSince[pixel] = behind ? this.version : Infinity;
    this.behindCount += behind ? 1 : -1;
  }
}
