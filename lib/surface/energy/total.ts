import type { Clock } from "../../core/clock";
import { isRecord, parseNumber, refuse } from "../../core/values";
import type { Store } from "../../store/store";

interface Stored {
  readonly wattHours: number;
  /** No higher total has been reported. */
  readonly ceiling: number;
}

/** One write allows for this long at full white, and so for longer at any other light. */
const ALLOWANCE_HOURS = 0.25;
/** The next write comes when this much is left at the present draw. */
const MARGIN_HOURS = 2 / 60;
const RETRY_MS = 60_000;

/**
 * A count of watt-hours whose reports never run backwards, though it is seldom written. The file holds a ceiling ahead
 * of the count, and no report passes that. After a power cut, reports stay at the ceiling until the count has caught up.
 */
export class Total {
  private wattHours: number;
  /** The highest total that was reported, or may have been before a power cut. */
  private reported: number;
  /** The ceiling for the next write, and the one that is known to be in the file. */
  private ceiling: number;
  private savedCeiling: number;
  private nextWriteAtMs = -Infinity;

  constructor(
    private readonly store: Store,
    private readonly clock: Clock,
  ) {
    const dump = (): Stored => ({ wattHours: this.wattHours, ceiling: this.ceiling });
    const stored = store.section("energy", parseStored, dump);
    this.wattHours = stored?.wattHours ?? 0;
    this.reported = this.ceiling = this.savedCeiling = stored?.ceiling ?? 0;
  }

  add(wattHours: number): void {
    this.wattHours += wattHours;
  }

  report(): number {
    const most = this.store.hasSuccessor ? this.savedCeiling : Infinity;
    return (this.reported = Math.max(this.reported, Math.min(this.wattHours, most)));
  }

  /** Raises the ceiling if the count is about to meet it. */
  keepAhead(watts: number, peakWatts: number): void {
    const { store, clock } = this;
    if (this.wattHours + watts * MARGIN_HOURS <= this.savedCeiling) return;
    if (!store.hasSuccessor || clock.now() < this.nextWriteAtMs) return;
    const allowance = Math.max(watts, peakWatts) * (ALLOWANCE_HOURS + MARGIN_HOURS);
    const ceiling = (this.ceiling = Math.max(this.ceiling, this.wattHours + allowance));
    this.nextWriteAtMs = Infinity;
    store.save().then(
      () => {
        // `close` may have lowered it since.
        this.savedCeiling = Math.min(ceiling, this.ceiling);
        this.nextWriteAtMs = -Infinity;
      },
      // The store reports that as a fault.
      () => (this.nextWriteAtMs = clock.now() + RETRY_MS),
    );
  }

  /** The count is over, so the ceiling comes down to it, and the next owner of the file goes on without a step. */
  close(): void {
    this.ceiling = Math.max(this.reported, this.wattHours);
    this.savedCeiling = Math.min(this.savedCeiling, this.ceiling);
    this.store.saveSoon();
  }
}

function parseStored(stored: unknown): Stored {
  if (!isRecord(stored)) throw refuse("the section", "wattHours and ceiling", stored);
  const range = { min: 0, max: Number.MAX_SAFE_INTEGER };
  return {
    wattHours: parseNumber(stored.wattHours, "wattHours", range),
    ceiling: parseNumber(stored.ceiling, "ceiling", range),
  };
}
