import { isDeepStrictEqual } from "node:util";
import { isRecord, optional, parseInteger, refuse } from "../core/values";
import { xyToKelvin } from "./chromaticity";
import type { Layer } from "./layer";
import type { Look } from "./look";
import { parseRuns, toRuns } from "./runs";
import type { Pixels } from "./target";
import { plainInk, type Tint, tintInk, unpackTint } from "./tints";

interface Stored {
  readonly order: number;
  readonly pixels: Pixels;
}

/**
 * Lets layers set the base light's colours in place of covering them. They never light anything: dimmers and black
 * pixels stay as they are. A pixel that is given another colour keeps that until it is switched off.
 */
export class BaseLayers {
  /** When the colours next change. */
  changesAtMs = Infinity;
  /** Of the newest layer so far. A newer one takes all its pixels, whatever colours they were given. */
  private order = -Infinity;
  /** The colour that each layer last gave, and what that stands for. */
  private painted: { colour: Uint8Array; tint?: Tint }[] = [];

  constructor(private readonly look: Look) {}

  /** Takes every layer of the strip, lowest first. Returns whether any colour changed. */
  follow(stack: readonly Layer[], nowMs: number, count: number): boolean {
    const { look } = this;
    this.changesAtMs = Infinity;
    if (!stack.some(paintsBase)) return false;

    const layers = stack.filter(paintsBase).reverse();
    const chosen = (look.chosen ??= new Set());
    for (const { order, pixels } of layers)
      if (order > this.order) for (const pixel of pixels) chosen.delete(pixel);
    this.order = Math.max(this.order, ...layers.map(({ order }) => order));

    this.painted = [];
    const taken = new Set(chosen);
    return layers.map((layer) => this.paint(layer, taken, nowMs, count)).includes(true);
  }

  /** The colour temperature of a pixel that has a layer's white. */
  kelvinOf(pixel: number): number | undefined {
    const shown = this.look.colourOf(pixel);
    const tint = this.painted.find(({ colour }) => colour.every((value, c) => value === shown[c]))?.tint;
    return tint && !tint.rest && !this.look.chosen?.has(pixel) ? xyToKelvin(tint) : undefined;
  }

  dump(stack: readonly Layer[]): unknown {
    if (!stack.some(paintsBase) || this.order === -Infinity) return undefined;
    return { order: this.order, pixels: toRuns([...(this.look.chosen ?? [])].sort((a, b) => a - b)) };
  }

  restore({ order, pixels }: Stored): void {
    this.order = order;
    this.look.chosen = new Set(pixels);
  }

  private paint(layer: Layer, taken: Set<number>, nowMs: number, count: number): boolean {
    const { look } = this;
    const pixels = layer.pixels.filter((pixel) => pixel < count);
    if (pixels.length === 0) return false;
    // Only `daylight` paints the base light, and all its pixels are alike.
    const [rgb, plain, packed] = [undefined, plainInk, tintInk].map((ink) => {
      const drawn = new Float32Array(3 * pixels.length);
      this.changesAtMs = Math.min(this.changesAtMs, layer.endsAtMs, layer.draw(nowMs, drawn, ink));
      return drawn.subarray(0, 3);
    });
    const colour = Uint8Array.from(rgb, Math.round);
    // Black would switch the light off for good, as black pixels are left alone.
    if (colour.every((value) => value === 0)) return false;
    const meant = unpackTint(packed, plain, 0);
    const tint = look.tints && meant;
    this.painted.push({ colour, tint: meant });

    let changed = false;
    for (const pixel of pixels) {
      if (taken.has(pixel)) continue;
      taken.add(pixel);
      const fadesOut = !look.dimmers[pixel].on && look.levels.isMoving(pixel, nowMs);
      if (look.isBlack(pixel) || fadesOut) continue;
      const hasColour = colour.every((value, c) => value === look.colours.target[3 * pixel + c]);
      if (hasColour && isDeepStrictEqual(tint, look.tints?.of(pixel))) continue;
      look.setColour(pixel, colour, tint, nowMs, 0);
      changed = true;
    }
    return changed;
  }
}

function paintsBase(layer: Layer): boolean {
  return layer.paintsBase === true;
}

export function parseBaseLayers(stored: unknown): Stored {
  if (!isRecord(stored)) throw refuse("the section", "order and pixels", stored);
  return {
    order: parseInteger(stored.order, "order", { min: 0, max: Number.MAX_SAFE_INTEGER }),
    pixels: optional(stored.pixels, parseRuns) ?? [],
  };
}
