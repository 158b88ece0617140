import { BLACK, mapRgb, type Rgb } from "./colour";
import { convert, type Curve, type Dimmer, type DimmerChange, FULL, switched } from "./dimming";
import type { Frame } from "./frame";
import type { OutputSettings } from "./settings";
import { isLongRun, type Pixels } from "./target";
import { type Tint, Tints } from "./tints";
import { Track } from "./track";

/** A strip's base light: the colour and the dimmer of every pixel, below any effect. */
export class Look {
  readonly colours: Track;
  /** Each dimmer's present level on its own curve, so that a perceptual fade looks even. */
  readonly levels: Track;
  readonly dimmers: Dimmer[];
  /** 1 once anyone has said what the pixel should show. Until then it is left alone. */
  readonly asked: Uint8Array;
  /** Only on a strip with `primaries`. */
  readonly tints?: Tints;
  readonly minLevel: number;
  readonly onColour?: Rgb;
  /** Once a layer has painted the base light: the pixels that were given a colour since they were last switched off. */
  chosen?: Set<number>;
  /** Those that left `chosen` when they were last switched off. They return if that fade is cut short. */
  private readonly wereChosen = new Set<number>();

  /** False until a dimmer has been given another curve than the linear one, so that frames need not look for any. */
  hasCurves = false;
  /** Counts the times that lit pixels were switched off or painted black. One that is fading out is still lit. */
  blackouts = 0;
  /** Counts the times that a pixel was given a level, even the one that it had. Switching and lowering give none. */
  levelsGiven = 0;

  constructor(capacity: number, { minLevel = 0, onColour, primaries }: Partial<OutputSettings> = {}) {
    this.colours = new Track(capacity, 0);
    this.levels = new Track(capacity, 1);
    this.dimmers = new Array<Dimmer>(capacity).fill(FULL);
    this.asked = new Uint8Array(capacity);
    this.tints = primaries && new Tints(capacity);
    this.minLevel = minLevel;
    this.onColour = onColour;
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

  /** Whether "on" would give the pixel a colour. Until then it counts as off. */
  awaitsColour(pixel: number): boolean {
    return this.onColour !== undefined && this.isBlack(pixel);
  }

  /** Leaves out the pixels that are on and still fading to their level, which "on" must not hurry. */
  exceptFadingOn(pixels: Pixels, nowMs: number): Pixels {
    if (nowMs >= this.levels.movingUntilMs) return pixels;
    return pixels.filter((pixel) => !this.isFadingOn(pixel, nowMs));
  }

  isFadingOn(pixel: number, nowMs: number): boolean {
    const { on, usual } = this.dimmers[pixel];
    return on && !usual && this.levels.isMoving(pixel, nowMs);
  }

  paint(frame: Frame, nowMs: number, fadeMs: number): void {
    const { pixels, rgb } = frame;
    const { colours, asked, chosen } = this;
    const isLit = (pixel: number) => !this.isBlack(pixel) || this.colours.isMoving(pixel, nowMs);
    if (rgb.every((value) => value === 0) && pixels.some(isLit)) this.blackouts++;
    if (fadeMs === 0 && isLongRun(pixels)) {
      colours.jump(pixels[0], rgb);
      asked.fill(1, pixels[0], pixels[0] + pixels.length);
    } else {
      for (let i = 0; i < pixels.length; i++) {
        colours.set(pixels[i], rgb, 3 * i, nowMs, fadeMs);
        asked[pixels[i]] = 1;
      }
    }
    this.tints?.paint(frame, nowMs, fadeMs);
    if (chosen) for (const pixel of pixels) chosen.add(pixel);
  }

  /** For a colour that no message chose. */
  setColour(
    pixel: number,
    rgb: ArrayLike<number>,
    tint: Tint | undefined,
    nowMs: number,
    fadeMs: number,
  ): void {
    this.colours.set(pixel, rgb, 0, nowMs, fadeMs);
    this.tints?.set(pixel, tint, rgb, 0, nowMs, fadeMs);
    this.asked[pixel] = 1;
  }

  /** Jumps to the colour that shows now, with each channel multiplied by its factor. */
  scaleColour(pixel: number, factors: Rgb, nowMs: number): void {
    const scale = (track: Track, factorOf: (channel: number) => number) => {
      const values = mapRgb(track.valuesAt(pixel, nowMs), (value, c) => value * factorOf(c));
      track.set(pixel, values, 0, nowMs, 0);
    };
    scale(this.colours, (c) => factors[c]);
    if (!this.tints) return;
    scale(this.tints.plain, (c) => factors[c]);
    scale(this.tints.packed, () => Math.max(...factors));
  }

  /** Switches off a pixel that is dark already. */
  holdOff(pixel: number, nowMs: number): void {
    this.levels.set(pixel, BLACK, 0, nowMs, 0);
    this.dimmers[pixel] = switched(this.dimmers[pixel], false);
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
    const present = this.dimmers[pixel];
    const { on, curve } = present;
    if (next.on && !next.usual && next.levels !== (present.usual ?? present).levels) this.levelsGiven++;
    if (!next.on && (on || this.levels.isMoving(pixel, nowMs))) this.blackouts++;
    if (this.chosen && on !== next.on) this.followSwitch(this.chosen, pixel, next.on, nowMs);
    if (curve !== next.curve) {
      this.hasCurves = true;
      this.changeCurve(pixel, curve, next.curve, nowMs);
    }
    this.levels.set(pixel, next.on ? next.levels : BLACK, 0, nowMs, fadeMs);
    this.dimmers[pixel] = next;
    // A level alone invents no colour, but "off" is clear even where none is known.
    if (!next.on || !this.isBlack(pixel)) this.asked[pixel] = 1;
  }

  finishFades(): void {
    this.colours.finishFades();
    this.levels.finishFades();
    this.tints?.plain.finishFades();
    this.tints?.packed.finishFades();
  }

  private followSwitch(chosen: Set<number>, pixel: number, on: boolean, nowMs: number): void {
    if (!on) {
      if (chosen.delete(pixel)) this.wereChosen.add(pixel);
    } else if (this.wereChosen.delete(pixel) && this.levels.isMoving(pixel, nowMs)) chosen.add(pixel);
  }

  private changeCurve(pixel: number, from: Curve, to: Curve, nowMs: number): void {
    const sameLight = mapRgb(this.levels.valuesAt(pixel, nowMs), (level) => convert(level, from, to));
    this.levels.set(pixel, sameLight, 0, nowMs, 0);
  }
}
