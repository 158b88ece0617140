import { type Clock, dateOf } from "../../core/clock";
import type { Playback } from "../../light/effects/playback";
import type { StripSurface } from "../strip-surface";
import type { Selection } from "../surface";
import type { Slice } from "./slices";

/** Whoever last sent an effect. */
export interface Owner {
  /** The show ends when this is aborted. */
  readonly signal?: AbortSignal;
  /** The name under which the show is stored, to outlast a deploy and a restart. */
  readonly keep?: string;
}

const NOWHERE: Selection = { pixels: [], parts: [], absent: [] };

let lastOrder = 0;

/** A number above that of every earlier show. It follows the date, so that it is also above those still in files. */
export function nextOrder(clock: Clock): number {
  return (lastOrder = Math.max(lastOrder + 1, Math.floor(dateOf(clock))));
}

/** One effect on some pixels of a surface: one playback, and a slice on each strip. */
export class Show {
  owner: Owner = {};
  /** As it was sent, so that it can be found again when the surface changes. */
  target: unknown;
  selection = NOWHERE;
  private slicesByStrip = new Map<StripSurface, Slice>();
  private ended = false;

  constructor(
    readonly playback: Playback,
    readonly priority: number,
    readonly order: number,
    private readonly onEnd: (show: Show) => void,
  ) {
    lastOrder = Math.max(lastOrder, order);
  }

  get slices(): Slice[] {
    return [...this.slicesByStrip.values()].filter(({ part }) => !part.strip.closed);
  }

  isOwnedBy({ signal, keep }: Owner): boolean {
    return keep === undefined
      ? this.owner.keep === undefined && signal === this.owner.signal
      : keep === this.owner.keep;
  }

  handTo(owner: Owner): void {
    if (owner.signal !== this.owner.signal) {
      this.owner.signal?.removeEventListener("abort", this.end);
      owner.signal?.addEventListener("abort", this.end);
    }
    this.owner = owner;
  }

  /** Moves onto these pixels, in the same phase. */
  cover(selection = NOWHERE): void {
    const before = this.slicesByStrip;
    const count = selection.pixels.length;
    this.selection = selection;
    this.playback.fit(count);
    this.slicesByStrip = new Map();
    for (const part of selection.parts) {
      const { strip } = part;
      const slice = before.get(strip) ?? strip.slices.create(this, part.pixels);
      before.delete(strip);
      this.slicesByStrip.set(strip, slice);
      slice.cover(part, count);
      strip.lane.addLayer(slice);
    }
    // A strip that is closing for a deploy keeps its slice to the last packet.
    for (const [strip, slice] of before) if (!strip.closed) strip.slices.remove(slice);
  }

  readonly end = (): void => {
    if (this.ended) return;
    this.ended = true;
    this.owner.signal?.removeEventListener("abort", this.end);
    for (const [strip, slice] of this.slicesByStrip) strip.slices.remove(slice);
    this.onEnd(this);
  };
}
