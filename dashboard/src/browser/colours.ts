/** Between a light's colour and the card's sliders. */
import { colord } from "colord";
import { kelvinToRgb } from "../../../lib/light/chromaticity";
import { KELVINS } from "../protocol";

export const KELVIN_STEP = 100;

export function whiteOf(kelvin: number): string {
  const [r, g, b] = kelvinToRgb(kelvin);
  return colord({ r, g, b }).toHex();
}

const STEPS = Array.from(
  { length: (KELVINS.max - KELVINS.min) / KELVIN_STEP + 1 },
  (_, i) => KELVINS.min + i * KELVIN_STEP,
);

/** Each white of the slider's range, with the step that is nearest to it. Scenes store only the colour. */
const WHITES = new Map<string, number>();
for (let kelvin = KELVINS.min; kelvin <= KELVINS.max; kelvin += 2)
  WHITES.set(whiteOf(kelvin), Math.round(kelvin / KELVIN_STEP) * KELVIN_STEP);
for (const kelvin of STEPS) WHITES.set(whiteOf(kelvin), kelvin);

export function kelvinOf(colour: string): number | undefined {
  return WHITES.get(colour);
}

/** Undefined for a white or a grey. */
export function hueOf(colour: string): number | undefined {
  const { h, s } = colord(colour).toHsv();
  return s === 0 || kelvinOf(colour) ? undefined : h % 360;
}

export function colourOf(hue: number): string {
  return colord({ h: hue, s: 100, v: 100 }).toHex();
}

const gradient = (colours: readonly string[]) => `linear-gradient(90deg, ${colours.join()})`;
export const WHITE_TRACK = gradient(STEPS.filter((_, i) => i % 5 === 0).map(whiteOf));
export const HUE_TRACK = gradient([0, 60, 120, 180, 240, 300, 360].map(colourOf));
