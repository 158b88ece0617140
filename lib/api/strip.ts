import { EventEmitter } from "node:events";
import { LedbusError, listOf } from "../core/errors";
import { RANGES } from "../core/ranges";
import type { Settings } from "../core/settings";
import { fromJson, optional, parseChoice, parseDuration, type Duration } from "../core/values";
import type { CommandRequest, CommandResult, Commands } from "../device/commands";
import type { FamilyBus, FamilyStrip } from "../device/family";
import {
  type Fault,
  parseReadOptions,
  type Reading,
  type ReadName,
  type ReadOptions,
  READS,
} from "../device/reading";
import { withSimulate } from "../device/simulation";
import type { Engine } from "../engine/engine";
import { Lane } from "../engine/lane";
import { DriverPort } from "../engine/port";
import type { Outcome } from "../engine/receipts";
import type { Features } from "../families/features";
import { type HomeAssistantCommand, isCommand, parseCommand } from "../integrations/home-assistant/command";
import {
  HomeAssistantLight,
  type HomeAssistantState,
  type TemperatureUnit,
} from "../integrations/home-assistant/light";
import { type Curve, CURVES, type DimInput, parseDimming } from "../light/dimming";
import { type FrameInput, parseFrame } from "../light/frame";
import { parseTarget, type Pixels, type TargetInput, type Zones, zonesByCount } from "../light/target";
import type { Folder } from "../store/folder";
import { Store } from "../store/store";
import { Effects } from "../surface/effects";
import { keepLastLight } from "../surface/last-light";
import { Scenes } from "../surface/scenes";
import {
  describeLight,
  type Estimate,
  estimateAtRest,
  estimateMilliamps,
  lastSent,
  type LightState,
} from "../surface/view";
import { runCommands } from "./command-job";
import { FaultList } from "./fault-list";
import type { LedInterface } from "./interface";

export interface ChangeOptions {
  /** All pixels by default. */
  target?: TargetInput;
  fade?: Duration;
}

interface StripEvents {
  /** The base light was changed, or the number of pixels. */
  light: [];
  /** `faults` changed. */
  faults: [];
  close: [];
}

/**
 * A run of pixels on an interface. Its methods take values as flows send them. They check everything
 * before they change anything, and reject with a LedbusError.
 */
export class Strip extends EventEmitter<StripEvents> {
  readonly name: string;
  /** True while the hardware has yet to say how many pixels there are: see `ready`. */
  counting: boolean;
  private readonly lane: Lane;
  private readonly fitZones: (count: number) => Zones;
  private readonly store: Store;
  private readonly faultList: FaultList;
  private readonly hardware: FamilyStrip<Features>;
  private readonly commands: Commands;
  private readonly layers: Effects;
  private readonly looks: Scenes;
  private readonly homeAssistant: HomeAssistantLight;
  private setUp?: Promise<void>;
  private closing?: Promise<void>;

  /** Use `LedInterface.addStrip`. */
  constructor(
    readonly parent: LedInterface,
    engine: Engine,
    bus: FamilyBus<Features>,
    settings: Settings,
    { id, name, folder }: { id?: string; name?: string; folder?: Folder },
  ) {
    super();
    this.setMaxListeners(0);
    this.name = name || id || "strip";
    const plan = bus.planStrip(settings);
    const lane = (this.lane = new Lane(engine, plan.capacity, {
      gamma: settings.number("gamma", RANGES.gamma, 1),
      limitMilliamps: settings.number("limitMilliamps", RANGES.limitMilliamps, Infinity),
    }));
    this.fitZones = settings.read("zones", (value) => zonesByCount(value, plan.capacity));
    const restore = settings.boolean("restore", true);

    const shelf = settings.check(() => (id ? folder?.take(id, settings.owner) : undefined));
    const store = (this.store = new Store(engine.clock, shelf));
    lane.driver = this.hardware = plan.attach({
      name: this.name,
      port: new DriverPort(lane),
      zones: () => this.zones,
      store,
      restore,
      select: (target) => this.select(target),
    });
    if (restore) keepLastLight(lane, store, parent.protocol);
    this.commands = withSimulate(this.hardware.commands, this.hardware.simulation);
    this.layers = new Effects(lane, (target) => this.select(target));
    this.looks = new Scenes(lane, store);
    this.homeAssistant = new HomeAssistantLight(lane, restore ? store : undefined);
    this.faultList = new FaultList(lane, store, () => this.emit("faults"));
    lane.on("light", () => this.emit("light"));
    let { count } = lane;
    lane.on("reach", () => {
      if (count === lane.count) return;
      count = lane.count;
      this.emit("light");
    });

    engine.add(lane);
    this.counting = plan.discoversCount ?? false;
    if (this.counting) void this.ready();
  }

  /** True from the call of `close`. */
  get closed(): boolean {
    return this.closing !== undefined;
  }

  get zones(): Zones {
    return this.fitZones(this.lane.count);
  }

  get count(): number {
    return this.lane.count;
  }

  /** What is wrong with the hardware or the stored file, as far as is known. */
  get faults(): readonly Fault[] {
    return this.faultList.all;
  }

  /** The estimated draw of the light last sent. */
  get milliamps(): number {
    return estimateMilliamps(this.lane);
  }

  /** Whether the light is being scaled down to `limitMilliamps`. */
  get limited(): boolean {
    return this.lane.light.canvas.limited;
  }

