import { EventEmitter } from "node:events";
import { type LedbusError, toLedbusError } from "../core/errors";
import type { Canvas } from "../light/canvas";
import { BLACK, type Rgb } from "../light/colour";
import { FULL } from "../light/dimming";
import type { Layer } from "../light/layer";
import { type Keeping, Light } from "../light/light";
import type { OutputSettings } from "../light/settings";
import { type Pixels, span } from "../light/target";
import { Aspect } from "./aspect";
import type { Driver } from "./driver";
import type { Engine } from "./engine";
import { lightFaintPixels } from "./faint";
import { Gap, NONE } from "./gap";
import type { PixelList } from "./pixel-runs";
import { type Outcome, Receipts, type Slots } from "./receipts";

/** A frame that is still going out is redrawn no sooner than this, which bounds the cost of a long strip. */
const REDRAW_MS_PER_PIXEL = 0.06;

/** The pixels whose colour, or whose dimmer, a message has set. */
export type Named = Partial<Record<"colour" | "dimmer", Pixels>>;

/** What a job has put on a pixel. */
export interface Adoption {
  /** NONE if nobody knows, and the pixel is to be left alone. */
  readonly word: number;
  /** The colour that the word was made from. Without one, the exact word is pinned. */
  readonly colour?: Rgb;
  /** A job's words are not dimmed, so by default a lit pixel's dimmer goes to full. */
  readonly fullBrightness?: boolean;
}

/** One strip's way through the engine: from its light, by way of the gap, to the outcome of each message. */
export class Lane extends EventEmitter<{ light: []; named: [Named]; reach: []; count: [] }> {
  readonly light: Light;
  readonly gap: Gap;
  readonly receipts: Receipts;
  /** Words that commands put on the devices. Each stands in for the base light until a message names its pixel. */
  readonly pins = new Map<number, number>();
  driver!: Driver;
  /** Every pixel that the strip has, as far as is known. */
  pixels: Pixels;
  /** Why the pixels beyond `gap.reach` cannot be driven. */
  fault?: LedbusError;
  /** The first frame that holds every message so far. */
  latestVersion = 0;
  /** Told of the pixels that have just been given their words in `gap.shown`. Only an energy meter listens. */
  onShown?: (pixels: PixelList) => void;

  private readonly aspects: Record<keyof Named, Aspect>;
  private readonly inFlight = new Set<Promise<Outcome>>();
  /** Where a message waits that had nothing to change. */
  private readonly idleSlots: Slots = [];
  private renderedAtMs = -Infinity;
  private changesAtMs = Infinity;

  constructor(
    readonly engine: Engine,
    capacity: number,
    settings: OutputSettings,
  ) {
    super();
    this.setMaxListeners(0);
    this.light = new Light(capacity, settings);
    this.gap = new Gap(capacity);
    this.receipts = new Receipts(this.gap);
    this.pixels = span(0, capacity - 1);
    this.aspects = {
      colour: new Aspect(capacity, this.receipts),
      dimmer: new Aspect(capacity, this.receipts),
    };
  }

  get count(): number {
    return this.pixels.length;
  }

  /** Runs work on this strip as a job: see `Engine.run`. */
  run<T>(work: () => Promise<T>): Promise<T> {
    return this.engine.run(this, work);
  }

  /** Call after changing the look. Resolves when the change, or the end of its fade, is on the wire. */
  changed(named: Named, fadeMs = 0): Promise<Outcome> {
    const { colour = [], dimmer = [] } = named;
    const pixels = colour.length && dimmer.length ? colour.concat(dimmer) : colour.length ? colour : dimmer;
    const receipt = this.receipts.open(pixels, this.engine.clock.now() + fadeMs);
    const stamp = this.engine.newStamp();
    this.aspects.colour.name(colour, receipt, stamp);
    this.aspects.dimmer.name(dimmer, receipt, stamp);
    if (this.pins.size > 0) for (const pixel of pixels) this.pins.delete(pixel);
    this.emit("named", named);
    this.lightChanged();
    return receipt.outcome;
  }

