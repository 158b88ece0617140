/** A pixel as one word: 0xRRGGBB for Set_RGB, and above it the three shifts for Set_Dim, red lowest. */
import type { Canvas } from "../../light/canvas";
import type { Rgb } from "../../light/colour";

export function packShifts(red: number, green: number, blue: number): number {
  return red | (green << 2) | (blue << 4);
}

export function packRgb(red: number, green: number, blue: number): number {
  return (red << 16) | (green << 8) | blue;
}

/** Black is 0 under any shifts, so that going dark never costs a Set_Dim. */
export function toWord(rgb: number, shifts: number): number {
  return rgb === 0 ? 0 : rgb | (shifts << 24);
}

export function rgbOf(word: number): number {
  return word & 0xffffff;
}

export function shiftsOf(word: number): number {
  return word >> 24;
}

/**
 * The hardware takes as much of the gain as it can, in halvings, and the 8-bit colour takes the rest. At 1% that leaves
 * eight times the steps. The shift follows the gain and not the colour, so a moving picture needs no Set_Dim.
 * With the phase shift off, red drives all three outputs.
 */
export function encode(canvas: Canvas, pixel: number, phaseShift = true): number {
  let rgb = 0;
  let shifts = 0;
  for (let channel = 0, i = 3 * pixel; channel < 3; channel++, i++) {
    const gain = canvas.gain[i];
    const shift = gain > 0.5 ? 0 : gain > 0.25 ? 1 : gain > 0.125 ? 2 : 3;
    rgb = (rgb << 8) | canvas.steps(i, 1 << shift, !phaseShift && channel === 0);
    shifts |= shift << (2 * channel);
  }
  return toWord(rgb, shifts);
}

/** The word with red's value and shift on all three channels. */
export function redOnAll(word: number): number {
  const [red, shift] = [rgbOf(word) >> 16, shiftsOf(word) & 3];
  return toWord(packRgb(red, red, red), packShifts(shift, shift, shift));
}

export function decode(word: number): Rgb {
  const light = (channel: number) =>
    ((word >> (16 - 8 * channel)) & 0xff) / (1 << ((shiftsOf(word) >> (2 * channel)) & 3));
  return [light(0), light(1), light(2)];
}
