/** Who changed the light. Controls meet on the strips, so they need no wires, and their areas may overlap. */
import type { Named } from "../engine/lane";
import type { Pixels } from "../light/target";
import type { StripSurface } from "../surface/strip-surface";
import type { Selection } from "../surface/surface";

/** All that others did to a room's base light in one tick. */
export interface Change {
  /** Whether any of it was a person's: that is, not the work of a sensor's control. */
  byPerson: boolean;
  /** Whether the person used the dimmer, and not only colours. */
  dimmed: boolean;
  /** Whether the person gave a level, and did not only switch. */
  levelled: boolean;
}

interface Watcher {
  changed(change: Change): void;
  claims(): boolean;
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

/** Whether a control other than the asker's needs this pixel left as it is. */
export function isClaimed(strip: StripSurface, pixel: number, asker: Watch): boolean {
  for (const [watch, mask] of watches.get(strip) ?? [])
    if (watch !== asker && mask[pixel] && watch.watcher.claims()) return true;
  return false;
}

/** Whether a control keeps this pixel low as a warning, from which it may yet return. */
export function isWarned(strip: StripSurface, pixel: number): boolean {
  for (const [watch, mask] of watches.get(strip) ?? []) if (mask[pixel] && watch.watcher.warns()) return true;
  return false;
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
