/** A show's layers, one on each strip that it covers. */
import type { Lane } from "../../engine/lane";
import type { Outcome, Slots } from "../../engine/receipts";
import type { Window } from "../../light/effects/brush";
import { nameOf } from "../../light/effects/table";
import type { Layer } from "../../light/layer";
import { haveSamePixels, type Pixels } from "../../light/target";
import type { Ink } from "../../light/tints";
import type { Part } from "../surface";
import type { Show } from "./show";

export const MAX_LAYERS = 256;

/** Drawing this many pixels in vain costs about as much as beginning another stretch. */
const WIDEST_GAP = 32;

/** Pixels of a slice that lie close together in the show, and are drawn in one go. */
interface Stretch {
  readonly window: Window;
  /** Where they begin among the slice's pixels, and the index of each in the show. */
  readonly offset: number;
  readonly indexes: Pixels;
  /** Holds the window if other strips have some of its pixels. */
  readonly scratch?: Float32Array;
}

function stretchesOf(all: Pixels, count: number): Stretch[] {
  const offsets = all.flatMap((index, i) => (i === 0 || index - all[i - 1] > WIDEST_GAP ? i : []));
  return offsets.map((offset, i) => {
    const indexes = all.slice(offset, offsets[i + 1]);
    const length = indexes[indexes.length - 1] + 1 - indexes[0];
    const scratch = length > indexes.length ? new Float32Array(3 * length) : undefined;
    return { window: { count, first: indexes[0] }, offset, indexes, scratch };
  });
}

/** The part of a show that lies on one strip. */
export class Slice implements Layer {
  part!: Part;
  /** None where the part is the whole show. */
  private stretches?: readonly Stretch[];

  constructor(
    readonly show: Show,
    /** Where the message waits that last started or stopped a layer in this place. */
    readonly slots: Slots,
  ) {}

  get effect(): string {
    return nameOf(this.show.playback.effect) ?? "identify";
  }

  get pixels(): Pixels {
    return this.part.pixels;
  }

  get priority(): number {
    return this.show.priority;
  }

  get order(): number {
    return this.show.order;
  }

  get ignoreDimmer(): boolean {
    return this.show.playback.settings.ignoreDimmer;
  }

  /** Stairs that a person has lit must not go dark under someone's feet. */
  get neverDarkens(): boolean | undefined {
    return this.show.playback.effect.walks;
  }

  get paintsBase(): boolean | undefined {
    return this.show.playback.settings.baseLight;
  }

  get kept(): boolean {
    return this.show.owner.keep !== undefined;
  }

  get endsAtMs(): number {
    return this.show.playback.endsAtMs;
  }

  /** `count` is the number of pixels in the whole show. */
  cover(part: Part, count: number): void {
    this.part = part;
    this.stretches = part.indexes && stretchesOf(part.indexes, count);
  }

  /** Resolves when the strip shows what this layer's start, change or end has made of it. */
  changed(): Promise<Outcome> {
    return this.part.strip.lane.changedIn(this.slots, this.pixels);
  }

  draw(nowMs: number, rgb: Float32Array, ink?: Ink): number {
    const { playback } = this.show;
    if (!this.stretches) return playback.draw(nowMs, rgb, undefined, ink);
    let changesAtMs = Infinity;
    for (const { window, offset, indexes, scratch } of this.stretches) {
      const own = rgb.subarray(3 * offset, 3 * (offset + indexes.length));
      changesAtMs = playback.draw(nowMs, scratch ?? own, window, ink);
      for (let i = 0; scratch && i < indexes.length; i++) {
        for (let c = 0; c < 3; c++) own[3 * i + c] = scratch[3 * (indexes[i] - window.first) + c];
      }
    }
    return changesAtMs;
  }

  expired(): void {
    this.show.end();
  }
}

/** The slices on one strip. */
export class Slices {
  /** Those that ended last. The message that stopped one may still wait in its slots. */
  private ended: Pick<Slice, "priority" | "pixels" | "slots">[] = [];

  constructor(private readonly lane: Lane) {}

  /** Lowest first. */
  get shows(): Show[] {
    const { light, engine } = this.lane;
    return light.layersAt(engine.clock.now()).flatMap((layer) => (layer instanceof Slice ? layer.show : []));
  }

  /** A new slice, whose first message supersedes the one that stopped the last in its place. */
  create(show: Show, pixels: Pixels): Slice {
    const last = this.ended.find(
      (each) => each.priority === show.priority && haveSamePixels(each.pixels, pixels),
    );
    this.ended = this.ended.filter((other) => other !== last);
    return new Slice(show, last?.slots ?? []);
  }

  /** Forgetting a place supersedes the message that waits there, so that starts and stops cannot pile up. */
  remove(slice: Slice): void {
    const { lane, ended } = this;
    lane.removeLayer(slice);
    ended.push({ priority: slice.priority, pixels: slice.pixels, slots: slice.slots });
    for (const { slots } of ended.splice(0, ended.length - MAX_LAYERS)) lane.receipts.claim(slots, 0);
  }
}
