/**
 * Assumed: Set_Timeout counts microseconds, or something longer. NXP's demo initialises 17 devices, which takes 1.4 ms,
 * under a time-out of 3000, so the unit cannot be much shorter.
 */
const UNITS_PER_MS = { most: 1000, least: 1 };
/** A time-out that takes less than this share of the time that was meant has been cut short. */
const EARLY = 0.8;

/** What a driver's time-outs have shown of the unit of Set_Timeout, which no document gives. */
export class TimeoutUnit {
  private perMs = UNITS_PER_MS.most;

  /** The argument of Set_Timeout for this wait. */
  durationOf(waitMs: number): number {
    return Math.ceil(waitMs * this.perMs);
  }

  /** The driver was still waiting when the bridge gave up on it. */
  noteStall(): void {
    this.perMs = UNITS_PER_MS.least;
  }

  /** Returns whether the driver gave up too soon, and will wait longer from now on. */
  noteTimeout(meantMs: number, tookMs: number): boolean {
    if (this.perMs === UNITS_PER_MS.most || tookMs >= EARLY * meantMs) return false;
    this.perMs = Math.min(UNITS_PER_MS.most, (this.perMs * meantMs) / tookMs);
    return true;
  }

  /** A chain that does answer has timed out, so the stall had another cause. */
  forget(): void {
    this.perMs = UNITS_PER_MS.most;
  }
}
