import type { Settings } from "../../core/settings";
import { readTable, type ValuesOf } from "../../device/table";
import { ISELED, roomOf } from "./description";
import { type Profile, PROFILES } from "./profiles";

/** What Init_Strip tells the chain. */
export interface InitSettings {
  readonly firstAddress: number;
  readonly crc: boolean;
  readonly temperatureCompensation: boolean;
  /** With it off, red drives all three outputs. */
  readonly phaseShift: boolean;
}

type Given = ValuesOf<typeof ISELED.strip>;

/** A strip's settings. Those that `initStrip` can change are apart, in `init`. */
export interface ChainSettings extends Omit<Given, "address" | keyof InitSettings> {
  readonly profile: Profile;
  /** The most pixels that there are addresses for. */
  readonly room: number;
  readonly init: InitSettings;
}

export function parseChainSettings(settings: Settings): ChainSettings {
  const given = readTable(ISELED.strip, settings);
  const { address, crc, temperatureCompensation, phaseShift, ...others } = given;
  return {
    ...others,
    profile: PROFILES[given.deviceType],
    room: roomOf(given),
    init: { firstAddress: address, crc, temperatureCompensation, phaseShift },
  };
}
