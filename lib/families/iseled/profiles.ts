/** What differs between the device types. Their frames, time-outs and PWM are the same in both data sheets. */
import type { Rgb } from "../../light/colour";
import { type DeviceType, PEAK_MILLIAMPS, STANDBY_MILLIAMPS } from "./datasheet";

export interface Profile {
  /** Red, green and blue at 255, with the factory's current settings. */
  readonly peakMilliamps: Rgb;
  readonly standbyMilliamps: number;
  /** What `currentGreen` and `currentBlue` hold from the factory. Missing where each device is calibrated to its own. */
  readonly factoryCurrent?: number;
  /** Without a table from the factory, temperature compensation would scale red to 0. */
  readonly hasTcTable: boolean;
  /** Whether the device may keep its channels apart although the init turns the phase shift off. */
  readonly fixedPhaseShift: boolean;
}

/**
 * The most that green or blue draws at any current setting, from the Q3413RGB's data sheet.
 * Assumed: it bounds the INLC10AQ too, whose sheet gives the current of one setting only, and a lower setting draws no more.
 */
export const HIGHEST_PEAK_MILLIAMPS = 80;

export const PROFILES: Readonly<Record<DeviceType, Profile>> = {
  // Typical values.
  INLC10AQ: {
    peakMilliamps: PEAK_MILLIAMPS.typical,
    standbyMilliamps: STANDBY_MILLIAMPS.typical,
    factoryCurrent: 4,
    hasTcTable: false,
    fixedPhaseShift: false,
  },
  // Maxima: its sheet gives no typical values.
  Q3413RGB: {
    peakMilliamps: [25, HIGHEST_PEAK_MILLIAMPS, HIGHEST_PEAK_MILLIAMPS],
    standbyMilliamps: 1.1,
    hasTcTable: true,
    fixedPhaseShift: true,
  },
};
