/** A surface's light as dashboards, previews and reads show it. */
import { NONE } from "../engine/gap";
import type { Lane } from "../engine/lane";
import { BLACK, toHex } from "../light/colour";
import type { Pixels } from "../light/target";
import type { StripSurface } from "./strip-surface";
import { firstPixel, highest, type Selection, somePixel } from "./surface";

export interface LightState {
  /** Whether any pixel is switched on. On a strip with `onColor`, a black pixel counts as off. */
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
  /** Whether any strip is scaled down to its `limitMilliamps`. */
  readonly limited: boolean;
}

function levelOf({ look }: StripSurface, pixel: number): number {
  const { on, levels } = look.dimmers[pixel];
  return on && !look.awaitsColour(pixel) ? Math.max(...levels) : 0;
}

export function describeLight(selection: Selection): LightState {
  const sample = firstPixel(selection, ({ look }, pixel) => !look.isBlack(pixel));
  const colour = sample?.strip.look.colourOf(sample.pixel) ?? BLACK;
  const level = highest(selection, levelOf);
  const differs = (strip: StripSurface, pixel: number) =>
    levelOf(strip, pixel) !== level ||
    colour.some((value, c) => value !== strip.look.colours.target[3 * pixel + c]);
  return {
    on: level > 0,
    // Never rounded down to 0, which would switch the light off if it were sent back.
    brightness: level > 0 ? Math.max(1, Math.round(level * 10_000)) / 100 : 0,
    color: toHex(colour),
    mixed: somePixel(selection, differs),
  };
}

/** Whether any of these pixels can be driven now. */
export function canBeDriven({ parts }: Selection): boolean {
  return parts.some(({ strip: { lane }, pixels }) => {
    const isOnline = lane.engine.connection.state === "online";
    return isOnline && pixels.some((pixel) => !lane.fault || pixel < lane.gap.reach);
  });
}

export function lastSent({ gap, driver }: Lane, pixels: Pixels): Uint8Array {
  const picture = new Uint8ClampedArray(3 * pixels.length);
  pixels.forEach((pixel, i) => {
    if (gap.shown[pixel] !== NONE) picture.set(driver.decode(gap.shown[pixel]), 3 * i);
  });
  return new Uint8Array(picture.buffer);
}

/** The draw of the light last sent. */
export function estimateSent({ parts }: Selection): Estimate {
  return total(
    parts.map(({ strip: { lane }, pixels }) => {
      const wordOf = (pixel: number) => (pixel < lane.gap.reach ? lane.gap.shown[pixel] : NONE);
      return { milliamps: milliampsOf(lane, pixels, wordOf), limited: lane.light.canvas.limited };
    }),
  );
}

/** The draw of the base light once it has been sent and its fades have ended. */
export function estimateAtRest({ parts }: Selection): Estimate {
  return total(
    parts.map(({ strip: { lane }, pixels }) => {
      const canvas = lane.light.stillLook(lane.count, lane.driver.load);
      const wordOf = (pixel: number) => lane.wordOf(canvas, pixel);
      return { milliamps: milliampsOf(lane, pixels, wordOf), limited: canvas.limited };
    }),
  );
}

function total(estimates: readonly Estimate[]): Estimate {
  const milliamps = estimates.reduce((sum, each) => sum + each.milliamps, 0);
  return {
    milliamps: Math.round(milliamps * 1000) / 1000,
    limited: estimates.some(({ limited }) => limited),
  };
}

/** With these pixels' share of what the strip draws in the dark. */
function milliampsOf({ driver, count }: Lane, pixels: Pixels, wordOf: (pixel: number) => number): number {
  const { fullMilliamps, idleMilliamps } = driver.load;
  let milliamps = (pixels.length / count) * idleMilliamps;
  for (const pixel of pixels) {
    const word = wordOf(pixel);
    if (word === NONE) continue;
    const [red, green, blue] = driver.decode(word);
    milliamps += (red * fullMilliamps[0] + green * fullMilliamps[1] + blue * fullMilliamps[2]) / 255;
  }
  return milliamps;
}
