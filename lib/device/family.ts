/**
 * What a family of hardware gives the rest of ledbus. Beyond this and its `Description`, nothing outside its own
 * folder knows about it. `Features` is what only its strips can do, such as calibration.
 */
import type { Clock } from "../core/clock";
import type { Settings } from "../core/settings";
import type { Bus, Driver } from "../engine/driver";
import type { DriverPort } from "../engine/port";
import type { Pixels, Zones } from "../light/target";
import type { Measurements } from "../light/true-colour";
import type { Store } from "../store/store";
import type { Commands } from "./commands";
import type { Endpoint } from "./endpoint";
import type { Reads } from "./reading";

export interface Family<Features = object> {
  readonly protocol: string;
  readonly commandNames: readonly string[];
  /** Reads the interface's settings, and opens nothing yet. */
  createBus(settings: Settings, clock: Clock): FamilyBus<Features>;
}

/** The family's side of one interface. */
export interface FamilyBus<Features = object> extends Bus {
  readonly endpoint: Endpoint;
  /** Whether devices answer. If not, all that is known of them is what was last sent. */
  readonly acknowledges: boolean;
  /** For a bus that must know: the strips whose settings were refused. Their devices are at unknown addresses. */
  readonly refusedStrips?: Set<unknown>;
  /** Reads a strip's settings and checks them against the other strips. Changes nothing yet. */
  planStrip(settings: Settings): StripPlan<Features>;
  /** Called last, to release what the line does not hold, such as a simulator's timers. */
  close?(): Promise<void> | void;
}

export interface StripPlan<Features = object> {
  /** The most pixels that the strip can have. */
  readonly capacity: number;
  /** True when only the hardware can tell how many it has. */
  readonly discoversCount?: boolean;
  /** True when its strips have `measuredPrimaries`. */
  readonly canBeMeasured?: boolean;
  attach(context: StripContext): FamilyStrip<Features>;
}

export interface StripContext {
  /** The strip's name, for errors. */
  readonly name: string;
  readonly port: DriverPort;
  /** The zones, on the pixels that the strip has now. */
  readonly zones: () => Zones;
  readonly select: (target: unknown) => Pixels;
  readonly store: Store;
  /** Whether light from before a restart should return. */
  readonly restore: boolean;
}

/** The family's side of one strip. */
export interface FamilyStrip<Features = object> extends Driver {
  readonly commands: Commands;
  readonly reads: Reads;
  readonly features: Features;
  readonly simulation?: Simulation;
  /** From the white-point calibration, at full output under it. Call `port.redraw` when they change. */
  readonly measuredPrimaries?: Measurements;
  /** Called once the engine has let the strip go. With `keep` it is expected back, as after a deploy. */
  detach(keep: boolean): void;
}

export interface Simulation {
  /** What the `simulate` command can do, by the name of the fault. */
  readonly faults: Commands;
  /** The simulated outputs: three bytes a pixel. */
  picture(): Uint8Array;
}