  /** As `changed`, for a message to `pixels` that may have left them all alone. It then ends no fade's message. */
  changedIfAny(named: Named, pixels: Pixels, fadeMs = 0): Promise<Outcome> {
    const hasChanged = named.colour?.length || named.dimmer?.length;
    return hasChanged ? this.changed(named, fadeMs) : this.changedIn(this.idleSlots, pixels);
  }

  /** Call after changing anything else that these pixels show. Later changes in the same slots supersede it. */
  changedIn(slots: Slots, pixels: Pixels, indexes: Iterable<number> = [0]): Promise<Outcome> {
    const receipt = this.receipts.open(pixels, -Infinity);
    for (const index of indexes) this.receipts.claim(slots, index, receipt);
    this.redraw();
    // Not left to the next frame: a colour that is sent before that must count as chosen after the layer's start.
    if (this.light.followBaseLayers(this.engine.clock.now(), this.count)) this.emit("light");
    return receipt.outcome;
  }

  /** The stamp of the last message that named this pixel. */
  namedAt(pixel: number): number {
    return Math.max(this.aspects.colour.stampOf(pixel), this.aspects.dimmer.stampOf(pixel));
  }

  redraw(): void {
    this.latestVersion = this.gap.version + 1;
    this.engine.wake();
  }

  /** Call after any change of the base light. */
  lightChanged(): void {
    this.redraw();
    this.emit("light");
  }

  /** Makes the running job's work the base light. Messages that came after the job keep their say. */
  adopt(pixel: number, { word, colour, fullBrightness = word > 0 }: Adoption): void {
    const { light, engine } = this;
    if (this.takeOver("colour", pixel)) {
      const rgb = word === NONE ? BLACK : (colour ?? light.colourFor(this.driver.decode(word)));
      light.look.paint({ pixels: [pixel], rgb: Uint8Array.from(rgb) }, engine.clock.now(), 0);
    }
    if (fullBrightness && this.takeOver("dimmer", pixel))
      light.look.setDimmer(pixel, FULL, engine.clock.now(), 0);
    if (this.namedAt(pixel) <= engine.jobStamp) {
      this.pins.delete(pixel);
      if (word === NONE) light.look.asked[pixel] = 0;
      else if (!colour) this.pins.set(pixel, word);
    }
    this.gap.show(pixel, word);
    this.onShown?.([pixel]);
    this.emit("named", { colour: [pixel] });
    this.lightChanged();
  }

  /** The word that a pixel of this frame should get. The power limit wins over a pin. */
  wordOf(canvas: Canvas, pixel: number): number {
    if (canvas.covered[pixel]) return this.driver.encode(canvas, pixel);
    if (!this.light.look.asked[pixel]) return NONE;
    const pin = this.pins.size > 0 && !canvas.limited ? this.pins.get(pixel) : undefined;
    return pin ?? this.driver.encode(canvas, pixel);
  }

  /** Adds a layer, or takes note that one has changed. */
  addLayer(layer: Layer): void {
    const { asked } = this.light.look;
    this.light.addLayer(layer);
    this.redraw();
    if (!layer.kept || layer.pixels.every((pixel) => asked[pixel])) return;
    // The LEDs keep a kept layer's light while the strip is closed, so its successor must know to paint over it.
    for (const pixel of layer.pixels) asked[pixel] = 1;
    this.emit("light");
  }

  /** A layer has a new picture. It is drawn as moving light is, so a fast source costs no more than an effect. */
  layerMoved(): void {
    this.changesAtMs = -Infinity;
    this.engine.wake();
  }

  removeLayer(layer: Layer): void {
    this.light.removeLayer(layer);
    this.redraw();
  }

  /** Prepares for closing. What is not kept ends: fades jump to their ends, and layers are dropped. */
  comeToRest(keeping: Keeping): void {
    const nowMs = this.engine.clock.now();
    const wasFading = this.light.look.movingUntilMs > nowMs;
    this.light.comeToRest(keeping);
    this.receipts.finishFades(nowMs, keeping.fades ? "deferred" : undefined);
    this.redraw();
    if (wasFading) this.emit("light");
  }

