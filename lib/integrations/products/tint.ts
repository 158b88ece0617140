import { colord } from "colord";
import { parseColour, type Rgb, toHex } from "../../light/colour";
import type { Wish } from "./wish";

/** Joins a hue and a saturation that come in separate messages, as HomeKit sends them. */
export class Tint {
  /** White has no hue, so one that comes before its saturation cannot be read back from the light. */
  private last?: { h: number; s: number; hex: string };

  complete(part: NonNullable<Wish["tint"]>, presentHex: string): Rgb {
    const present = colord(presentHex).toHsv();
    const before = this.last?.hex === presentHex ? this.last : present;
    const { h = before.h, s = present.v === 0 ? 100 : before.s } = part;
    const colour = parseColour({ h, s, v: 100 });
    this.last = { h, s, hex: toHex(colour) };
    return colour;
  }
}
