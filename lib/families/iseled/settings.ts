import { RANGES } from "../../core/ranges";
import type { Settings } from "../../core/settings";
import { MAX_DEVICES } from "./calls";
import { DEVICE_TYPES, type DeviceType } from "./datasheet";

/** What Init_Strip tells the chain. */
export interface InitSettings {
  readonly firstAddress: number;
  readonly crc: boolean;
  readonly temperatureCompensation: boolean;
  /** With it off, red drives all three outputs. */
  readonly phaseShift: boolean;
}

export interface ChainSettings {
  /** The bridge's strip number. */
  readonly channel: number;
  readonly deviceType: DeviceType;
  /** Leading devices that take an address but have no LEDs. */
  readonly converters: number;
  /** Missing for as many as answer. */
  readonly count?: number;
  /** The most pixels that there are addresses for. */
  readonly room: number;
  readonly init: InitSettings;
  /** For Set_Timeout, in the driver's own unit. */
  readonly timeout?: number;
}

export function parseChainSettings(settings: Settings): ChainSettings {
  const deviceType = settings.choice("deviceType", DEVICE_TYPES, "INLC10AQ");
  const firstAddress = settings.integer("address", { min: 1, max: MAX_DEVICES }, 1);
  const converters = settings.integer("converters", { min: 0, max: MAX_DEVICES - firstAddress }, 0);
  const room = MAX_DEVICES + 1 - firstAddress - converters;
  return {
    channel: settings.integer("channel", RANGES.bridgeChannel, 0),
    deviceType,
    converters,
    room,
    count: settings.has("count") ? settings.integer("count", { min: 1, max: room }) : undefined,
    timeout: settings.has("timeout") ? settings.integer("timeout", RANGES.bridgeTimeout) : undefined,
    init: {
      firstAddress,
      crc: settings.boolean("crc", true),
      // An INLC10AQ ships with an empty table, and compensating by that would scale red to 0.
      temperatureCompensation: settings.boolean("temperatureCompensation", deviceType !== "INLC10AQ"),
      phaseShift: settings.boolean("phaseShift", true),
    },
  };
}