  /** The driver says how many pixels it can drive, why not all, and how many the strip has if it found out. */
  setReach(reach: number, fault?: LedbusError, count = this.count): void {
    const resized = count !== this.count;
    if (resized) {
      this.pixels = span(0, count - 1);
      this.redraw();
    }
    this.gap.reach = Math.min(reach, count);
    this.fault = fault;
    if (resized) this.emit("count");
    this.emit("reach");
  }

  /** The driver has recorded these pixels in the gap. If they do not arrive, they are sent again. */
  sent(pixels: PixelList, arrival: Promise<unknown>): void {
    this.onShown?.(pixels);
    const delivery: Promise<Outcome> = arrival.then(
      () => this.land(delivery, "sent"),
      (cause) => {
        const error = toLedbusError(cause, "HARDWARE");
        pixels.forEach((pixel) => this.gap.show(pixel, NONE));
        this.receipts.doubt();
        const outcome = this.land(delivery, "deferred");
        if (error.code === "OFFLINE" || error.code === "TIMEOUT" || error.code === "CRC") return outcome;
        // There may be no message that waits to hear of it.
        delivery.catch(() => {});
        throw error;
      },
    );
    this.inFlight.add(delivery);
    this.settle();
  }

  /** Settles when every step sent so far has arrived, or not. */
  async delivery(): Promise<Outcome> {
    return (await Promise.all(this.inFlight)).includes("deferred") ? "deferred" : "sent";
  }

  /** When the wanted frame is next out of date. */
  get nextFrameAtMs(): number {
    if (this.latestVersion > this.gap.version) return -Infinity;
    const nextTickMs = this.engine.tickAfter(this.renderedAtMs);
    const restedAtMs = this.gap.size > 0 ? this.renderedAtMs + this.count * REDRAW_MS_PER_PIXEL : -Infinity;
    return Math.max(this.changesAtMs, nextTickMs, restedAtMs);
  }

  /** Brings the gap up to date, and ends the messages that need nothing more sent. */
  refresh(nowMs: number): void {
    if (nowMs >= this.nextFrameAtMs) this.render(nowMs);
    this.settle();
  }

  /** Supersedes the message that last set this, unless that came after the running job. */
  private takeOver(aspect: keyof Named, pixel: number): boolean {
    if (this.aspects[aspect].stampOf(pixel) > this.engine.jobStamp) return false;
    this.aspects[aspect].release(pixel);
    return true;
  }

  private land(delivery: Promise<Outcome>, outcome: Outcome): Outcome {
    this.inFlight.delete(delivery);
    if (this.gap.size > 0) this.engine.wake();
    return outcome;
  }

  private render(nowMs: number): void {
    const { light, gap, driver, count } = this;
    const baseChanged = light.followBaseLayers(nowMs, count);
    const changesAtMs = light.render(nowMs, count, driver.load);
    this.encodeFrame();
    if (light.canvas.faint.length > 0)
      lightFaintPixels(light.canvas, driver, gap.wanted, count, light.settings.limitMilliamps);
    gap.advance();
    this.receipts.rendered(nowMs);
    this.renderedAtMs = nowMs;
    this.changesAtMs = Math.min(changesAtMs, this.receipts.nextDueAtMs);
    if (baseChanged) this.emit("light");
  }

  private encodeFrame(): void {
    const { light, driver, count } = this;
    const { wanted } = this.gap;
    if (!driver.encodeAll || this.pins.size > 0) {
      for (let pixel = 0; pixel < count; pixel++) wanted[pixel] = this.wordOf(light.canvas, pixel);
      return;
    }
    driver.encodeAll(light.canvas, count, wanted);
    const { asked } = light.look;
    if (asked.includes(0))
      for (let pixel = 0; pixel < count; pixel++) if (!asked[pixel]) wanted[pixel] = NONE;
  }

  private settle(): void {
    if (this.receipts.size === 0) return;
    const { fault, gap, count } = this;
    if (fault)
      this.receipts.fail(fault, (pixels) => pixels.some((pixel) => pixel >= gap.reach && pixel < count));
    this.receipts.settle(() => this.delivery());
  }
}
