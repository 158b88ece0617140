import { clash, quote } from "../../core/errors";
import { NONE } from "../../engine/gap";
import { LAMP_COUNT } from "./codec";
import { type Sheet, VACANT } from "./planner";
import type { PwmStrip } from "./strip";

export interface Lamp {
  readonly strip: PwmStrip;
  readonly pixel: number;
  readonly address: number;
}

/** Which strip's pixel is at each address. Packets reach across strips, so plans are made on this map. */
export class Lamps {
  private readonly byAddress = new Array<Lamp | undefined>(LAMP_COUNT).fill(undefined);
  /** Addresses whose strip has closed. Their lamps are still there, and still lit. */
  private readonly left = new Set<number>();

  /** `isExclusive` tells whether the bus has no lamps but those of its strips. */
  constructor(private readonly isExclusive: () => boolean) {}

  /** Whether the bus may have a lamp that no open strip drives. */
  get hasStrangers(): boolean {
    return !this.isExclusive() || this.left.size > 0;
  }

  get strips(): Set<PwmStrip> {
    return new Set(this.all.map((lamp) => lamp.strip));
  }

  get all(): Lamp[] {
    return this.byAddress.filter((lamp) => lamp !== undefined);
  }

  /** The lamps that are at any of these addresses. */
  at(addresses: readonly number[]): Lamp[] {
    return addresses.flatMap((address) => this.byAddress[address] ?? []);
  }

  /** The bus cannot be scanned, so unless it is exclusive, an address outside the strips is someone else's lamp. */
  sheet(wordOf: (lamp: Lamp) => number): Sheet {
    return (address) => {
      const lamp = this.byAddress[address];
      return lamp ? wordOf(lamp) : this.isExclusive() && !this.left.has(address) ? VACANT : NONE;
    };
  }

  readonly wanted = this.sheet(({ strip, pixel }) => strip.port.gap.wanted[pixel]);

  readonly shown = this.sheet(({ strip, pixel }) => strip.port.gap.shown[pixel]);

  readonly isBehind = (address: number): boolean => {
    const lamp = this.byAddress[address];
    return lamp !== undefined && lamp.strip.port.gap.isBehind(lamp.pixel);
  };

  checkFree(first: number, count: number): void {
    const taken = this.byAddress.slice(first, first + count).find((lamp) => lamp !== undefined);
    if (taken) {
      const range = `addresses ${first} to ${first + count - 1}`;
      throw clash(
        `${range} overlap strip ${quote(taken.strip.name)} at ${taken.address}`,
        "give each strip its own",
      );
    }
  }

  add(strip: PwmStrip): void {
    for (const pixel of strip.port.pixels) {
      const address = strip.address + pixel;
      this.byAddress[address] = { strip, pixel, address };
      this.left.delete(address);
    }
  }

  remove(strip: PwmStrip): void {
    this.byAddress.fill(undefined, strip.address, strip.address + strip.port.count);
    for (const pixel of strip.port.pixels) this.left.add(strip.address + pixel);
  }

  /** Records that these lamps were sent a word, which is on the wire when `arrival` resolves. */
  sent(lamps: readonly Lamp[], wordOf: (lamp: Lamp) => number, arrival: Promise<void>): void {
    for (const lamp of lamps) lamp.strip.port.gap.show(lamp.pixel, wordOf(lamp));
    for (const strip of new Set(lamps.map((lamp) => lamp.strip))) {
      const pixels = lamps.filter((lamp) => lamp.strip === strip).map((lamp) => lamp.pixel);
      strip.port.sent(pixels, arrival);
    }
  }
}
