import { BaseLayers } from "./base-layers";
import { Canvas, type Load } from "./canvas";
import type { Rgb } from "./colour";
import { type Dimmer, gainOf, lightnessToGain } from "./dimming";
import type { Layer } from "./layer";
import { Look } from "./look";
import type { OutputSettings } from "./settings";
import { isLongRun, type Pixels } from "./target";
import { Temperatures } from "./temperatures";
import { TrueColour } from "./true-colour";

/** What goes on while a strip closes, because its successor will take it up. */
export interface Keeping {
  readonly layers: boolean;
  readonly fades: boolean;
}

/** What a strip should show: its look, the layers over it, gamma and the power limit. */
export class Light {
  readonly look: Look;
  readonly temperatures: Temperatures;
  readonly canvas: Canvas;
  readonly baseLayers: BaseLayers;
  /** Only on a strip with `primaries`. */
  readonly trueColour?: TrueColour;
  /** True once the strip is closing. */
  atRest = false;
  private stack: readonly Layer[] = [];
  private cover?: { layers: readonly Layer[]; pixels: Uint8Array };
  /** For a layer that cannot be drawn straight onto the canvas. */
  private scratch?: Float32Array;

  constructor(
    capacity: number,
    readonly settings: OutputSettings,
  ) {
    this.look = new Look(capacity, settings);
    this.baseLayers = new BaseLayers(this.look);
    const { tints } = this.look;
    if (tints && settings.primaries)
      this.trueColour = new TrueColour(tints, settings.primaries, settings.gamma);
    this.temperatures = new Temperatures(this.look);
    this.canvas = new Canvas(capacity);
  }

  /** The layers that run at this time, lowest first. */
  layersAt(nowMs: number): readonly Layer[] {
    for (const layer of this.stack) {
      if (layer.endsAtMs > nowMs) continue;
      this.removeLayer(layer);
      layer.expired();
    }
    return this.stack;
  }

  /** 1 for each pixel that a layer covers at this time. The canvas tells only of the last frame that was drawn. */
  coverAt(nowMs: number): Uint8Array {
    const layers = this.layersAt(nowMs);
    if (this.cover?.layers !== layers) {
      this.cover = { layers, pixels: new Uint8Array(this.look.asked.length) };
      for (const layer of layers)
        if (!layer.paintsBase) for (const pixel of layer.pixels) this.cover.pixels[pixel] = 1;
    }
    return this.cover.pixels;
  }

  /** Lets the layers that paint the base light do so, and tells whether that changed it. */
  followBaseLayers(nowMs: number, count: number): boolean {
    return this.baseLayers.follow(this.stack, nowMs, count);
  }

  dumpBaseLayers(): unknown {
    return this.baseLayers.dump(this.stack);
  }

  /** Adds a layer, or takes note that one has other pixels. */
  addLayer(layer: Layer): void {
    this.stack = [...new Set(this.stack).add(layer)].sort(
      (a, b) => a.priority - b.priority || a.order - b.order,
    );
  }

  removeLayer(layer: Layer): void {
    this.stack = this.stack.filter((other) => other !== layer);
  }

  comeToRest({ layers, fades }: Keeping): void {
    this.atRest = true;
    this.stack = this.stack.filter((layer) => layers && layer.kept);
    if (!fades) this.look.finishFades();
  }

  /** Draws the first `count` pixels on the canvas, and returns when they next change. */
  render(nowMs: number, count: number, load: Load): number {
    const { look, canvas } = this;
    const { gain } = canvas;
    const coloursMove = look.colours.sample(nowMs, canvas.colour);
    const tintsMove = this.trueColour?.drawBase(nowMs, canvas.colour);
    const levelsMove = look.levels.sample(nowMs, gain);
    for (let pixel = 0; look.hasCurves && pixel < count; pixel++) {
      if (look.dimmers[pixel].curve === "linear") continue;
      for (let i = 3 * pixel; i < 3 * pixel + 3; i++) gain[i] = lightnessToGain(gain[i]);
    }
    canvas.covered.fill(0);

    let changesAtMs = coloursMove || tintsMove || levelsMove ? nowMs : this.baseLayers.changesAtMs;
    // From the top down, so that a hidden layer is not drawn and asks for no frames.
    for (const layer of this.layersAt(nowMs).toReversed()) {
      if (layer.paintsBase) continue;
      changesAtMs = Math.min(changesAtMs, layer.endsAtMs, this.drawLayer(layer, nowMs, count));
    }
    canvas.applyGamma(this.settings.gamma, count);
    canvas.applyLimit(this.settings.limitMilliamps, load, count);
    return changesAtMs;
  }

