import { toLedbusError } from "../../core/errors";
import { bind, type Commands } from "../../device/commands";
import type { FamilyStrip, Simulation, StripContext } from "../../device/family";
import type { Reads } from "../../device/reading";
import { NONE } from "../../engine/gap";
import type { DriverPort } from "../../engine/port";
import type { Canvas, Load } from "../../light/canvas";
import type { Rgb } from "../../light/colour";
import type { IseledBus } from "./bus";
import { Calibration } from "./calibration";
import { Calibrator } from "./calibration/calibrator";
import { Devices } from "./calibration/devices";
import { primariesOf } from "./calibration/primaries";
import { CURRENTS } from "./calibration/registers";
import { BROADCAST } from "./calls";
import { Chain } from "./chain";
import { COMMANDS } from "./commands";
import { readsOf } from "./diagnostics";
import { Groups } from "./groups";
import { Length } from "./length";
import { Planner } from "./planner";
import { Power } from "./power";
import type { ChainSettings } from "./settings";
import { simulate } from "./simulation";
import { Upkeep } from "./upkeep";
import { decode, encode, redOnAll } from "./word";

/** One ISELED chain as a strip of pixels. */
export class IseledStrip implements FamilyStrip {
  readonly name: string;
  readonly port: DriverPort;
  readonly chain: Chain;
  readonly groups: Groups;
  readonly calibrator: Calibrator;
  readonly power: Power;
  readonly chore: Upkeep;
  readonly commands: Commands = bind(COMMANDS, this as IseledStrip);
  readonly reads: Reads;
  readonly features: { calibration: Calibration };
  readonly simulation?: Simulation;
  readonly measuredPrimaries = () => primariesOf(this.calibrator.kept);
  /** Each pixel's last Set_Dim, or NONE. */
  readonly shifts: Int8Array;
  blocksSent = 0;
  private readonly planner: Planner;

  constructor(
    readonly bus: IseledBus,
    context: StripContext,
    readonly settings: ChainSettings,
  ) {
    this.name = context.name;
    this.port = context.port;
    const capacity = this.port.count;
    const length = new Length(context.store, bus.endpoint.label, settings);
    // The link may be down for long, and until the chain answers the stored length is all that is known.
    if (length.longest > 0) this.port.setReach(0, undefined, length.longest);
    this.shifts = new Int8Array(capacity).fill(NONE);
    this.planner = new Planner(this.port.gap, this.shifts);
    this.chain = new Chain(bus, settings);
    this.groups = new Groups(this.chain, context, settings.converters);
    this.calibrator = new Calibrator(this, context.store);
    this.power = new Power(this, capacity);
    this.features = { calibration: new Calibration(this, context.select) };
    this.reads = readsOf(this, context.select);
    this.chore = new Upkeep(this, length, bus.refreshMs);
    this.simulation = bus.simulator && simulate(bus.simulator, this);
    bus.strips.set(settings.channel, this);
  }

  /** The address of pixel 0. */
  get firstAddress(): number {
    return this.chain.init.firstAddress + this.settings.converters;
  }

  get load(): Load {
    return this.power.load;
  }

  /** A chain waits for its init. One that is known to be down makes nothing wait. */
  get paused(): boolean {
    return !this.chain.initialised && !(this.port.fault && this.port.reach === 0);
  }

  /** A device that cannot turn its phase shift off is given the light that it would have with it off. */
  encode(canvas: Canvas, pixel: number): number {
    const { phaseShift } = this.chain.init;
    const word = encode(canvas, pixel, phaseShift);
    return phaseShift || !this.settings.profile.fixedPhaseShift ? word : redOnAll(word);
  }

  decode(word: number): Rgb {
    const light = decode(word);
    return this.chain.init.phaseShift ? light : [light[0], light[0], light[0]];
  }

  step(): void {
    const block = this.chain.bridge.nextLightBlock();
    const pixels = this.planner.fill(block, this.firstAddress, this.groups.usable);
    const setsShifts = block.dims.commands > 0;
    this.blocksSent++;
    const arrival = this.chain.block(block.bytes, block.commands);
    arrival.catch((cause: unknown) => {
      const error = toLedbusError(cause, "HARDWARE");
      if (setsShifts) this.shifts.fill(NONE);
      // Sending it again at once would only be refused again.
      if (error.code === "HARDWARE" || error.code === "UNSUPPORTED") this.chore.giveUp(error);
    });
    this.port.sent(pixels, arrival);
  }

  /** Gives the devices all that they forget without power. The light follows once the line is free. */
  async restore(): Promise<void> {
    this.port.gap.forget();
    this.shifts.fill(NONE);
    await this.groups.restore(this.chore.foreignLeds);
    const devices = new Devices(this);
    await this.calibrator.restore(devices);
    if (this.power.needsReading) for (const current of CURRENTS) await devices.read(current);
    await this.chain.write("setDim", [[0, 0, 0, BROADCAST]]);
    this.shifts.fill(0);
  }

  detach(): void {
    this.bus.strips.delete(this.settings.channel);
  }
}
