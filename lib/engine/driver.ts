/** What the engine needs of hardware: a bus for each interface, and a driver for each strip. */
import type { Canvas, Load } from "../light/canvas";
import type { Rgb } from "../light/colour";
import type { Line } from "./line";

export interface Bus {
  /** Upkeep of the bus as a whole. */
  readonly chores?: readonly Chore[];
  /** For a bus that sends whole frames: the time from one to the next. Moving light is drawn no more often. */
  readonly frameMs?: number;
  /** Opens the link on this line, and makes it ready for commands. */
  connect(line: Line): Promise<void>;
  /** Resolves when the next commands may be written, for a bus that knows better than `line.room()`. */
  room?(): Promise<void>;
}

export interface Driver {
  readonly load: Load;
  /** Set-up, recovery and watchdog of this strip. */
  readonly chore?: Chore;
  /** True while the strip waits for its chore. It takes neither light nor jobs, and other strips carry on. */
  readonly paused?: boolean;

  /** A pixel of the canvas as one whole number that says all the device must be told, or NONE to leave it alone. */
  encode(canvas: Canvas, pixel: number): number;
  /** For a family with very long strips: `encode` for the first `count` pixels, in one tight loop. */
  encodeAll?(canvas: Canvas, count: number, words: Float64Array): void;
  /** The light that a word gives, 0-255 at full scale. */
  decode(word: number): Rgb;
  /**
   * Sends a few milliseconds' worth of the gap, records it there, and calls `port.sent`.
   * Resolves when the line may be used again, which may be before the commands have arrived.
   */
  step(): Promise<void> | void;
}

/** Work that the engine does unasked, as one unbroken transaction. */
export interface Chore {
  /** Infinity when there is nothing to do. `run` must move it on. */
  readonly dueAtMs: number;
  /** Whether it gives way to light and jobs. Otherwise it takes turns with them. */
  readonly whenIdle?: boolean;
  /** Reports faults through `port.setReach`. If it throws, the link is opened anew. */
  run(): Promise<void>;
}
