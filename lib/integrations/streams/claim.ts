import { UNIVERSE_CHANNELS } from "../../families/network/packets/common";
import type { Source } from "./sources";

/** What one source asks of one universe. */
export class Claim {
  readonly levels = new Uint8Array(UNIVERSE_CHANNELS);
  private usedLevels?: Uint8Array;
  /** False until levels have come. */
  hasLevels = false;
  priority = 0;
  /** One for each channel, in place of `priority`. Here 0 means that the source has no say. */
  priorities?: Uint8Array;
  sequence = 0;
  /** When its source last sent a sync packet, if it has. */
  syncedAtMs?: number;
  /** Levels that wait for a sync packet. */
  waiting?: Uint8Array;

  constructor(
    readonly source: Source,
    public heardAtMs: number,
  ) {}

  /** Channels that a short packet leaves out are 0. */
  setLevels(levels: Uint8Array): void {
    this.levels.set(levels);
    this.levels.fill(0, levels.length);
    this.hasLevels = true;
    this.waiting = undefined;
  }

  /** The levels of a universe of which only `size` channels are used. It is the same view for every packet. */
  used(size: number): Uint8Array {
    return (this.usedLevels ??= this.levels.subarray(0, size));
  }

  /** Negative where it has no say. */
  priorityOf(channel: number): number {
    if (!this.hasLevels) return -1;
    return this.priorities ? this.priorities[channel] || -1 : this.priority;
  }
}

/** For each channel the highest priority wins, and among equals the highest level. `owned` gets 1 where any has a say. */
export function merge(claims: readonly Claim[], levels: Uint8Array, owned: Uint8Array): void {
  for (let channel = 0; channel < levels.length; channel++) {
    let best = -1;
    let level = 0;
    for (const claim of claims) {
      const priority = claim.priorityOf(channel);
      if (priority < 0 || priority < best) continue;
      level = priority > best ? claim.levels[channel] : Math.max(level, claim.levels[channel]);
      best = priority;
    }
    levels[channel] = level;
    owned[channel] = best < 0 ? 0 : 1;
  }
}
