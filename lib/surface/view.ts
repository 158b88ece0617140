/** A strip's light as dashboards, previews and reads show it. */
import { NONE } from "../engine/gap";
import type { Lane } from "../engine/lane";
import { toHex } from "../light/colour";
import type { Look } from "../light/look";
import type { Pixels } from "../light/target";

export interface LightState {
  /** Whether any pixel is switched on. */
  readonly on: boolean;
  /** 0-100, of the brightest pixel; 0 while off. */
  readonly brightness: number;
  /** Of the first pixel that has one, before dimming. */
  readonly color: string;
  /** Whether the pixels differ in colour or brightness. */
  readonly mixed: boolean;
}

export interface Estimate {
  readonly milliamps: number;
  /** Whether the strip is scaled down to `limitMilliamps`. */
  readonly limited: boolean;
}

export function describeLight(look: Look, pixels: Pixels): LightState {
  const { target } = look.colours;
  const levelOf = (pixel: number) => (look.dimmers[pixel].on ? Math.max(...look.dimmers[pixel].levels) : 0);
  const sample = pixels.find((pixel) => !look.isBlack(pixel)) ?? pixels[0];
  const colour = look.colourOf(sample);
  const level = pixels.reduce((most, pixel) => Math.max(most, levelOf(pixel)), 0);
  return {
    on: level > 0,
    // Never rounded down to 0, which would switch the light off if it were sent back.
    brightness: level > 0 ? Math.max(1, Math.round(level * 10_000)) / 100 : 0,
    color: toHex(colour),
    mixed: pixels.some(
      (pixel) => levelOf(pixel) !== level || colour.some((value, c) => value !== target[3 * pixel + c]),
    ),
  };
}

export function lastSent({ gap, driver, count }: Lane): Uint8Array {
  const picture = new Uint8ClampedArray(3 * count);
  for (let pixel = 0; pixel < count; pixel++) {
    if (gap.shown[pixel] !== NONE) picture.set(driver.decode(gap.shown[pixel]), 3 * pixel);
  }
  return new Uint8Array(picture.buffer);
}

/** The draw of the light last sent. */
export function estimateMilliamps(lane: Lane): number {
  return milliampsOf(lane, lane.pixels.slice(0, lane.gap.reach), (pixel) => lane.gap.shown[pixel]);
}

/** The draw of these pixels' base light once it has been sent and its fades have ended. */
export function estimateAtRest(lane: Lane, pixels: Pixels): Estimate {
  const { light, driver, count } = lane;
  const canvas = light.stillLook(count, driver.load);
  const wordOf = (pixel: number) => lane.wordOf(canvas, pixel);
  return { milliamps: milliampsOf(lane, pixels, wordOf, pixels.length / count), limited: canvas.limited };
}

function milliampsOf(
  { driver }: Lane,
  pixels: Pixels,
  wordOf: (pixel: number) => number,
  idleShare = 1,
): number {
  const { fullMilliamps, idleMilliamps } = driver.load;
  let milliamps = idleShare * idleMilliamps;
  for (const pixel of pixels) {
    const word = wordOf(pixel);
    if (word === NONE) continue;
    const [red, green, blue] = driver.decode(word);
    milliamps += (red * fullMilliamps[0] + green * fullMilliamps[1] + blue * fullMilliamps[2]) / 255;
  }
  return Math.round(milliamps * 1000) / 1000;
}
