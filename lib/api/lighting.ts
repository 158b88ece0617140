import { EventEmitter } from "node:events";
import type { Control, ControlState } from "../controls/control";
import { Controls } from "../controls/controls";
import { type Duration, fromBytes, fromJson, optional, parseChoice, parseFade } from "../core/values";
import type { Fault, Reading, ReadName, ReadOptions } from "../device/reading";
import type { Outcome } from "../engine/receipts";
import type { HomeAssistantCommand } from "../integrations/home-assistant/command";
import {
  type HomeAssistantState,
  obey,
  stateOf,
  type TemperatureUnit,
} from "../integrations/home-assistant/light";
import {
  applyFormat,
  applyScale,
  type Format,
  parseFormat,
  parseScale,
  type Scale,
} from "../integrations/products/formats";
import { checkNoReport, toDimInput, toWish } from "../integrations/products/payloads";
import { wishOf } from "../integrations/products/shapes";
import { Tint } from "../integrations/products/tint";
import type { ProductMessage, Wish } from "../integrations/products/wish";
import { convert, type Curve, CURVES, type DimInput, parseDimming } from "../light/dimming";
import { type EffectName, nameOf } from "../light/effects/table";
import { type FrameInput, parseFrame } from "../light/frame";
import type { Pixels, TargetInput, Zones } from "../light/target";
import type { Store } from "../store/store";
import { paint } from "../surface/base-light";
import { dim } from "../surface/dimmer";
import { Effects, type StopOptions } from "../surface/effects";
import { Shows } from "../surface/effects/shows";
import { layersOn, type RunningLayer } from "../surface/layers";
import { type Energy, EnergyAccount } from "../surface/energy";
import { Scenes } from "../surface/scenes";
import type { Selection, Surface } from "../surface/surface";
import {
  canBeDriven,
  describeLight,
  type Estimate,
  estimateAtRest,
  estimateSent,
  type LightState,
} from "../surface/view";
import { CONTROL_KINDS, type ControlOptions } from "./control-kinds";
import type { InterfaceStatus, LedInterface } from "./interface";

export interface ChangeOptions {
  /** All pixels by default. */
  target?: TargetInput;
  fade?: Duration;
}

export interface CloseOptions {
  /** It will be opened again, as after a deploy: fades and kept layers are stored, and the LEDs stay as they are. */
  keep?: boolean;
}

interface LightingEvents {
  /** The base light was changed, or the number of pixels. */
  light: [];
  /** `faults` changed. */
  faults: [];
  /** `status` changed. */
  status: [];
  /** A layer that was started here began or ended. */
  effects: [];
  /** `controls` changed. */
  controls: [];
  /** Its positions are other LEDs, or more or fewer of them. With `moved` false, some are only closing. */
  layout: [moved: boolean];
  close: [];
}

/**
 * What a strip and an area share. Its methods take values as flows send them. They check everything
 * before they change anything, and reject with a LedbusError.
 */
export abstract class Lighting extends EventEmitter<LightingEvents> {
  abstract readonly name: string;
  /** True while the hardware has yet to say how many pixels there are: see `ready`. */
  abstract readonly counting: boolean;
  /** What is wrong with the hardware or the stored file, as far as is known. */
  abstract readonly faults: readonly Fault[];
  /** The interfaces that its pixels are on, and the worst of their states. */
  abstract readonly interfaces: readonly LedInterface[];
  abstract readonly status: InterfaceStatus;
  protected readonly shows: Shows;
  private readonly overlays: Effects;
  private readonly looks: Scenes;
  private readonly account: EnergyAccount;
  private readonly automation: Controls;
  private readonly tint = new Tint();
  private closing?: Promise<void>;

  constructor(
    /** For ledbus itself: no part of the public interface. */
    readonly surface: Surface,
    protected readonly store: Store,
  ) {
    super();
    this.setMaxListeners(0);
    this.shows = new Shows(surface, store, () => this.emit("effects"));
    this.overlays = new Effects(surface, this.shows);
    this.looks = new Scenes(surface, store);
    this.automation = new Controls(surface, store, CONTROL_KINDS, () => this.emit("controls"));
    this.on("layout", (moved) => this.automation.follow(moved));
    this.account = new EnergyAccount(surface, store);
    this.on("layout", () => this.account.follow());
  }

  /** Resolves when the first attempt to set the hardware up has ended, well or not. */
  abstract ready(): Promise<void>;
  abstract read(what?: ReadName, options?: Partial<ReadOptions>): Promise<Reading>;
  /** Three bytes a pixel: a simulator's outputs, or else the light last sent. */
  abstract picture(): Uint8Array;
  protected abstract shutDown(keep: boolean): Promise<void>;

  get count(): number {
    return this.surface.pixels.length;
  }

  /** What a target can name: a strip's zones, or the areas within an area. */
  get zones(): Zones {
    return this.surface.zones;
  }

  /** True from the call of `close`. */
  get closed(): boolean {
    return this.closing !== undefined;
  }

  /** Whether no real hardware is driven. */
  get simulated(): boolean {
    return this.interfaces.every((link) => link.simulated);
  }

  /** The estimated draw of the light last sent. */
  get milliamps(): number {
    return estimateSent(this.selection()).milliamps;
  }

  /** Whether the light is being scaled down to a strip's `limitMilliamps`. */
  get limited(): boolean {
    return this.selection().parts.some(({ strip }) => strip.lane.light.canvas.limited);
  }

  /** Layers above the base light. */
  get effects(): Effects {
    this.surface.checkUsable();
    return this.overlays;
  }

