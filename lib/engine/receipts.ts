import type { LedbusError } from "../core/errors";
import type { Pixels } from "../light/target";
import type { Gap } from "./gap";

/** How a change of light ended, unless it failed. */
export type Outcome = "sent" | "superseded" | "deferred";

/** One message that waits for its pixels to reach the wire. */
export class Receipt {
  readonly outcome: Promise<Outcome>;
  resolve!: (outcome: Outcome | Promise<Outcome>) => void;
  reject!: (error: LedbusError) => void;
  /** The first frame that holds this change in full. */
  version = Infinity;
  /** How many of `pixels` have been seen sent. */
  checked = 0;
  /** The slots that no newer message has taken. */
  held = 0;
  /** Set when it can no longer end as "sent". */
  instead?: Outcome;

  constructor(
    public pixels: Pixels,
    public dueAtMs: number,
  ) {
    this.outcome = new Promise((resolve, reject) => {
      this.resolve = resolve;
      this.reject = reject;
    });
  }
}

/** Values that a newer message replaces, such as the colour of each pixel, and who last set each. */
export type Slots = (Receipt | undefined)[];

/**
 * Gives each change of a strip's light exactly one outcome. A receipt waits only while it holds a slot,
 * so no more wait than there are slots, however many messages come.
 */
export class Receipts {
  private readonly waiting = new Set<Receipt>();

  constructor(private readonly gap: Gap) {}

  get size(): number {
    return this.waiting.size;
  }

  open(pixels: Pixels, dueAtMs: number): Receipt {
    const receipt = new Receipt(pixels, dueAtMs);
    this.waiting.add(receipt);
    return receipt;
  }

  /** Hands a slot to a receipt, or to nobody, and supersedes whoever held it. */
  claim(slots: Slots, index: number, receipt?: Receipt): void {
    const holder = slots[index];
    slots[index] = receipt;
    if (receipt) receipt.held++;
    if (holder) this.supersede(holder, 1);
  }

  /** As `claim`, for each of these slots. Neighbours mostly have one holder, who then loses them together. */
  claimAll(slots: Slots, indexes: Pixels, receipt: Receipt): void {
    receipt.held += indexes.length;
    for (let i = 0; i < indexes.length;) {
      const holder = slots[indexes[i]];
      const start = i;
      do slots[indexes[i++]] = receipt;
      while (i < indexes.length && slots[indexes[i]] === holder);
      if (holder) this.supersede(holder, i - start);
    }
  }

  /** As `claimAll`, for a caller that knows the one holder of all the slots, and keeps track of them itself. */
  handOver(holder: Receipt, receipt: Receipt, slotCount: number): void {
    receipt.held += slotCount;
    this.supersede(holder, slotCount);
  }

  /** Takes note that the gap now holds the frame of this time. */
  rendered(nowMs: number): void {
    for (const receipt of this.waiting) {
      if (receipt.version === Infinity && receipt.dueAtMs <= nowMs) receipt.version = this.gap.version;
    }
  }

  /** Ends the receipts whose pixels have all been sent, once `delivery` confirms them. */
  settle(delivery: () => Promise<Outcome>): void {
    const { gap } = this;
    let delivered: Promise<Outcome> | undefined;
    for (const receipt of this.waiting) {
      const { pixels, version } = receipt;
      if (version === Infinity) continue;
      if (gap.size === 0) receipt.checked = pixels.length;
      while (receipt.checked < pixels.length && gap.hasShown(pixels[receipt.checked], version))
        receipt.checked++;
      if (receipt.checked < pixels.length) continue;
      const { instead } = this.end(receipt);
      receipt.resolve((delivered ??= delivery()).then((outcome) => instead ?? outcome));
    }
  }

  /** A step was lost, and may have held pixels that these receipts have counted as sent. */
  doubt(): void {
    for (const receipt of this.waiting) if (receipt.checked > 0) receipt.instead ??= "deferred";
  }

  /** The earliest end of a fade that a receipt still waits for. */
  get nextDueAtMs(): number {
    let earliest = Infinity;
    for (const { version, dueAtMs } of this.waiting)
      if (version === Infinity) earliest = Math.min(earliest, dueAtMs);
    return earliest;
  }

  /** No message waits for the end of its fade any more. Those that did end as `instead`, if that is given. */
  finishFades(nowMs: number, instead?: Outcome): void {
    for (const receipt of this.waiting) {
      if (receipt.dueAtMs > nowMs) receipt.instead ??= instead;
      receipt.dueAtMs = -Infinity;
    }
  }

  defer(): void {
    for (const receipt of this.waiting) this.end(receipt).resolve("deferred");
  }

  fail(error: LedbusError, affects: (pixels: Pixels) => boolean = () => true): void {
    for (const receipt of this.waiting) if (affects(receipt.pixels)) this.end(receipt).reject(error);
  }

  private supersede(holder: Receipt, slotsLost: number): void {
    holder.instead = "superseded";
    holder.held -= slotsLost;
    if (holder.held === 0 && this.waiting.has(holder)) this.end(holder).resolve("superseded");
  }

  private end(receipt: Receipt): Receipt {
    this.waiting.delete(receipt);
    // A slot may keep the receipt for long.
    receipt.pixels = [];
    return receipt;
  }
}
