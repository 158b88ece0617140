/**
 * Colours that were named by chromaticity, in a form that fades and effects can blend in a straight line as they do
 * red, green and blue. A colour is split in two: its tint, which each strip solves for its own LEDs, and a plain rest.
 */
import { chromaticityOf, KELVIN, kelvinToXy, type Xy } from "./chromaticity";
import { BLACK, type Rgb } from "./colour";
import type { Frame } from "./frame";
import { Track } from "./track";

export interface Tint extends Xy {
  /** 0-255, and 255 if missing. A blend with a plain colour has less of the tint, and some `rest`. */
  readonly amount?: number;
  readonly rest?: Rgb;
}

const LOCUS_POINTS = 48;
/** Black bodies in CIE 1976 u'v', by rising u'. */
const LOCUS = Array.from({ length: LOCUS_POINTS }, (_, i) => {
  const share = i / (LOCUS_POINTS - 1);
  return toUv(kelvinToXy(1 / ((1 - share) / KELVIN.max + share / KELVIN.min)));
});

function toUv({ x, y }: Xy): { u: number; v: number } {
  const divisor = 3 - 2 * x + 12 * y;
  return { u: (4 * x) / divisor, v: (9 * y) / divisor };
}

function locusAt(u: number): number {
  const next = LOCUS.findIndex((point) => point.u > u);
  if (next <= 0) return LOCUS[next === 0 ? 0 : LOCUS_POINTS - 1].v;
  const [a, b] = [LOCUS[next - 1], LOCUS[next]];
  return a.v + ((b.v - a.v) * (u - a.u)) / (b.u - a.u);
}

/**
 * The amount, then u' and the height above the black-body line, each times the amount.
 * That height is 0 for every white, so any blend of whites stays on the line.
 */
export function packTint(tint: Tint): Rgb {
  const { amount = 255 } = tint;
  const { u, v } = toUv(tint);
  return [amount, amount * u, amount * (v - locusAt(u))];
}

/** Of the packed tint at `at`, whose amount must be above 0. */
export function unpackXy(packed: ArrayLike<number>, at: number): Xy {
  const u = packed[at + 1] / packed[at];
  const v = packed[at + 2] / packed[at] + locusAt(u);
  const divisor = 6 * u - 16 * v + 12;
  return { x: (9 * u) / divisor, y: (4 * v) / divisor };
}

/** The tint at `at` of these two lists, rounded to what a Float32 holds. */
export function unpackTint(
  packed: ArrayLike<number>,
  plain: ArrayLike<number>,
  at: number,
): Tint | undefined {
  const amount = Math.round(packed[at]);
  if (amount === 0) return undefined;
  const { x, y } = unpackXy(packed, at);
  const rest: Rgb = [Math.round(plain[at]), Math.round(plain[at + 1]), Math.round(plain[at + 2])];
  return {
    x: Number(x.toFixed(5)),
    y: Number(y.toFixed(5)),
    ...(amount < 255 && { amount, rest }),
  };
}

/** Stands in for each colour of an effect, so that one drawing gives its plain part and another its tints. */
export type Ink = (colour: Rgb) => Rgb;

export const plainInk: Ink = (colour) => (chromaticityOf(colour) ? BLACK : colour);

export const tintInk: Ink = (colour) => {
  const xy = chromaticityOf(colour);
  return xy ? packTint(xy) : BLACK;
};

/** The base light's colours in their two parts. Only a strip with `primaries` has them. */
export class Tints {
  readonly plain: Track;
  readonly packed: Track;
  private last?: { tint: Tint; packed: Rgb };

  constructor(capacity: number) {
    this.plain = new Track(capacity, 0);
    this.packed = new Track(capacity, 0);
  }

  paint({ pixels, rgb, tintAt }: Frame, nowMs: number, fadeMs: number): void {
    pixels.forEach((pixel, i) => this.set(pixel, tintAt?.(i), rgb, 3 * i, nowMs, fadeMs));
  }

  /** Without a tint, the pixel heads for the plain colour at `offset`. */
  set(
    pixel: number,
    tint: Tint | undefined,
    rgb: ArrayLike<number>,
    offset: number,
    nowMs: number,
    fadeMs: number,
  ): void {
    if (tint && tint !== this.last?.tint) this.last = { tint, packed: packTint(tint) };
    this.packed.set(pixel, (tint && this.last?.packed) ?? BLACK, 0, nowMs, fadeMs);
    if (tint) this.plain.set(pixel, tint.rest ?? BLACK, 0, nowMs, fadeMs);
    else this.plain.set(pixel, rgb, offset, nowMs, fadeMs);
  }

  /** Where the pixel is heading. */
  of(pixel: number): Tint | undefined {
    return unpackTint(this.packed.target, this.plain.target, 3 * pixel);
  }

  at(pixel: number, nowMs: number): Tint | undefined {
    return unpackTint(this.packed.valuesAt(pixel, nowMs), this.plain.valuesAt(pixel, nowMs), 0);
  }
}
