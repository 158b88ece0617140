import { BLACK, type Rgb } from "./colour";
import { convert, type Dimmer, type DimmerChange, FULL } from "./dimming";
import type { Frame } from "./frame";
import type { Pixels } from "./target";
import { Track } from "./track";

/** A strip's base light: the colour and the dimmer of every pixel, below any effect. */
export class Look {
  readonly colours: Track;
  /** Each dimmer's present level on its own curve, so that a perceptual fade looks even. */
  readonly levels: Track;
  readonly dimmers: Dimmer[];
  /** 1 once anyone has said what the pixel should show. Until then it is left alone. */
  readonly asked: Uint8Array;

  /** Counts the times that lit pixels were switched off or painted black. One that is fading out is still lit. */
  blackouts = 0;

  constructor(capacity: number) {
    this.colours = new Track(capacity, 0);
    this.levels = new Track(capacity, 1);
    this.dimmers = new Array<Dimmer>(capacity).fill(FULL);
    this.asked = new Uint8Array(capacity);
  }

  /** When the last fade ends. */
  get movingUntilMs(): number {
    return Math.max(this.colours.movingUntilMs, this.levels.movingUntilMs);
  }

  colourOf(pixel: number): Rgb {
    const { target } = this.colours;
    return [target[3 * pixel], target[3 * pixel + 1], target[3 * pixel + 2]];
  }

  isBlack(pixel: number): boolean {
    const { target } = this.colours;
    return target[3 * pixel] + target[3 * pixel + 1] + target[3 * pixel + 2] === 0;
  }

  paint({ pixels, rgb }: Frame, nowMs: number, fadeMs: number): void {
    const isLit = (pixel: number) => !this.isBlack(pixel) || this.colours.isFading(pixel, nowMs);
    if (rgb.every((value) => value === 0) && pixels.some(isLit)) this.blackouts++;
    for (let i = 0; i < pixels.length; i++) {
      this.colours.set(pixels[i], rgb, 3 * i, nowMs, fadeMs);
      this.asked[pixels[i]] = 1;
    }
  }

  dim(change: DimmerChange, pixels: Pixels, nowMs: number, fadeMs: number): void {
    // Neighbours mostly share one Dimmer object, and go on sharing the next.
    let present: Dimmer | undefined;
    let next = FULL;
    for (const pixel of pixels) {
      if (this.dimmers[pixel] !== present) next = change((present = this.dimmers[pixel]));
      this.setDimmer(pixel, next, nowMs, fadeMs);
    }
  }

  setDimmer(pixel: number, next: Dimmer, nowMs: number, fadeMs: number): void {
    const { on, curve } = this.dimmers[pixel];
    if (!next.on && (on || this.levels.isFading(pixel, nowMs))) this.blackouts++;
    if (curve !== next.curve) {
      const sameLight = [0, 1, 2].map((c) =>
        convert(this.levels.valueAt(pixel, c, nowMs), curve, next.curve),
      );
      this.levels.set(pixel, sameLight, 0, nowMs, 0);
    }
    this.levels.set(pixel, next.on ? next.levels : BLACK, 0, nowMs, fadeMs);
    this.dimmers[pixel] = next;
    // A level alone invents no colour, but "off" is clear even where none is known.
    if (!next.on || !this.isBlack(pixel)) this.asked[pixel] = 1;
  }

  finishFades(): void {
    this.colours.finishFades();
    this.levels.finishFades();
  }
}
