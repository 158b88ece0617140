import { dateOf } from "../core/clock";
import { type LedbusError, toLedbusError } from "../core/errors";
import type { Outcome } from "../engine/receipts";
import { WHITE } from "../light/colour";
import { type DimmerChange, type Dimming, topGain } from "../light/dimming";
import { dim, giveOnColour } from "../surface/dimmer";
import { changeEach } from "../surface/outcome";
import type { StripSurface } from "../surface/strip-surface";
import { highest, select, type Selection, somePixel, type Surface } from "../surface/surface";
import { canBeDriven } from "../surface/view";
import { asAutomatic, type PixelTest, Watch, watchedBy, type Watcher } from "./watch";

const NOTHING: Selection = { pixels: [], parts: [], absent: [] };

export const shines: PixelTest = ({ look }, pixel) => look.dimmers[pixel].on && !look.isBlack(pixel);
/** A control keeps it low: as a warning, a night light or a standby. */
export const isLow: PixelTest = (strip, pixel) => shines(strip, pixel) && !!strip.look.dimmers[pixel].usual;
export const isUsual: PixelTest = (strip, pixel) => shines(strip, pixel) && !isLow(strip, pixel);

export interface RoomListener extends Watcher {
  /** A change did not reach all the pixels. */
  failed(error: LedbusError): void;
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
    return somePixel(this.selection, isUsual);
  }

  /** Whether any gives light for someone, as a night light does, and not only as a warning or a standby. */
  get isInUse(): boolean {
    const { isFree } = this;
    return somePixel(this.selection, (strip, pixel) =>
      isLow(strip, pixel) ? !isFree(strip, pixel) : shines(strip, pixel),
    );
  }

  /** Whether any is low only as a warning. */
  get isWarned(): boolean {
    const { isUnderWarning } = this;
    return somePixel(this.selection, (strip, pixel) => isLow(strip, pixel) && isUnderWarning(strip, pixel));
  }

  /** Tests for the pixels that no other control has claimed. */
  get isFree(): PixelTest {
    const isClaimed = watchedBy((watch) => watch !== this.watch && watch.watcher.claims());
    return (strip, pixel) => !isClaimed(strip, pixel);
  }

  /** Tests for the pixels of any room whose warning runs. */
  get isUnderWarning(): PixelTest {
    return watchedBy(({ watcher }) => watcher.warns());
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
    return this.highest((strip, pixel) => (shines(strip, pixel) ? topGain(strip.look.dimmers[pixel]) : 0));
  }

  /** Whether any pixel that no other control has claimed passes the test. */
  someFree(test: PixelTest): boolean {
    const { isFree } = this;
    return somePixel(this.selection, (strip, pixel) => test(strip, pixel) && isFree(strip, pixel));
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
