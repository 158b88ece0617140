/** Colours named by their place in the CIE 1931 diagram. */
import type { Rgb } from "./colour";

export const KELVIN = { min: 1000, max: 15_000 };

const XYZ_TO_LINEAR_SRGB = [
  [3.2406, -1.5372, -0.4986],
  [-0.9689, 1.8758, 0.0415],
  [0.0557, -0.204, 1.057],
];

export interface Xy {
  readonly x: number;
  readonly y: number;
}

type Named = Xy & { readonly kelvin?: number };

/** A constructor that returns an object makes its subclass put its private fields on that object. */
class Host {
  constructor(colour: Rgb) {
    return colour;
  }
}

/**
 * Attaches a chromaticity to a colour, which stays a plain array to everyone else. A copy of it is only red, green
 * and blue. A WeakMap would do the same, but adds a quarter to the cost of a message with a colour temperature.
 */
class Label extends Host {
  readonly #named: Named;

  constructor(colour: Rgb, named: Named) {
    super(colour);
    this.#named = named;
  }

  static of(colour: object): Named | undefined {
    return #named in colour ? colour.#named : undefined;
  }
}

/** What a colour from `xyToRgb` or `kelvinToRgb` stands for. A strip that knows its primaries shows that instead. */
export function chromaticityOf(colour: Rgb): Named | undefined {
  return Label.of(colour);
}

/** The brightest sRGB colour of this chromaticity, clipped to the gamut. */
export function xyToRgb(x: number, y: number): Rgb {
  return toSrgb({ x, y });
}

function toSrgb(xy: Named): Rgb {
  const [red, green, blue] = [linearSrgb(0, xy), linearSrgb(1, xy), linearSrgb(2, xy)];
  const peak = Math.max(red, green, blue);
  const colour: Rgb = [encodeSrgb(red / peak), encodeSrgb(green / peak), encodeSrgb(blue / peak)];
  new Label(colour, xy);
  return colour;
}

function linearSrgb(channel: number, { x, y }: Xy): number {
  const row = XYZ_TO_LINEAR_SRGB[channel];
  return Math.max(0, row[0] * x + row[1] * y + row[2] * (1 - x - y));
}

function encodeSrgb(linear: number): number {
  return Math.round(255 * (linear <= 0.0031308 ? 12.92 * linear : 1.055 * linear ** (1 / 2.4) - 0.055));
}

export function kelvinToRgb(kelvin: number): Rgb {
  const { x, y } = kelvinToXy(kelvin);
  return toSrgb({ x, y, kelvin });
}

/** A black body, by Krystek's (1985) fit of the Planckian locus, which holds over `KELVIN`. */
export function kelvinToXy(t: number): Xy {
  const u =
    (0.860117757 + 1.54118254e-4 * t + 1.28641212e-7 * t * t) /
    (1 + 8.42420235e-4 * t + 7.08145163e-7 * t * t);
  const v =
    (0.317398726 + 4.22806245e-5 * t + 4.20481691e-8 * t * t) /
    (1 - 2.89741816e-5 * t + 1.61456053e-7 * t * t);
  const divisor = 2 * u - 8 * v + 4;
  return { x: (3 * u) / divisor, y: (2 * v) / divisor };
}

/** The colour temperature of a white, to the nearest 10 K. Nothing for a colour off the black-body line. */
export function xyToKelvin({ x, y }: Xy): number | undefined {
  let { min, max } = KELVIN;
  while (max - min > 1) {
    const middle = (min + max) / 2;
    if (kelvinToXy(middle).x > x) min = middle;
    else max = middle;
  }
  const white = kelvinToXy(min);
  return Math.hypot(white.x - x, white.y - y) < 0.002 ? 10 * Math.round(min / 10) : undefined;
}
