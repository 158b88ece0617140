import type { Rgb } from "../colour";
import type { Ink } from "../tints";
import type { EffectSettings } from "./options";

/** The stretch of an effect that one strip shows. */
export interface Window {
  /** The pixels of the whole effect. */
  readonly count: number;
  /** The first of them in this stretch. */
  readonly first: number;
}

/**
 * Paints a layer's pixels from its palette. `amount` (0-1) mixes a colour with the background.
 * The brush mirrors a reversed effect, so that effects only ever run forwards.
 */
export class Brush {
  readonly count: number;
  /** The pixels to paint, from `first` up to but not including `end`. Other strips show the rest. */
  readonly first: number;
  readonly end: number;
  readonly colourCount: number;
  /** The palette, flat, with its first colour again at the end. */
  private readonly stops: Float64Array;
  private readonly background: Float64Array;
  private readonly origin: number;
  private readonly stride: number;

  constructor(
    private readonly rgb: Float32Array,
    { colours, background, reverse }: EffectSettings,
    { count, first }: Window = { count: rgb.length / 3, first: 0 },
    private readonly ink?: Ink,
  ) {
    this.count = count;
    this.first = reverse ? count - first - rgb.length / 3 : first;
    this.end = this.first + rgb.length / 3;
    this.colourCount = colours.length;
    this.stops = new Float64Array(3 * colours.length + 3);
    const inked = ink ? colours.map(ink) : colours;
    for (let i = 0; i <= inked.length; i++) this.stops.set(inked[i % inked.length], 3 * i);
    this.background = Float64Array.from(ink?.(background) ?? background);
    this.origin = 3 * ((reverse ? count - 1 : 0) - first);
    this.stride = reverse ? -3 : 3;
  }

  /** Colour number `position` (0 or more), round and round the palette. A fraction blends two neighbours. */
  paint(pixel: number, position: number, amount = 1): void {
    const { rgb, stops, background, colourCount } = this;
    const whole = Math.floor(position);
    const blend = position - whole;
    const stop = 3 * (whole < colourCount ? whole : whole % colourCount);
    const at = this.origin + this.stride * pixel;
    // Written out, because a loop over the channels makes a rainbow a third slower to draw.
    rgb[at] = mix(background[0], mix(stops[stop], stops[stop + 3], blend), amount);
    rgb[at + 1] = mix(background[1], mix(stops[stop + 1], stops[stop + 4], blend), amount);
    rgb[at + 2] = mix(background[2], mix(stops[stop + 2], stops[stop + 5], blend), amount);
  }

  /** From the first colour at level 0 to the last at 1. A lone colour rises from the background. */
  shade(pixel: number, level: number): void {
    if (this.colourCount === 1) this.paint(pixel, 0, level);
    else this.paint(pixel, level * (this.colourCount - 1));
  }

  /** Gives every pixel the colour of the first. */
  spread(): void {
    const { rgb } = this;
    const at = this.origin + this.stride * this.first;
    this.flood([rgb[at], rgb[at + 1], rgb[at + 2]]);
  }

  fill(colour: Rgb): void {
    this.flood(this.ink?.(colour) ?? colour);
  }

  private flood([red, green, blue]: Rgb): void {
    const { rgb } = this;
    for (let at = 0; at < rgb.length; at += 3) {
      rgb[at] = red;
      rgb[at + 1] = green;
      rgb[at + 2] = blue;
    }
  }
}

function mix(from: number, to: number, share: number): number {
  return from + share * (to - from);
}

export function clamp(value: number, min = 0, max = 1): number {
  return value < min ? min : value > max ? max : value;
}

export function fraction(value: number): number {
  return value - Math.floor(value);
}
