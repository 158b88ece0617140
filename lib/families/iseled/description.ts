import { SERIAL, SIMULATOR, TCP } from "../../device/connections";
import type { Description } from "../../device/description";
import { baudRate, choice, flag, integer, orBlank, perColour, period } from "../../device/setting";
import { table } from "../../device/table";
import { MAX_DEVICES } from "./calls";
import { DEVICE_TYPES, type DeviceType } from "./datasheet";
import { PROFILES } from "./profiles";

/** The most pixels that there are addresses for. */
export function roomOf({ address, converters }: { address: number; converters: number }): number {
  return MAX_DEVICES + 1 - address - converters;
}

const strip = table({
  /** Blank for as many as answer. */
  count: (chain: { address: number; converters: number }) => orBlank(integer({ min: 1, max: roomOf(chain) })),
  address: integer({ min: 1, max: MAX_DEVICES }, 1),
  deviceType: choice(DEVICE_TYPES, "INLC10AQ"),
  /** The bridge's strip number. */
  channel: integer({ min: 0, max: 254 }, 0),
  /** Leading devices that take an address but have no LEDs. */
  converters: ({ address }: { address: number }) => integer({ min: 0, max: MAX_DEVICES - address }, 0),
  /** For Set_Timeout, in the driver's own unit. Blank for one that fits the chain. */
  timeout: orBlank(integer({ min: 0, max: 2 ** 32 - 1 })),
  crc: flag(true),
  temperatureCompensation: ({ deviceType }: { deviceType: DeviceType }) =>
    flag(PROFILES[deviceType].hasTcTable),
  phaseShift: flag(true),
  /** What the outputs draw at 255 with the factory's currents. Only feeds the current estimate and limit. */
  fullScaleMilliamps: ({ deviceType }: { deviceType: DeviceType }) =>
    perColour({ min: 0, max: 100_000 }, PROFILES[deviceType].peakMilliamps.join(", ")),
});

export const ISELED = {
  protocol: "iseled",
  connections: [SIMULATOR, SERIAL, TCP],
  reads: ["health", "status", "ping", "temperature", "pwm", "parameters", "voltages", "sensors"],
  interface: table({ baud: baudRate(1_000_000), refresh: period("1s") }),
  strip,
  mostPixels: MAX_DEVICES,
  canBeMeasured: true,
  occupies: { setting: "channel", range: ({ channel }) => ({ min: channel, max: channel }) },
} as const satisfies Description<typeof strip>;
