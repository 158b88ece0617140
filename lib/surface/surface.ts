/** Pixels of one or more strips as one light. Colours, dimmers, layers, scenes and state all work on this. */
import type { Clock } from "../core/clock";
import type { LedbusError } from "../core/errors";
import { holdsAll, type Pixels, type Zones } from "../light/target";
import type { StripSurface } from "./strip-surface";

export interface Surface {
  readonly kind: "strip" | "area";
  readonly clock: Clock;
  /** Every position, from 0. */
  readonly pixels: Pixels;
  /** What a target can name. */
  readonly zones: Zones;
  /** Throws if the surface takes no messages now. */
  checkUsable(): void;
  /** The positions that a target names. */
  find(target: unknown): Pixels;
  /** Where these positions lie. */
  locate(pixels: Pixels): Selection;
}

/** Some positions of a surface, by strip. */
export interface Selection {
  readonly pixels: Pixels;
  /** One for each strip. */
  readonly parts: readonly Part[];
  /** The members of an area that should hold some of the positions, and are not there. */
  readonly absent: readonly AbsentPart[];
}

export interface Part {
  readonly strip: StripSurface;
  /** As the strip counts them. */
  readonly pixels: Pixels;
  /** For each, its index among the selection's pixels. Missing on a strip's own surface, where the two lists are one. */
  readonly indexes?: Pixels;
}

export interface Absentee {
  /** Such as `strip "Lobby"`. */
  readonly label: string;
  readonly error: LedbusError;
}

export interface AbsentPart extends Absentee {
  /** Each as the key of its strip, and its pixel there. */
  readonly leds: readonly (readonly [key: string, pixel: number])[];
}

export function select(surface: Surface, target: unknown): Selection {
  return surface.locate(surface.find(target));
}

/** Whether one selection has no LED but those of another, on whatever surfaces they were made. Absent LEDs count too. */
export function liesWithin(inner: Selection, outer: Selection): boolean {
  const held = pixelsByStrip(outer);
  return [...pixelsByStrip(inner)].every(([key, pixels]) => holdsAll(held.get(key) ?? [], pixels));
}

/** A strip may have some pixels here through a missing area, and others through a member that is there. */
function pixelsByStrip({ parts, absent }: Selection): Map<string, Pixels> {
  const all = new Map(parts.map(({ strip, pixels }) => [strip.key, pixels]));
  const grown = new Map<string, number[]>();
  for (const [key, pixel] of absent.flatMap(({ leds }) => leds)) {
    if (!grown.has(key)) grown.set(key, [...(all.get(key) ?? [])]);
    grown.get(key)?.push(pixel);
  }
  return new Map([...all, ...grown]);
}

/** The first of the selection's pixels that passes a test. */
export function firstPixel(
  { parts }: Selection,
  test: (strip: StripSurface, pixel: number) => boolean,
): { strip: StripSurface; pixel: number } | undefined {
  let first: { strip: StripSurface; pixel: number; index: number } | undefined;
  for (const { strip, pixels, indexes } of parts) {
    const i = pixels.findIndex((pixel) => test(strip, pixel));
    const index = indexes?.[i] ?? i;
    if (i >= 0 && index < (first?.index ?? Infinity)) first = { strip, pixel: pixels[i], index };
  }
  return first;
}

export function somePixel(
  { parts }: Selection,
  test: (strip: StripSurface, pixel: number) => boolean,
): boolean {
  return parts.some(({ strip, pixels }) => pixels.some((pixel) => test(strip, pixel)));
}

/** The highest value of any pixel, and 0 for none. */
export function highest(
  { parts }: Selection,
  valueOf: (strip: StripSurface, pixel: number) => number,
): number {
  let most = 0;
  for (const { strip, pixels } of parts)
    for (const pixel of pixels) most = Math.max(most, valueOf(strip, pixel));
  return most;
}
