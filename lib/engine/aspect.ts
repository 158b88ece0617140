import type { Pixels } from "../light/target";
import type { Receipt, Receipts, Slots } from "./receipts";

/** Which message last set one aspect of each pixel: its colour, or its dimmer. */
export class Aspect {
  private readonly slots: Slots;
  private readonly stamps: Float64Array;
  /** Stands for all of both while the last message has named every pixel, as each of a run of frames does. */
  private whole?: { readonly receipt: Receipt; readonly stamp: number };

  constructor(
    private readonly capacity: number,
    private readonly receipts: Receipts,
  ) {
    this.slots = new Array(capacity) as Slots;
    this.stamps = new Float64Array(capacity);
  }

  stampOf(pixel: number): number {
    return this.whole?.stamp ?? this.stamps[pixel];
  }

  /** Hands these pixels to a message, and supersedes those that had them. */
  name(pixels: Pixels, receipt: Receipt, stamp: number): void {
    if (pixels.length === 0) return;
    const isWhole = pixels.length === this.capacity;
    if (isWhole && this.whole) this.receipts.handOver(this.whole.receipt, receipt, this.capacity);
    else {
      this.spread();
      this.receipts.claimAll(this.slots, pixels, receipt);
      for (let i = 0; i < pixels.length; i++) this.stamps[pixels[i]] = stamp;
    }
    if (isWhole) this.whole = { receipt, stamp };
  }

  /** Supersedes the message that last set a pixel, and leaves its stamp. */
  release(pixel: number): void {
    this.spread();
    this.receipts.claim(this.slots, pixel);
  }

  private spread(): void {
    if (!this.whole) return;
    this.slots.fill(this.whole.receipt);
    this.stamps.fill(this.whole.stamp);
    this.whole = undefined;
  }
}
