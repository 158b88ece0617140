import type { Cancel } from "../../core/clock";
import type { Pixels } from "../../light/target";
import type { Store } from "../../store/store";
import type { Surface } from "../surface";
import type { Meter } from "./meter";
import { Total } from "./total";

export interface Energy {
  /** Of the light last sent, effects included. */
  readonly watts: number;
  /** Since a voltage was first given. It never falls. */
  readonly wattHours: number;
  /** Both are worked out from the strips' settings. Nothing is measured. */
  readonly estimated: true;
  /** The members of an area that are left out, as they have no voltage or are missing. Such as `strip "Sign"`. */
  readonly without?: readonly string[];
}

/** Some pixels of one strip, and what their meter read when they were last counted. */
interface Share {
  readonly meter: Meter;
  readonly pixels: Pixels;
  wattHours: number;
}

const COUNT_EVERY_MS = 60_000;

/**
 * The energy of a strip or an area. It adds up what its pixels draw while they are its own, so an area's total neither
 * jumps nor falls when its members change.
 */
export class EnergyAccount {
  private shares: readonly Share[] = [];
  private without: readonly string[] = [];
  /** From the first time that any pixel has a voltage. */
  private total?: Total;
  private cancelCount?: Cancel;
  private hasMoved = false;
  private closed = false;

  constructor(
    private readonly surface: Surface,
    private readonly store: Store,
  ) {
    this.follow();
  }

  read(): Energy | undefined {
    this.takeShares();
    const { total, without } = this;
    if (!total || this.shares.length === 0) return undefined;
    const watts = round(this.count());
    return {
      watts,
      wattHours: round(total.report()),
      estimated: true,
      ...(without.length > 0 && { without }),
    };
  }

  /** Call when the surface has other pixels. It waits a moment, as a deploy changes many members in a row. */
  follow(): void {
    if (!this.hasMoved) queueMicrotask(() => this.takeShares());
    this.hasMoved = true;
  }

  close(): void {
    this.closed = true;
    this.count();
    this.shares = [];
    this.cancelCount?.();
    this.total?.close();
  }

  private takeShares(): void {
    if (!this.hasMoved || this.closed) return;
    this.hasMoved = false;
    this.count();
    const { surface } = this;
    const { parts, absent } = surface.locate(surface.pixels);
    this.shares = parts.flatMap(({ strip: { meter }, pixels }) =>
      meter ? { meter, pixels, wattHours: meter.read(pixels).wattHours } : [],
    );
    const unmetered = parts.flatMap(({ strip }) => (strip.meter ? [] : strip));
    this.without = Object.freeze([...unmetered, ...absent].map(({ label }) => label));
    this.cancelCount?.();
    if (this.shares.length === 0) return;
    this.total ??= new Total(this.store, surface.clock);
    this.countLater();
  }

  /** So that the file keeps up while nobody asks. */
  private countLater(): void {
    const { clock } = this.surface;
    this.cancelCount = clock.at(clock.now() + COUNT_EVERY_MS, () => {
      this.count();
      this.countLater();
    });
  }

  /** Brings the total up to date, and returns the present watts. */
  private count(): number {
    let [watts, peakWatts] = [0, 0];
    for (const share of this.shares) {
      const usage = share.meter.read(share.pixels);
      this.total?.add(usage.wattHours - share.wattHours);
      share.wattHours = usage.wattHours;
      watts += usage.watts;
      peakWatts += share.meter.peakWatts(share.pixels.length);
    }
    if (!this.closed && this.shares.length > 0) this.total?.keepAhead(watts, peakWatts);
    return watts;
  }
}

function round(value: number): number {
  return Math.round(value * 1000) / 1000;
}