  /** Layers above the base light. */
  get effects(): Effects {
    this.usableLane();
    return this.layers;
  }

  get scenes(): Scenes {
    this.usableLane();
    return this.looks;
  }

  /** The calibration of an ISELED chain. */
  get calibration() {
    return this.feature("calibration", "calibration");
  }

  /** The channel currents of an I2C chip. */
  get currents() {
    return this.feature("currents", "channel currents");
  }

  /** The colour memories of PWM drivers. */
  get memories() {
    return this.feature("memories", "colour memories");
  }

  /** Resolves when the first attempt to set the strip up has ended, well or not. */
  ready(): Promise<void> {
    const done = () => void (this.counting = false);
    return (this.setUp ??= this.lane.run(() => Promise.resolve()).then(done, done));
  }

  select(target: unknown): Pixels {
    return parseTarget(target, this.lane.pixels, this.zones);
  }

  /** Sets colours, and keeps the brightness. A Home Assistant command may set both. */
  async paint(
    colours: FrameInput | HomeAssistantCommand,
    { target, fade }: ChangeOptions = {},
  ): Promise<Outcome> {
    const lane = this.usableLane();
    const value = fromJson(colours);
    const pixels = this.select(target);
    const fadeMs = parseFade(fade);
    if (isCommand(value)) return this.homeAssistant.obey(parseCommand(value), pixels, fadeMs);
    const frame = parseFrame(value, pixels);
    lane.light.look.paint(frame, lane.engine.clock.now(), fadeMs);
    return lane.changed({ colour: frame.pixels }, fadeMs);
  }

  /** Sets brightness, and keeps the colours. */
  async dim(
    level: DimInput,
    { target, fade, curve }: ChangeOptions & { curve?: Curve } = {},
  ): Promise<Outcome> {
    const lane = this.usableLane();
    const dimming = parseDimming(
      level,
      optional(curve, (value) => parseChoice(value, "curve", CURVES)) ?? "linear",
    );
    const pixels = this.select(target);
    const fadeMs = parseFade(fade);
    lane.light.look.dim(dimming, pixels, lane.engine.clock.now(), fadeMs);
    return lane.changed({ dimmer: pixels }, fadeMs);
  }

  /** Runs device commands as one job. Resolves with what they read, if anything. */
  command(request: CommandRequest): Promise<CommandResult>;
  command(requests: readonly CommandRequest[]): Promise<CommandResult[]>;
  async command(input: unknown): Promise<CommandResult | CommandResult[]> {
    return runCommands(this.usableLane(), this.commands, input);
  }

  async read(what?: ReadName, options: Partial<ReadOptions> = {}): Promise<Reading> {
    this.usableLane();
    const { reads } = this.hardware;
    const name = optional(what, (value) => parseChoice(value, "read", READS)) ?? "health";
    const read = reads[name];
    if (!read) throw this.lacks(`"${name}" to read: it has ${listOf(Object.keys(reads))}`);
    const reading = await read(parseReadOptions(options));
    if (name === "health") this.faultList.diagnosed(reading.faults ?? []);
    return reading;
  }

  /** The base light as the latest messages left it, whether or not it has been sent yet. */
  state(target?: TargetInput): LightState {
    return describeLight(this.lane.light.look, this.select(target));
  }

  /** The same, as a state message of Home Assistant's JSON light. */
  homeAssistantState(target?: TargetInput, unit: TemperatureUnit = "kelvin"): HomeAssistantState {
    return this.homeAssistant.state(this.select(target), unit);
  }

  /** What the light that `state` describes draws. */
  estimate(target?: TargetInput): Estimate {
    return estimateAtRest(this.lane, this.select(target));
  }

  /** Whether any of these pixels can be driven now. */
  reaches(target?: TargetInput): boolean {
    const { gap, fault } = this.lane;
    return (
      this.parent.status.state === "online" &&
      this.select(target).some((pixel) => !fault || pixel < gap.reach)
    );
  }

  /** Three bytes a pixel: a simulator's outputs, or else the light last sent. */
  picture(): Uint8Array {
    return this.hardware.simulation?.picture() ?? lastSent(this.lane);
  }

  /** Ends fades and layers, sends the light that is still owed, and saves. The LEDs stay lit. */
  close(): Promise<void> {
    return (this.closing ??= this.shutDown());
  }

  private async shutDown(): Promise<void> {
    const { lane } = this;
    lane.comeToRest();
    await lane.engine.remove(lane, new LedbusError("CLOSED", "the strip was closed before this was sent"));
    this.hardware.detach();
    await this.store.close();
    this.emit("close");
  }

  private usableLane(): Lane {
    if (this.closing) throw new LedbusError("CLOSED", "the strip was closed");
    const { refusal } = this.lane.engine;
    if (refusal) throw refusal;
    return this.lane;
  }

  private feature<Name extends keyof Features>(name: Name, description: string): NonNullable<Features[Name]> {
    this.usableLane();
    const feature = this.hardware.features[name];
    if (!feature) throw this.lacks(description);
    return feature;
  }

  private lacks(what: string): LedbusError {
    return new LedbusError("UNSUPPORTED", `a strip with protocol "${this.parent.protocol}" has no ${what}`);
  }
}

function parseFade(fade: unknown): number {
  return optional(fade, (value) => parseDuration(value, "fade")) ?? 0;
}
