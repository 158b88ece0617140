import type { Pixels } from "./target";
import type { Ink } from "./tints";

/** Something that covers the base light on some pixels of one strip, for some time. */
export interface Layer {
  /** What users know it as: an effect's name, for instance. */
  readonly effect: string;
  readonly pixels: Pixels;
  /** Higher covers lower. */
  readonly priority: number;
  /** Among equal priorities, higher covers lower. The layers that make one picture across strips share it, and no others. */
  readonly order: number;
  readonly ignoreDimmer: boolean;
  /** Whether each channel shows no less than the base light gives it. */
  readonly neverDarkens?: boolean;
  /** Whether it sets the colours of the base light, and covers nothing. */
  readonly paintsBase?: boolean;
  /** Whether it stays while its strip closes for a deploy. */
  readonly kept: boolean;
  /** Infinity for a layer that runs until it is stopped. */
  readonly endsAtMs: number;
  /**
   * Fills `rgb`, which arrives black, with three values (0-255) for each pixel that the strip has of `pixels`.
   * Returns when the picture next changes: `nowMs` while it moves, Infinity when it is still.
   */
  draw(nowMs: number, rgb: Float32Array, ink?: Ink): number;
  /** Called when its time is over, and it has left the light. */
  expired(): void;
}
