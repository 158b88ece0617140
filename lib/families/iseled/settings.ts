import { RANGES } from "../../core/ranges";
import type { Settings } from "../../core/settings";
import type { Rgb } from "../../light/colour";
import { MAX_DEVICES } from "./calls";
import { DEVICE_TYPES, type DeviceType } from "./datasheet";
import { type Profile, PROFILES } from "./profiles";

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
  readonly profile: Profile;
  /** What the three outputs draw at 255 with the factory's currents, if the user knows better than the profile. */
  readonly fullScaleMilliamps?: Rgb;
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
  const profile = PROFILES[deviceType];
  const [red, green, blue] = settings.perChannel("fullScaleMilliamps", 3, RANGES.lampMilliamps, 0);
  return {
    channel: settings.integer("channel", RANGES.bridgeChannel, 0),
    deviceType,
    profile,
    fullScaleMilliamps: settings.has("fullScaleMilliamps") ? [red, green, blue] : undefined,
    converters,
    room,
    count: settings.has("count") ? settings.integer("count", { min: 1, max: room }) : undefined,
    timeout: settings.has("timeout") ? settings.integer("timeout", RANGES.bridgeTimeout) : undefined,
    init: {
      firstAddress,
      crc: settings.boolean("crc", true),
      temperatureCompensation: settings.boolean("temperatureCompensation", profile.hasTcTable),
      phaseShift: settings.boolean("phaseShift", true),
    },
  };
}
