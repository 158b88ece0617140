import type { Clock } from "../core/clock";
import type { LedbusError } from "../core/errors";
import type { Canvas, Load } from "../light/canvas";
import type { Rgb } from "../light/colour";
import { matchLight } from "../light/match";
import type { Pixels } from "../light/target";
import type { Connection } from "./connection";
import type { Gap } from "./gap";
import type { Adoption, Lane } from "./lane";
import type { PixelList } from "./pixel-runs";
import type { Outcome, Slots } from "./receipts";

/** The gap as a driver sees it: it says what was sent, and never what is wanted. */
export interface DriverGap extends Pick<
  Gap,
  "size" | "isBehind" | "isAnyBehind" | "next" | "show" | "showRun" | "forget"
> {
  readonly wanted: ArrayLike<number>;
  readonly shown: ArrayLike<number>;
}

export type LinkStatus = Readonly<Pick<Connection, "state" | "error">>;

/** All that a family may see and do of one strip's way through the engine. */
export class DriverPort {
  readonly clock: Clock;
  readonly link: LinkStatus;
  readonly gap: DriverGap;
  /** Infinity for none. */
  readonly limitMilliamps: number;

  constructor(private readonly lane: Lane) {
    this.clock = lane.engine.clock;
    this.link = lane.engine.connection;
    this.gap = lane.gap;
    this.limitMilliamps = lane.light.settings.limitMilliamps;
  }

  // What the strip has

  /** Every pixel that the strip has, as far as is known. */
  get pixels(): Pixels {
    return this.lane.pixels;
  }

  get count(): number {
    return this.lane.count;
  }

  /** How many pixels, from the first, can be driven. */
  get reach(): number {
    return this.lane.gap.reach;
  }

  /** Why the others cannot. */
  get fault(): LedbusError | undefined {
    return this.lane.fault;
  }

  /** Says how many pixels can be driven, why not all, and how many the strip has if the driver found out. */
  setReach(reach: number, fault?: LedbusError, count?: number): void {
    this.lane.setReach(reach, fault, count);
  }

  // Sending

  /** These pixels have been recorded in the gap. If they do not arrive, they are sent again. */
  sent(pixels: PixelList, arrival: Promise<unknown>): void {
    this.lane.sent(pixels, arrival);
  }

  /** Settles when every step sent so far has arrived, or not. */
  delivery(): Promise<Outcome> {
    return this.lane.delivery();
  }

  /** Runs work alone on the line, after the jobs and the light that came before it. It is never repeated. */
  run<T>(work: () => Promise<T>): Promise<T> {
    return this.lane.run(work);
  }

  /** One job that lets light and chores, but no other job, come between its parts. */
  runInParts<T>(parts: readonly (() => Promise<T>)[]): Promise<T> {
    return this.lane.engine.runInParts(this.lane, parts);
  }

  /** Call when `encode` may give other words for the same light. */
  redraw(): void {
    this.lane.redraw();
  }

  /** As `redraw`, for a message: resolves when the words are sent, or a later message has taken its slots. */
  changedIn(slots: Slots, pixels: Pixels, indexes: Iterable<number>): Promise<Outcome> {
    return this.lane.changedIn(slots, pixels, indexes);
  }

  // The order of messages. Each has a stamp, and a higher one came later.

  /** Of the latest message that changed light on this interface. */
  get latestStamp(): number {
    return this.lane.engine.stamp;
  }

  /** Of the running job or chore. */
  get jobStamp(): number {
    return this.lane.engine.jobStamp;
  }

  /** Of the last message that named this pixel. */
  stampOf(pixel: number): number {
    return this.lane.namedAt(pixel);
  }

  /** For a message that the family handles itself. */
  newStamp(): number {
    return this.lane.engine.newStamp();
  }

  // The base light

  /** Whether anyone has said what the pixel should show. */
  isAsked(pixel: number): boolean {
    return this.lane.light.look.asked[pixel] === 1;
  }

  /** The base light once its fades have ended. */
  lightAtRest(): Canvas {
    const { light, count, driver } = this.lane;
    return light.stillLook(count, driver.load);
  }

  /** These colours at full brightness, after gamma and the power limit. */
  draw(rgb: ArrayLike<number>, load: Load): Canvas {
    return this.lane.light.still(rgb, load);
  }

  /** The colour that gamma turns into this output. */
  colourFor(output: Rgb): Uint8Array {
    return this.lane.light.colourFor(output);
  }

  /** Takes what the running job has put on a pixel as its base light, so that nothing paints it back. */
  adopt(pixel: number, adoption: Adoption): void {
    this.lane.adopt(pixel, adoption);
  }

  /** Gives a pixel the colour and dimmer that come nearest to this output. Call `lightChanged` afterwards. */
  match(pixel: number, output: Rgb): void {
    matchLight(this.lane.light, pixel, output, this.clock.now());
    this.lane.emit("named", { colour: [pixel] });
  }

  /** As `redraw`, for a change that monitors should report and the strip's file should keep. */
  lightChanged(): void {
    this.lane.lightChanged();
  }
}
