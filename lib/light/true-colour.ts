import { chromaticityOf, xyToRgb } from "./chromaticity";
import { BLACK, mapRgb, type Rgb } from "./colour";
import type { Layer } from "./layer";
import { mix, type Mixer, mixerOf, type Primaries } from "./primaries";
import type { Pixels } from "./target";
import { plainInk, tintInk, type Tints, unpackXy } from "./tints";

/** Each measured pixel's primaries. It must give the same object for as long as they stay the same. */
export type Measurements = () => ReadonlyMap<number, Primaries>;

/** Turns tints into the colours that give them on one strip's LEDs, once gamma has been applied. */
export class TrueColour {
  measurements?: Measurements;
  private readonly common?: Mixer;
  private measured?: { from: ReadonlyMap<number, Primaries>; mixers: Map<number, Mixer> };
  private readonly packed: Float32Array;

  constructor(
    private readonly tints: Tints,
    primaries: Primaries | "measured",
    private readonly gamma: number,
  ) {
    if (primaries !== "measured") this.common = mixerOf(primaries);
    this.packed = new Float32Array(tints.packed.target.length);
  }

  /** Fills `rgb` with the base light's colours at this time, from pixel 0. */
  drawBase(nowMs: number, rgb: Float32Array): boolean {
    const plainMoves = this.tints.plain.sample(nowMs, rgb);
    const tintsMove = this.tints.packed.sample(nowMs, this.packed);
    this.addTints(rgb, this.packed);
    return plainMoves || tintsMove;
  }

  /** The colours of the first `count` pixels once their fades have ended. */
  atRest(count: number): Float32Array {
    const rgb = this.tints.plain.target.slice(0, 3 * count);
    this.addTints(rgb, this.tints.packed.target);
    return rgb;
  }

  /** As `layer.draw`. A layer that has tints is drawn twice. */
  drawLayer(layer: Layer, nowMs: number, rgb: Float32Array, pixels: Pixels): number {
    let hasTints = false;
    const changesAtMs = layer.draw(nowMs, rgb, (colour) => {
      hasTints ||= chromaticityOf(colour) !== undefined;
      return plainInk(colour);
    });
    if (hasTints) {
      const packed = this.packed.subarray(0, rgb.length).fill(0);
      layer.draw(nowMs, packed, tintInk);
      this.addTints(rgb, packed, pixels);
    }
    return changesAtMs;
  }

  private addTints(rgb: Float32Array, packed: Float32Array, pixels?: Pixels): void {
    const mixers = this.measuredMixers();
    // Neighbours mostly have one tint, which is then solved once.
    let solved = { u: NaN, height: NaN, mixer: this.common, colour: BLACK };
    for (let i = 0, at = 0; at < rgb.length; i++, at += 3) {
      const amount = packed[at];
      if (amount <= 0) continue;
      const mixer = this.common ?? mixers?.get(pixels ? pixels[i] : i);
      const u = packed[at + 1] / amount;
      const height = packed[at + 2] / amount;
      if (mixer !== solved.mixer || !(Math.abs(u - solved.u) + Math.abs(height - solved.height) < 1e-6))
        solved = { u, height, mixer, colour: this.solve(mixer, packed, at) };
      for (let c = 0; c < 3; c++) rgb[at + c] = Math.min(255, rgb[at + c] + amount * solved.colour[c]);
    }
  }

  /** A pixel that has not been measured gets what a strip without primaries would. */
  private solve(mixer: Mixer | undefined, packed: Float32Array, at: number): Rgb {
    const { x, y } = unpackXy(packed, at);
    if (!mixer) return mapRgb(xyToRgb(x, y), (value) => value / 255);
    return mapRgb(mix(mixer, x, y), (output) => output ** (1 / this.gamma));
  }

  private measuredMixers(): ReadonlyMap<number, Mixer> | undefined {
    const from = this.common ? undefined : this.measurements?.();
    if (from && from !== this.measured?.from)
      this.measured = { from, mixers: new Map(Array.from(from, ([pixel, each]) => [pixel, mixerOf(each)])) };
    return this.measured?.mixers;
  }
}
