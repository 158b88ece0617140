import type { Pixels } from "../light/target";
import type { Segment } from "./member-sizes";
import { StripSurface } from "./strip-surface";
import type { Absentee, Selection } from "./surface";

/** Stands in for a member that is not there, so that the positions after it stay with their LEDs. */
export interface StandIn extends Absentee {
  /** That of the strip whose LEDs it stands for, so that they still count once. */
  readonly key: string;
  /** The key of the member. A missing area has a stand-in for each of its strips. */
  readonly member: string;
}

export type Holder = StripSurface | StandIn;

/** Which LED is at each position of an area. */
export class Layout {
  /** Both by position. */
  readonly holders: Holder[] = [];
  readonly leds: number[] = [];
  /** By a holder's key, then by its pixel. */
  private readonly positions = new Map<string, number[]>();

  /** Gives an LED the next position, unless it has one. It is missing only if no member has it. */
  add(holder: Holder, led: number): void {
    let positions = this.positions.get(holder.key);
    if (!positions) this.positions.set(holder.key, (positions = []));
    if (positions[led] !== undefined) {
      if (holder instanceof StripSurface) this.holders[positions[led]] = holder;
      return;
    }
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

  /** The LEDs at these positions, in their order. */
  segmentsAt(positions: Pixels): Segment[] {
    const segments: { strip: string; pixels: number[] }[] = [];
    for (const position of positions) {
      const strip = this.holders[position].key;
      if (segments.at(-1)?.strip !== strip) segments.push({ strip, pixels: [] });
      segments[segments.length - 1].pixels.push(this.leds[position]);
    }
    return segments;
  }

  locate(pixels: Pixels): Selection {
    const parts = new Map<StripSurface, { strip: StripSurface; pixels: number[]; indexes: number[] }>();
    const absent = new Map<string, Absentee & { leds: [string, number][] }>();
    pixels.forEach((position, index) => {
      const holder = this.holders[position];
      if (!(holder instanceof StripSurface)) {
        const { key, member, label, error } = holder;
        if (!absent.has(member)) absent.set(member, { label, error, leds: [] });
        return void absent.get(member)?.leds.push([key, this.leds[position]]);
      }
      let part = parts.get(holder);
      if (!part) parts.set(holder, (part = { strip: holder, pixels: [], indexes: [] }));
      part.pixels.push(this.leds[position]);
      part.indexes.push(index);
    });
    return { pixels, parts: [...parts.values()], absent: [...absent.values()] };
  }
}
