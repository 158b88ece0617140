/** Who changed the light. Controls meet on the strips, so they need no wires, and their areas may overlap. */
import type { Named } from "../engine/lane";
import type { Pixels } from "../light/target";
import type { StripSurface } from "../surface/strip-surface";
import type { Selection } from "../surface/surface";

export type PixelTest = (strip: StripSurface, pixel: number) => boolean;

/** All that others did to a room's base light in one tick. */
export interface Change {
  /** Whether any of it was a person's: that is, not the work of a sensor's control. */
  byPerson: boolean;
  /** Whether the person used the dimmer, and not only colours. */
  dimmed: boolean;
  /** Whether the person gave a level, and did not only switch. */
  levelled: boolean;
}

export interface Watcher {
  /** Something other than its own control has changed the base light. */
  changed(change: Change): void;
  /** Whether other controls must leave the pixels alone. */
  claims(): boolean;
  /** Whether the pixels are dimmed as a warning, from which they may yet return. */
  warns(): boolean;
}

/** For each strip, its watches, each with a 1 for every pixel that it watches there. */
const watches = new WeakMap<StripSurface, Map<Watch, Uint8Array>>();

/** The watch whose control is changing light at this moment. Light changes within the call that asks for it. */
let acting: Watch | undefined;

export function asAutomatic<T>(watch: Watch, work: () => T): T {
  const outer = acting;
  acting = watch;
  try {
    return work();
  } finally {
    acting = outer;
  }
}

/** Tests for the pixels of the watches that pass `test`. It asks each once, so make a new one for each use. */
export function watchedBy(test: (watch: Watch) => boolean): PixelTest {
  const found = new Map<StripSurface, Uint8Array[]>();
  return (strip, pixel) => {
    let masks = found.get(strip);
    if (!masks) {
      masks = [...(watches.get(strip) ?? [])].filter(([watch]) => test(watch)).map(([, mask]) => mask);
      found.set(strip, masks);
    }
    return masks.some((mask) => mask[pixel] === 1);
  };
}

/** Tells of changes to some pixels, once a tick, when every strip has had its part of them. */
export class Watch {
  private stops: (() => void)[] = [];
  private pending?: Change;

  constructor(readonly watcher: Watcher) {}

  follow({ parts }: Selection): void {
    for (const stop of this.stops) stop();
    this.stops = parts.map(({ strip, pixels }) => this.listen(strip, pixels));
  }

  readonly flush = (): void => {
    const change = this.pending;
    this.pending = undefined;
    if (change) this.watcher.changed(change);
  };

  private listen(strip: StripSurface, pixels: Pixels): () => void {
    const { look, lane } = strip;
    const mask = new Uint8Array(look.asked.length);
    for (const pixel of pixels) mask[pixel] = 1;
    const isWatched = (pixel: number) => mask[pixel] === 1;

    let { levelsGiven } = look;
    const onNamed = ({ colour = [], dimmer = [] }: Named) => {
      const levelled = look.levelsGiven !== levelsGiven;
      ({ levelsGiven } = look);
      const dimmed = dimmer.some(isWatched);
      if (acting === this || !(dimmed || colour.some(isWatched))) return;
      if (!this.pending) queueMicrotask(this.flush);
      const change = (this.pending ??= { byPerson: false, dimmed: false, levelled: false });
      if (acting) return;
      change.byPerson = true;
      change.dimmed ||= dimmed;
      change.levelled ||= dimmed && levelled;
    };

    const all = watches.get(strip) ?? new Map<Watch, Uint8Array>();
    watches.set(strip, all.set(this, mask));
    lane.on("named", onNamed);
    return () => {
      all.delete(this);
      lane.off("named", onNamed);
    };
  }
}
