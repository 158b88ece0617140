import type { Rgb } from "./colour";

/** What a strip draws from its supply. */
export interface Load {
  /** One pixel's red, green and blue at 255. */
  readonly fullMilliamps: Rgb;
  /** The whole strip, dark. */
  readonly idleMilliamps: number;
}

/** Keeps 178.5 from rounding down because a Float32 holds 0.7 as 0.69999999. */
const FLOAT_SLACK = 1e-4;

/** By gamma, of which a site has few. */
const gammaTables = new Map<number, Float32Array>();

/** What gamma makes of each whole value. Most values are whole, and a power costs far more than a look-up. */
function gammaTable(gamma: number): Float32Array {
  const table =
    gammaTables.get(gamma) ?? Float32Array.from({ length: 256 }, (_, i) => 255 * (i / 255) ** gamma);
  gammaTables.set(gamma, table);
  return table;
}

/**
 * One rendered frame. A channel's light is colour x gain. They are kept apart for hardware
 * that can apply a gain without losing the colour's resolution.
 */
export class Canvas {
  /** Three a pixel, 0-255. */
  readonly colour: Float32Array;
  /** Three a pixel, 0-1. */
  readonly gain: Float32Array;
  /** 1 where a layer covers the base light. */
  readonly covered: Uint8Array;
  /** Whether the frame was scaled down to the supply's budget. */
  limited = false;
  /** Whether the budget has room to round every faint pixel up to one step. */
  hasHeadroom = true;
  /** Without headroom: the pixels that are lit, and that `steps` has rounded to black. */
  readonly faint: number[] = [];

  constructor(capacity: number) {
    this.colour = new Float32Array(3 * capacity);
    this.gain = new Float32Array(3 * capacity).fill(1);
    this.covered = new Uint8Array(capacity);
  }

  /**
   * Value `index` in whole device steps. A limited frame rounds down, or it could pass the budget again.
   * The brightest channel of a lit pixel gets at least one step, so that light which is on never looks off.
   * `isAlone` is for a channel that is all that its pixel shows, and so counts as the brightest.
   */
  steps(index: number, stepsPerUnit = 1, isAlone = false): number {
    const light = this.colour[index] * this.gain[index];
    // Light is never negative, so this rounds down. It runs for every channel, and Math.floor costs more.
    const steps = (light * stepsPerUnit + (this.limited ? 0 : 0.5) + FLOAT_SLACK) | 0;
    return steps > 0 || light === 0 ? steps : this.leastSteps(index, isAlone);
  }

  /** A pixel's three `steps` as 0xRRGGBB. */
  packed(pixel: number): number {
    return (this.steps(3 * pixel) << 16) | (this.steps(3 * pixel + 1) << 8) | this.steps(3 * pixel + 2);
  }

  /** `packed` for the first `count` pixels, in a fraction of the time. */
  packAll(count: number, words: Float64Array): void {
    const { colour, gain } = this;
    const rounding = this.limited ? 0 : 0.5;
    for (let pixel = 0, i = 0; pixel < count; pixel++, i += 3) {
      const red = colour[i] * gain[i];
      const green = colour[i + 1] * gain[i + 1];
      const blue = colour[i + 2] * gain[i + 2];
      const word =
        ((red + rounding + FLOAT_SLACK) << 16) |
        ((green + rounding + FLOAT_SLACK) << 8) |
        (blue + rounding + FLOAT_SLACK);
      // Only a lit pixel that has rounded to black can be owed a step.
      words[pixel] = word === 0 && red + green + blue > 0 ? this.packed(pixel) : word;
    }
  }

  applyGamma(gamma: number, count: number): void {
    if (gamma === 1) return;
    const { colour } = this;
    const ofWhole = gammaTable(gamma);
    for (let i = 0; i < 3 * count; i++) {
      const whole = colour[i] & 0xff;
      // The same power as in the table, in half the time of `**`.
      colour[i] = whole === colour[i] ? ofWhole[whole] : 255 * Math.exp(gamma * Math.log(colour[i] / 255));
    }
  }

  /** Scales every pixel alike, so that the picture keeps its colours. */
  applyLimit(budgetMilliamps: number, load: Load, count: number): void {
    this.limited = false;
    if (budgetMilliamps === Infinity) return;
    this.faint.length = 0;

    const { colour, gain } = this;
    const [red, green, blue] = load.fullMilliamps;
    let milliamps = 0;
    for (let i = 0; i < 3 * count; i += 3) {
      milliamps += (colour[i] / 255) * gain[i] * red;
      milliamps += (colour[i + 1] / 255) * gain[i + 1] * green;
      milliamps += (colour[i + 2] / 255) * gain[i + 2] * blue;
    }
    const available = Math.max(0, budgetMilliamps - load.idleMilliamps);
    this.hasHeadroom = milliamps + (count * (red + green + blue)) / 255 <= available;
    if (milliamps <= available) return;

    this.limited = true;
    const share = available / milliamps;
    for (let i = 0; i < 3 * count; i++) gain[i] *= share;
  }

  private leastSteps(index: number, isAlone: boolean): number {
    const { colour, gain } = this;
    const light = colour[index] * gain[index];
    const pixel = Math.floor(index / 3);
    // The tails of an effect die away: what would be black at full brightness stays black.
    if (this.covered[pixel] && colour[index] < 0.5) return 0;
    for (let i = 3 * pixel; !isAlone && i < 3 * pixel + 3; i++) if (colour[i] * gain[i] > light) return 0;
    if (this.hasHeadroom) return 1;
    if (this.faint.at(-1) !== pixel) this.faint.push(pixel);
    return 0;
  }
}
