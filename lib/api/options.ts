/** The properties of the two config nodes, which are also the options of `lib/`. See docs/reference/nodes/. */
import type { Clock } from "../core/clock";
import type { Numeric } from "../core/values";
import type { OptionsOf } from "../device/table";
import type { Described } from "../families/descriptions";
import type { ColourInput } from "../light/colour";
import type { PrimariesInput } from "../light/primaries";
import type { TargetInput } from "../light/target";
import type { Folder } from "../store/folder";
import type { ByteLink, Connector, DatagramLink, I2cLink } from "../transport/link";

type Connections = Described["connections"][number];

/** With the settings of every connection and every family, from their descriptions. */
export interface InterfaceOptions extends OptionsOf<Connections["settings"] | Described["interface"]> {
  name?: string;
  protocol?: Described["protocol"];
  connection?: Connections["name"];

  /** Where each strip that has an `id` keeps its file. Without it nothing is stored. */
  directory?: string | Folder;
  /** A transport of your own, in place of `connection`. */
  connector?: Connector<ByteLink> | Connector<I2cLink> | Connector<DatagramLink>;
  clock?: Clock;
}

/** With the settings of every family, from their descriptions. */
export interface StripOptions extends OptionsOf<Described["strip"]> {
  /** Names the strip's file. */
  id?: string;
  name?: string;
  zones?: readonly { name: string; target: TargetInput }[];
  gamma?: Numeric;
  limitMilliamps?: Numeric;
  /** The supply voltage. With it, `energy()` estimates watts and watt-hours. */
  volts?: Numeric;
  /** In percent. Steps and ramps stop here instead of going off. */
  minLevel?: Numeric;
  /** What "on" gives a pixel that has no colour, or is black. */
  onColor?: ColourInput;
  /** What the LEDs' red, green and blue are, so that colour temperatures and xy colours come out as asked. */
  primaries?: PrimariesInput;
  restore?: boolean;
}
