/** Finds the PWM maxima with which every pixel gives the same white. Light is linear in the maximum. */
import { invalid, within } from "../../../core/errors";
import { CHANNELS, PWM_MAX } from "../datasheet";

export interface Xy {
  readonly x: number;
  readonly y: number;
}

export interface Primary extends Xy {
  readonly luminance: number;
}

export interface MeasuredPixel {
  readonly primaries: readonly Primary[];
  /** The maxima with which the primaries were measured. */
  readonly pwmMax: readonly number[];
}

export interface Match {
  readonly luminance: number;
  /** The pixel that can give the least of this white. */
  readonly dimmest: number;
  readonly pwmMax: ReadonlyMap<number, number[]>;
}

/** How far whole-numbered maxima may leave a pixel from the white, in xy. */
const MOST_XY_ERROR = 0.003;
/** Twice the area of a triangle of primaries. Real LEDs have about 0.3. */
const LEAST_GAMUT = 1e-3;

/** Without a luminance, it takes the highest that every pixel can reach. */
export function matchWhite(pixels: ReadonlyMap<number, MeasuredPixel>, white: Xy, luminance?: number): Match {
  const needs = Array.from(pixels, ([pixel, measured]) => {
    const perUnit = within(`pixel ${pixel}`, () => maximaPerLuminance(measured, white));
    return { pixel, measured, perUnit, brightest: PWM_MAX / Math.max(...perUnit) };
  });
  const dimmest = needs.reduce((a, b) => (b.brightest < a.brightest ? b : a));
  if (luminance !== undefined && luminance > dimmest.brightest * (1 + 0.5 / PWM_MAX)) {
    const colour = CHANNELS[dimmest.perUnit.indexOf(Math.max(...dimmest.perUnit))];
    throw invalid(
      `a luminance of ${luminance} is out of reach: the ${colour} of pixel ${dimmest.pixel} allows ${short(dimmest.brightest)} at most`,
    );
  }

  const level = luminance ?? dimmest.brightest;
  const pwmMax = new Map<number, number[]>();
  for (const { pixel, measured, perUnit } of needs) {
    const maxima = perUnit.map((each) => Math.min(PWM_MAX, Math.round(each * level)));
    const mixed = mix(measured, maxima);
    if (!(Math.hypot(mixed.x - white.x, mixed.y - white.y) <= MOST_XY_ERROR)) {
      const advice = luminance
        ? "ask for more"
        : `check the measurement of pixel ${dimmest.pixel}, the dimmest`;
      throw invalid(
        `a luminance of ${short(level)} leaves pixel ${pixel} maxima of ${maxima.join(", ")}, too coarse for this white: ${advice}`,
      );
    }
    pwmMax.set(pixel, maxima);
  }
  return { luminance: level, dimmest: dimmest.pixel, pwmMax };
}

/** A mixture lies at the centre of gravity of its primaries, each weighing its luminance over its y. */
function maximaPerLuminance({ primaries, pwmMax }: MeasuredPixel, white: Xy): number[] {
  const [red, green, blue] = primaries;
  const gamut = area(red, green, blue);
  if (Math.abs(gamut) < LEAST_GAMUT)
    throw invalid(
      "its red, green and blue lie on one line in xy, so they cannot mix a white: check the measurement",
    );
  const weights = [area(white, green, blue), area(red, white, blue), area(red, green, white)];
  return primaries.map(({ y, luminance }, c) => {
    const weight = weights[c] / gamut;
    if (weight < -1e-9) {
      throw invalid(
        `the white x ${short(white.x)}, y ${short(white.y)} is out of reach: it lies outside the triangle of this pixel's primaries, and would need less than no ${CHANNELS[c]}`,
      );
    }
    if (pwmMax[c] === 0)
      throw invalid(
        `its ${CHANNELS[c]} maximum is 0, which gives no light: say with pwmMax how it was measured`,
      );
    return ((Math.max(0, weight) * y) / white.y / luminance) * pwmMax[c];
  });
}

function mix({ primaries, pwmMax }: MeasuredPixel, maxima: readonly number[]): Xy {
  const weights = primaries.map(({ y, luminance }, c) => (luminance * maxima[c]) / pwmMax[c] / y);
  const sum = (of: (primary: Primary) => number) =>
    primaries.reduce((total, primary, c) => total + weights[c] * of(primary), 0);
  return { x: sum(({ x }) => x) / sum(() => 1), y: sum(({ y }) => y) / sum(() => 1) };
}

/** Signed, and twice the triangle's. */
function area(a: Xy, b: Xy, c: Xy): number {
  return (b.x - a.x) * (c.y - a.y) - (c.x - a.x) * (b.y - a.y);
}

function short(value: number): number {
  return Number(value.toPrecision(5));
}