  /** A frame drawn outside the live picture: these colours, under these dimmers or at full brightness. */
  still(rgb: ArrayLike<number>, load: Load, dimmers: readonly Dimmer[] = []): Canvas {
    const count = rgb.length / 3;
    const canvas = new Canvas(count);
    canvas.colour.set(rgb);
    dimmers.slice(0, count).forEach((dimmer, pixel) => canvas.gain.set(gainOf(dimmer), 3 * pixel));
    canvas.applyGamma(this.settings.gamma, count);
    canvas.applyLimit(this.settings.limitMilliamps, load, count);
    return canvas;
  }

  /** The base light once its fades have ended. */
  stillLook(count: number, load: Load): Canvas {
    const rgb = this.trueColour?.atRest(count) ?? this.look.colours.target.subarray(0, 3 * count);
    return this.still(rgb, load, this.look.dimmers);
  }

  /** The colour that gamma turns into this output. */
  colourFor(output: Rgb): Uint8Array {
    return Uint8Array.from(output, (value) =>
      Math.round(255 * Math.min(1, value / 255) ** (1 / this.settings.gamma)),
    );
  }

  private drawLayer(layer: Layer, nowMs: number, count: number): number {
    const { colour, gain, covered } = this.canvas;
    const { asked } = this.look;
    const { ignoreDimmer, neverDarkens, pixels: named } = layer;
    const exists = (pixel: number) => pixel < count;
    const pixels = count === covered.length || named.every(exists) ? named : named.filter(exists);
    if (pixels.every((pixel) => covered[pixel])) return Infinity;

    const first = pixels[0];
    const end = first + pixels.length;
    // What a layer has lit must go dark after it, even where no colour was ever set: hence `asked`.
    if (!neverDarkens && isLongRun(pixels) && !covered.subarray(first, end).includes(1)) {
      covered.fill(1, first, end);
      asked.fill(1, first, end);
      if (ignoreDimmer) gain.fill(1, 3 * first, 3 * end);
      return this.drawInto(colour.subarray(3 * first, 3 * end), layer, pixels, nowMs);
    }

    const rgb = (this.scratch ??= new Float32Array(colour.length)).subarray(0, 3 * pixels.length);
    const changesAtMs = this.drawInto(rgb, layer, pixels, nowMs);
    if (neverDarkens) this.raiseToBase(rgb, pixels, ignoreDimmer);
    for (let i = 0; i < pixels.length; i++) {
      if (covered[pixels[i]]) continue;
      covered[pixels[i]] = 1;
      asked[pixels[i]] = 1;
      for (let channel = 0, at = 3 * pixels[i]; channel < 3; channel++, at++) {
        colour[at] = rgb[3 * i + channel];
        if (ignoreDimmer) gain[at] = 1;
      }
    }
    return changesAtMs;
  }

  private raiseToBase(rgb: Float32Array, pixels: Pixels, ignoreDimmer: boolean): void {
    const { colour, gain } = this.canvas;
    for (let i = 0; i < rgb.length; i++) {
      const at = 3 * pixels[Math.floor(i / 3)] + (i % 3);
      // Where the gain is about to be dropped, the colour must carry it, and gamma is yet to come.
      const share = ignoreDimmer ? gain[at] ** (1 / this.settings.gamma) : 1;
      rgb[i] = Math.max(rgb[i], colour[at] * share);
    }
  }

  private drawInto(rgb: Float32Array, layer: Layer, pixels: Pixels, nowMs: number): number {
    rgb.fill(0);
    return this.trueColour?.drawLayer(layer, nowMs, rgb, pixels) ?? layer.draw(nowMs, rgb);
  }
}
