/** The properties of the two config nodes, which are also the options of `lib/`. See docs/configuration.md. */
import type { Clock } from "../core/clock";
import type { Duration, Numeric } from "../core/values";
import type { TargetInput } from "../light/target";
import type { Folder } from "../store/folder";
import type { ByteLink, Connector, I2cLink } from "../transport/link";

export interface InterfaceOptions {
  name?: string;
  protocol?: "iseled" | "pwm" | "i2c";
  connection?: "simulator" | "serial" | "tcp" | "i2c";
  path?: string;
  baud?: Numeric;
  host?: string;
  port?: Numeric;
  bus?: Numeric;
  /** How often silent power loss is looked for, or on the PWM bus healed; 0 for never. */
  refresh?: Duration;
  /** PWM: nothing but these strips is on the bus. */
  exclusive?: boolean;
  /** PWM, on an exclusive bus: stage each frame in memory 14 and switch it with one packet. */
  tearFree?: boolean;

  /** Where each strip that has an `id` keeps its file. Without it nothing is stored. */
  directory?: string | Folder;
  /** A transport of your own, in place of `connection`. */
  connector?: Connector<ByteLink> | Connector<I2cLink>;
  clock?: Clock;
}

export interface StripOptions {
  /** Names the strip's file. */
  id?: string;
  name?: string;
  count?: Numeric;
  address?: Numeric;
  zones?: readonly { name: string; target: TargetInput }[];
  gamma?: Numeric;
  limitMilliamps?: Numeric;
  restore?: boolean;

  /** ISELED: the bridge's strip number, from 0. */
  channel?: Numeric;
  deviceType?: "INLC10AQ" | "Q3413RGB";
  crc?: boolean;
  temperatureCompensation?: boolean;
  phaseShift?: boolean;
  converters?: Numeric;
  /** ISELED: handed to `digLED_Set_Timeout`, in the driver's own unit. */
  timeout?: Numeric;

  /** PWM and I2C: the colours on the outputs in turn, such as "grb". */
  order?: string;
  /** The current of red, green and blue at 255. I2C drives it; PWM estimates with it. */
  fullScaleMilliamps?: Numeric | readonly Numeric[];
  /** I2C: 3 or 4. */
  channels?: Numeric;
}
