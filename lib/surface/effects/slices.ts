/** A show's layers, one on each strip that it covers. */
import type { Lane } from "../../engine/lane";
import type { Outcome, Slots } from "../../engine/receipts";
import type { Window } from "../../light/effects/brush";
import type { Layer } from "../../light/layer";
import { haveSamePixels, type Pixels } from "../../light/target";
import type { Part } from "../surface";
import type { Show } from "./show";

export const MAX_LAYERS = 256;

/** The part of a show that lies on one strip. */
export class Slice implements Layer {
  part!: Part;
  /** The stretch of the show that holds this part. None where the part is the whole show. */
  private window?: Window;
  /** For a part that skips pixels of that stretch, or runs against it. */
  private scratch?: Float32Array;

  constructor(
    readonly show: Show,
    /** Where the message waits that last started or stopped a layer in this place. */
    readonly slots: Slots,
  ) {}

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

  get kept(): boolean {
    return this.show.owner.keep !== undefined;
  }

  get endsAtMs(): number {
    return this.show.playback.endsAtMs;
  }

  /** `count` is the number of pixels in the whole show. */
  cover(part: Part, count: number): void {
    const { indexes } = (this.part = part);
    if (!indexes) return;
    const length = indexes[indexes.length - 1] + 1 - indexes[0];
    this.window = { count, first: indexes[0] };
    this.scratch = length > indexes.length ? new Float32Array(3 * length) : undefined;
  }

  /** Resolves when the strip shows what this layer's start, change or end has made of it. */
  changed(): Promise<Outcome> {
    return this.part.strip.lane.changedIn(this.slots, this.pixels);
  }

  draw(nowMs: number, rgb: Float32Array): number {
    const { scratch, window } = this;
    const { indexes } = this.part;
    const changesAtMs = this.show.playback.draw(nowMs, scratch ?? rgb, window);
    if (!scratch || !indexes) return changesAtMs;
    for (let i = 0; i < indexes.length; i++) {
      for (let c = 0; c < 3; c++) rgb[3 * i + c] = scratch[3 * (indexes[i] - indexes[0]) + c];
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
