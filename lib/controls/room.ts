import { dateOf } from "../core/clock";
import { type LedbusError, toLedbusError } from "../core/errors";
import type { Outcome } from "../engine/receipts";
import { WHITE } from "../light/colour";
import { type DimmerChange, type Dimming, gainOf } from "../light/dimming";
import { dim, giveOnColour } from "../surface/dimmer";
import { changeEach } from "../surface/outcome";
import type { StripSurface } from "../surface/strip-surface";
import { highest, select, type Selection, somePixel, type Surface } from "../surface/surface";
import { canBeDriven } from "../surface/view";
import { asAutomatic, type Change, isClaimed, isWarned, Watch } from "./watch";

export type PixelTest = (strip: StripSurface, pixel: number) => boolean;

const NOTHING: Selection = { pixels: [], parts: [], absent: [] };

export const shines: PixelTest = ({ look }, pixel) => look.dimmers[pixel].on && !look.isBlack(pixel);
const isLow: PixelTest = (strip, pixel) => shines(strip, pixel) && !!strip.look.dimmers[pixel].usual;

export interface RoomListener {
  /** Something other than this room's control has changed its base light. */
  changed(change: Change): void;
  /** A change did not reach all the pixels. */
  failed(error: LedbusError): void;
  /** Whether other controls must leave the pixels alone. */
  claims(): boolean;
  /** Whether the room is dimmed as a warning. */
  warns(): boolean;
}

/** The pixels that one control works on, as it sees them and changes them. */
export class Room {
  private selection: Selection;
  private readonly watch: Watch;

  constructor(
    private readonly surface: Surface,
    private readonly target: unknown,
    private readonly listener: RoomListener,
  ) {
    this.selection = select(surface, target);
    this.watch = new Watch(listener);
  }

  get date(): Date {
    return new Date(dateOf(this.surface.clock));
  }

  /** Whether any pixel gives light once its fade has ended. */
  get isOn(): boolean {
    return somePixel(this.selection, shines);
  }

  /** Whether any does so at its usual level, and not only as a warning, a night light or a standby. */
  get isUsual(): boolean {
    return somePixel(this.selection, (strip, pixel) => shines(strip, pixel) && !isLow(strip, pixel));
  }

  /** Whether a control keeps any pixel low. */
  get isLowered(): boolean {
    return somePixel(this.selection, isLow);
  }

  /** Whether any is low only as a warning. */
  get isWarned(): boolean {
    return somePixel(this.selection, (strip, pixel) => isLow(strip, pixel) && isWarned(strip, pixel));
  }

  get canBeDriven(): boolean {
    return canBeDriven(this.selection);
  }

  /** Whether a layer hides any pixel's base light. */
  get isCovered(): boolean {
    const nowMs = this.surface.clock.now();
    return this.selection.parts.some(({ strip, pixels }) => {
      const cover = strip.lane.light.coverAt(nowMs);
      return pixels.some((pixel) => cover[pixel]);
    });
  }

  /** Whether a member is missing, so that a change cannot reach it. */
  get isIncomplete(): boolean {
    return this.selection.absent.length > 0;
  }

  /** The share of full light, 0 to 1, that the brightest pixel's dimmer is heading for. */
  get gain(): number {
    return this.highest((strip, pixel) =>
      shines(strip, pixel) ? Math.max(...gainOf(strip.look.dimmers[pixel])) : 0,
    );
  }

  highest(valueOf: (strip: StripSurface, pixel: number) => number): number {
    return highest(this.selection, valueOf);
  }

  /** Begins to watch the pixels. Call again when the surface has others. */
  follow(): void {
    try {
      this.selection = select(this.surface, this.target);
    } catch (cause) {
      this.selection = NOTHING;
      this.listener.failed(toLedbusError(cause, "INVALID_CONFIG"));
    }
    this.watch.follow(this.selection);
  }

  /** Tells the listener now of changes that it would hear of at the end of the tick. */
  catchUp(): void {
    this.watch.flush();
  }

  close(): void {
    this.watch.follow(NOTHING);
  }

  /** Changes dimmers as a sensor's control does: no other control takes it for a person. */
  adjust(change: DimmerChange, fadeMs: number, only: PixelTest = () => true): void {
    const nowMs = this.surface.clock.now();
    const parts = this.selection.parts.map((part) => ({
      ...part,
      pixels: part.pixels.filter((pixel) => only(part.strip, pixel)),
    }));
    const work = () =>
      changeEach({ ...this.selection, parts }, ({ strip: { look, lane }, pixels }) => {
        look.dim(change, pixels, nowMs, fadeMs);
        return lane.changedIfAny({ dimmer: pixels }, pixels, fadeMs);
      });
    this.report(asAutomatic(this.watch, work));
  }

  /** Whether no other control has claimed the pixel. */
  readonly isFree: PixelTest = (strip, pixel) => !isClaimed(strip, pixel, this.watch);

  /** Changes dimmers for a person, as `dim` does. */
  dimForPerson(dimming: Dimming, fadeMs: number): void {
    this.report(dim(this.surface, this.selection, dimming, fadeMs));
  }

  /** Gives black pixels their strip's `onColor`, with their dimmers off. A room that is all black gets white for want of one. */
  giveColour(only: PixelTest = () => true): void {
    const isBlack = !somePixel(this.selection, ({ look }, pixel) => !look.isBlack(pixel));
    const nowMs = this.surface.clock.now();
    for (const { strip, pixels: all } of this.selection.parts) {
      const colour = strip.look.onColour ?? (isBlack ? WHITE : undefined);
      const pixels = all.filter((pixel) => strip.look.isBlack(pixel) && only(strip, pixel));
      if (!colour || pixels.length === 0) continue;
      giveOnColour({ strip, pixels }, nowMs, 0, colour);
      // The change that follows reports any failure.
      asAutomatic(this.watch, () => strip.lane.changed({ colour: pixels })).catch(() => {});
    }
  }

  private report(outcome: Promise<Outcome>): void {
    outcome.catch((cause: unknown) => {
      const error = toLedbusError(cause, "HARDWARE");
      if (error.code !== "CLOSED") this.listener.failed(error);
    });
  }
}
