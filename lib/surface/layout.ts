import type { Pixels } from "../light/target";
import { StripSurface } from "./strip-surface";
import type { Absentee, Selection } from "./surface";

/** Stands in for a member that is not there, so that the positions after it stay with their LEDs. */
export interface StandIn extends Absentee {
  readonly key: string;
}

export type Holder = StripSurface | StandIn;

/** Which LED is at each position of an area. */
export class Layout {
  /** Both by position. */
  readonly holders: Holder[] = [];
  readonly leds: number[] = [];
  /** By a holder's key, then by its pixel. */
  private readonly positions = new Map<string, number[]>();

  /** Gives an LED the next position, unless it has one. */
  add(holder: Holder, led: number): void {
    let positions = this.positions.get(holder.key);
    if (!positions) this.positions.set(holder.key, (positions = []));
    if (positions[led] !== undefined) return;
    positions[led] = this.leds.length;
    this.holders.push(holder);
    this.leds.push(led);
  }

  positionOf({ key }: Holder, led: number): number | undefined {
    return this.positions.get(key)?.[led];
  }

  /** The positions here of another layout's LEDs, in that layout's order. */
  positionsOf({ holders, leds }: Layout): Pixels {
    return leds
      .map((led, i) => this.positionOf(holders[i], led))
      .filter((position) => position !== undefined);
  }

  locate(pixels: Pixels): Selection {
    const parts = new Map<StripSurface, { strip: StripSurface; pixels: number[]; indexes: number[] }>();
    const absent = new Map<string, StandIn & { pixels: number[] }>();
    pixels.forEach((position, index) => {
      const holder = this.holders[position];
      if (!(holder instanceof StripSurface)) {
        if (!absent.has(holder.key)) absent.set(holder.key, { ...holder, pixels: [] });
        return void absent.get(holder.key)?.pixels.push(this.leds[position]);
      }
      let part = parts.get(holder);
      if (!part) parts.set(holder, (part = { strip: holder, pixels: [], indexes: [] }));
      part.pixels.push(this.leds[position]);
      part.indexes.push(index);
    });
    return { pixels, parts: [...parts.values()], absent: [...absent.values()] };
  }
}