  /** What covers any of its pixels now, whoever started it, topmost first. */
  get layers(): RunningLayer[] {
    return layersOn(this.selection(), this.surface.clock.now(), (layer) => !layer.paintsBase);
  }

  get scenes(): Scenes {
    this.surface.checkUsable();
    return this.looks;
  }

  /** What the controls that run here are doing. */
  get controls(): readonly ControlState[] {
    return this.automation.states;
  }

  /** Starts a control. With the `id` of one that ran here before, it goes on where that left off. */
  addControl<Kind extends keyof ControlOptions>(kind: Kind, options: ControlOptions[Kind] = {}): Control {
    this.surface.checkUsable();
    return this.automation.add(parseChoice(kind, "kind", Object.keys(CONTROL_KINDS)), options);
  }

  /** Forgets the timers of the controls that ran here, and no longer do. */
  forgetControls(): void {
    this.automation.forgetClosed();
  }

  select(target: unknown): Pixels {
    return this.surface.find(target);
  }

  /** Sets colours, and keeps the brightness. Another product's message, such as a Home Assistant command, may set both. */
  async paint(
    colours: FrameInput | HomeAssistantCommand | ProductMessage | number,
    { target, fade, format }: ChangeOptions & { format?: Format } = {},
  ): Promise<Outcome> {
    const { surface } = this;
    surface.checkUsable();
    const pixels = surface.find(target);
    const value = applyFormat(colours, parseFormat(format), pixels.length);
    const fadeMs = parseFade(fade);
    const wish = wishOf(value);
    if (wish) return this.grant(wish, surface.locate(pixels), wish.move, "linear", fadeMs);
    return paint(surface, parseFrame(value, pixels), fadeMs);
  }

  /** Sets brightness, and keeps the colours, unless another product's message names one. */
  async dim(
    level: DimInput | ProductMessage | Uint8Array,
    { target, fade, curve: named, scale }: ChangeOptions & { curve?: Curve; scale?: Scale } = {},
  ): Promise<Outcome> {
    this.surface.checkUsable();
    const curve = optional(named, (value) => parseChoice(value, "curve", CURVES)) ?? "linear";
    const value = applyScale(fromJson(fromBytes(level)), parseScale(scale));
    const wish = toWish(value);
    if (wish) return this.grant(wish, this.selection(target), toDimInput(wish), curve, parseFade(fade));
    checkNoReport(value);
    const dimming = parseDimming(value, curve);
    return dim(this.surface, this.selection(target), dimming, parseFade(fade));
  }

  /** The base light as the latest messages left it, whether or not it has been sent yet. */
  state(target?: TargetInput): LightState {
    return describeLight(this.selection(target));
  }

  /** The same, as a state message of Home Assistant's JSON light. */
  homeAssistantState(target?: TargetInput, unit: TemperatureUnit = "kelvin"): HomeAssistantState {
    return stateOf(this.selection(target), unit);
  }

  /** What the light that `state` describes draws. */
  estimate(target?: TargetInput): Estimate {
    return estimateAtRest(this.selection(target));
  }

  /** The power and energy of the light that was really sent. Undefined if no pixel has a supply voltage. */
  energy(): Energy | undefined {
    return this.account.read();
  }

  /** Whether any of these pixels can be driven now. */
  reaches(target?: TargetInput): boolean {
    return canBeDriven(this.selection(target));
  }

  /** The effects that one caller has running here. */
  effectsOf(caller: Pick<StopOptions, "signal" | "keep">): EffectName[] {
    return this.shows.all.flatMap((show) => (show.isOwnedBy(caller) && nameOf(show.playback.effect)) || []);
  }

  /** Ends the effects that one caller has running here, and no other's. */
  endEffectsOf(caller: Pick<StopOptions, "signal" | "keep">): void {
    for (const show of this.shows.all) if (show.isOwnedBy(caller)) show.end();
  }

  /** Ends the kept layers that were started here, except those kept under these names. */
  endKeptLayers(except: ReadonlySet<string> = new Set()): void {
    for (const show of this.shows.all) {
      const { keep } = show.owner;
      if (keep !== undefined && !except.has(keep)) show.end();
    }
  }

  /** Ends fades and layers, unless told to keep them, sends the light that is still owed, and saves. The LEDs stay lit. */
  close(options?: CloseOptions): Promise<void> {
    if (this.closing) return this.closing;
    const keep = options?.keep === true;
    this.account.close();
    this.store.offer();
    this.automation.close();
    this.shows.close(keep && this.store.hasSuccessor);
    this.closing = this.shutDown(keep).then(() => {
      this.shows.leave();
      this.emit("close");
    });
    this.emit("layout", false);
    return this.closing;
  }

  /** `dimInput` stands for the whole wish where the dimmer alone can grant it. */
  private grant(
    wish: Wish,
    selection: Selection,
    dimInput: unknown,
    curve: Curve,
    usualFadeMs: number,
  ): Promise<Outcome> {
    const { level, tint, kelvin, fadeMs = usualFadeMs } = wish;
    if (dimInput !== undefined) return dim(this.surface, selection, parseDimming(dimInput, curve), fadeMs);
    const on = wish.on === "toggle" ? stateOf(selection, "kelvin").state === "OFF" : wish.on;
    const command = {
      on: level === undefined ? on : level > 0 && on !== false,
      level: level ? convert(level, curve, "linear") : undefined,
      colour: tint ? this.tint.complete(tint, describeLight(selection).color) : wish.colour,
      kelvin,
    };
    return obey(command, selection, this.surface.clock.now(), fadeMs);
  }

  private selection(target?: unknown): Selection {
    return this.surface.locate(this.surface.find(target));
  }
}
