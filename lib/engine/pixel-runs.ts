/** An array of pixels, or `PixelRuns`. */
export interface PixelList {
  forEach(visit: (pixel: number) => void): void;
}

/** Pixels in the order in which they were added. Neighbours share two numbers, however many they are. */
export class PixelRuns implements PixelList {
  /** The first pixel of each run but the last, then the pixel after it. */
  private readonly earlier: number[] = [];
  private first = 0;
  private end = 0;

  /** Adds the pixels from `first` up to but not including `end`. */
  add(first: number, end = first + 1): void {
    if (first !== this.end) {
      if (this.end > this.first) this.earlier.push(this.first, this.end);
      this.first = first;
    }
    this.end = end;
  }

  forEach(visit: (pixel: number) => void): void {
    const bounds = [...this.earlier, this.first, this.end];
    for (let i = 0; i < bounds.length; i += 2)
      for (let pixel = bounds[i]; pixel < bounds[i + 1]; pixel++) visit(pixel);
  }
}
