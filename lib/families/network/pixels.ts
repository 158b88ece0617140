/** A word is 0xRRGGBB. The order of the channels, and white, are seen to as it is written into a packet. */
import type { Rgb } from "../../light/colour";
import type { Stretch } from "./layout";

export interface PixelFormat {
  /** Where red, green, blue and any white stand among a pixel's channels. */
  readonly order: readonly number[];
  readonly useWhite: boolean;
}

export function fromWord(word: number): Rgb {
  return [word >> 16, (word >> 8) & 0xff, word & 0xff];
}

/** Writes a stretch's words into its channels. A pixel that nobody has asked for keeps what it has. */
export function writePixels(
  words: ArrayLike<number>,
  { firstPixel, count }: Stretch,
  channels: Uint8Array,
  { order, useWhite }: PixelFormat,
): void {
  const [redAt, greenAt, blueAt, whiteAt] = order;
  const end = firstPixel + count;
  // A loop for each width: this runs for every pixel of every frame.
  if (order.length === 3) {
    for (let pixel = firstPixel, at = 0; pixel < end; pixel++, at += 3) {
      const word = words[pixel] | 0;
      if (word < 0) continue;
      channels[at + redAt] = word >> 16;
      channels[at + greenAt] = word >> 8;
      channels[at + blueAt] = word;
    }
    return;
  }
  for (let pixel = firstPixel, at = 0; pixel < end; pixel++, at += 4) {
    const word = words[pixel] | 0;
    if (word < 0) continue;
    const red = word >> 16;
    const green = (word >> 8) & 0xff;
    const blue = word & 0xff;
    const white = useWhite ? Math.min(red, green, blue) : 0;
    channels[at + redAt] = red - white;
    channels[at + greenAt] = green - white;
    channels[at + blueAt] = blue - white;
    channels[at + whiteAt] = white;
  }
}
