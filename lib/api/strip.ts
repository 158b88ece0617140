import { LedbusError, listOf } from "../core/errors";
import type { Settings } from "../core/settings";
import { optional, parseChoice } from "../core/values";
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
import type { Features } from "../families/features";
import { readOutputSettings } from "../light/settings";
import { zonesByCount } from "../light/target";
import type { Folder } from "../store/folder";
import { Store } from "../store/store";
import { Meter } from "../surface/energy/meter";
import { keepCover } from "../surface/kept-cover";
import { keepLastLight } from "../surface/last-light";
import { StripSurface } from "../surface/strip-surface";
import { lastSent } from "../surface/view";
import { runCommands } from "./command-job";
import { FaultList } from "./fault-list";
import type { InterfaceStatus, LedInterface } from "./interface";
import { Lighting } from "./lighting";

const bySurface = new WeakMap<StripSurface, Strip>();

/** The strip behind a part of a surface. */
export function stripOf(surface: StripSurface): Strip {
  return bySurface.get(surface) as Strip;
}

/** A run of pixels on an interface. */
export class Strip extends Lighting {
  readonly id?: string;
  readonly name: string;
  readonly parent: LedInterface;
  counting: boolean;
  declare readonly surface: StripSurface;
  private readonly hardware: FamilyStrip<Features>;
  private readonly faultList: FaultList;
  private readonly commands: Commands;
  private readonly restore: boolean;
  private readonly saveCover?: () => void;
  private setUp?: Promise<void>;

  /** Use `LedInterface.addStrip`. */
  constructor(
    parent: LedInterface,
    engine: Engine,
    bus: FamilyBus<Features>,
    settings: Settings,
    { id, name: givenName, folder }: { id?: string; name?: string; folder?: Folder },
  ) {
    const name = givenName || id || "strip";
    const plan = bus.planStrip(settings);
    const lane = new Lane(engine, plan.capacity, readOutputSettings(settings, plan.canBeMeasured ?? false));
    const zones = settings.read("zones", (value) => zonesByCount(value, plan.capacity));
    const restore = settings.boolean("restore", true);
    const surface = new StripSurface(lane, { id, name }, zones);

    // Nothing is refused after this, so a strip that fails leaves no trace.
    const store = new Store(
      engine.clock,
      settings.check(() => (id ? folder?.take(id, settings.owner) : undefined)),
    );
    const hardware = (lane.driver = plan.attach({
      name,
      port: new DriverPort(lane),
      zones: () => surface.zones,
      select: (target) => surface.find(target),
      store,
      restore,
    }));
    if (lane.light.trueColour) lane.light.trueColour.measurements = hardware.measuredPrimaries;
    const { volts } = lane.light.settings;
    if (volts) surface.meter = new Meter(lane, volts);
    if (restore) keepLastLight(lane, store, parent.protocol);
    const saveCover = restore ? undefined : keepCover(lane, store);
    super(surface, store);

    bySurface.set(surface, this);
    this.id = id;
    this.name = name;
    this.parent = parent;
    this.hardware = hardware;
    this.restore = restore;
    this.saveCover = saveCover;
    this.commands = withSimulate(hardware.commands, hardware.simulation);
    this.faultList = new FaultList(lane, store, () => this.emit("faults"));
    lane.on("light", () => this.emit("light")).on("count", () => this.resized());
    parent.on("status", this.tellStatus);

    engine.add(lane);
    this.counting = plan.discoversCount ?? false;
    if (this.counting) void this.ready();
  }

  get faults(): readonly Fault[] {
    return this.faultList.all;
  }

  get interfaces(): readonly LedInterface[] {
    return [this.parent];
  }

  get status(): InterfaceStatus {
    return this.parent.status;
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

  ready(): Promise<void> {
    const done = () => void (this.counting = false);
    return (this.setUp ??= this.surface.lane.run(() => Promise.resolve()).then(done, done));
  }

  /** Runs device commands as one job. Resolves with what they read, if anything. */
  command(request: CommandRequest): Promise<CommandResult>;
  command(requests: readonly CommandRequest[]): Promise<CommandResult[]>;
  command(input: CommandRequest | readonly CommandRequest[]): Promise<CommandResult | CommandResult[]>;
  async command(input: unknown): Promise<CommandResult | CommandResult[]> {
    this.surface.checkUsable();
    return runCommands(this.surface.lane, this.commands, input);
  }

  async read(what?: ReadName, options: Partial<ReadOptions> = {}): Promise<Reading> {
    this.surface.checkUsable();
    const { reads } = this.hardware;
    const name = optional(what, (value) => parseChoice(value, "read", READS)) ?? "health";
    const read = reads[name];
    if (!read) throw this.lacks(`"${name}" to read: it has ${listOf(Object.keys(reads))}`);
    const reading = await read(parseReadOptions(options));
    if (name === "health") this.faultList.diagnosed(reading.faults ?? []);
    return reading;
  }

  picture(): Uint8Array {
    return this.hardware.simulation?.picture() ?? lastSent(this.surface.lane, this.surface.pixels);
  }

  protected async shutDown(keep: boolean): Promise<void> {
    const { store } = this;
    const { lane } = this.surface;
    this.saveCover?.();
    // A fade that nothing will take up again must not stop half way.
    lane.comeToRest({ layers: keep, fades: keep && this.restore && store.hasSuccessor });
    await lane.engine.remove(lane, new LedbusError("CLOSED", "the strip was closed before this was sent"));
    this.hardware.detach(keep);
    this.parent.off("status", this.tellStatus);
    await store.close();
  }

  private resized(): void {
    this.shows.follow();
    this.emit("layout", true);
    this.emit("light");
  }

  private readonly tellStatus = (): void => void this.emit("status");

  private feature<Name extends keyof Features>(name: Name, description: string): NonNullable<Features[Name]> {
    this.surface.checkUsable();
    const feature = this.hardware.features[name];
    if (!feature) throw this.lacks(description);
    return feature;
  }

  private lacks(what: string): LedbusError {
    return new LedbusError("UNSUPPORTED", `a strip with protocol "${this.parent.protocol}" has no ${what}`);
  }
}
