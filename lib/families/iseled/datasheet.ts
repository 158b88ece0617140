/** Facts about ISELED devices, from the INLC10AQ data sheet and the command note AN_INLC_04. */
import type { Range } from "../../core/values";

export const DEVICE_TYPES = ["INLC10AQ", "Q3413RGB"] as const;
export type DeviceType = (typeof DEVICE_TYPES)[number];

/** In the order of every triple in the API. */
export const CHANNELS = ["red", "green", "blue"] as const;

export const PWM_MAX = 0xfff;
export const ADC_MAX = 0x1ff;
export const TC_MAX = 0x1ff;
export const TC_ENTRIES = 11;

/** A channel's 12-bit output. Only red has a `tc` factor, and only with temperature compensation on. */
export function pwmValue(pwmMax: number, rgb: number, dim: number, tc?: number): number {
  const scaled = (pwmMax * rgb + 128) >> 8;
  return (tc === undefined ? scaled : (scaled * tc + 256) >> 9) >> dim;
}

/** From 0 to 1, which it never reaches: a period has 4096 steps. */
export function dutyCycle(pwm: number): number {
  return pwm / (PWM_MAX + 1);
}

/** Nominal, +-30%. A device slows down at low values to keep each pulse at least 2 us long. */
export function pwmFrequencyHz(rgb: number, dim: number): number {
  const level = rgb >> dim;
  if (level >= 8) return 488;
  return level >= 4 ? 244 : 122;
}

/** The step between table entries, from the signed 9-bit register. */
export function tcStep(tcOffset: number): number {
  return tcOffset >= 0x100 ? tcOffset - 0x200 : tcOffset;
}

/** The table that a device builds at start-up. `tcOffset` is the raw register. */
export function tcTable(tcBase: number, tcOffset: number): number[] {
  const step = tcStep(tcOffset);
  // Assumed: an entry that would leave the 9-bit range stops at its end.
  return Array.from({ length: TC_ENTRIES }, (_, i) => Math.min(TC_MAX, Math.max(0, tcBase + i * step)));
}

const TEMP_DIGITS_AT_ZERO = 94.57;
const TEMP_DIGITS_PER_KELVIN = 0.87;

export const TEMP_OFFSET_RANGE: Range = { min: 0x109, max: 0x11d };
export const JUNCTION_CELSIUS: Range = { min: -40, max: 125 };

/** The junction temperature, from Read_Temp and the same device's `tempOffset` parameter. */
export function adcToCelsius(adc: number, tempOffset: number): number {
  return (tempOffset + TEMP_DIGITS_AT_ZERO - adc) / TEMP_DIGITS_PER_KELVIN;
}

export function celsiusToAdc(celsius: number, tempOffset: number): number {
  return Math.round(tempOffset + TEMP_DIGITS_AT_ZERO - celsius * TEMP_DIGITS_PER_KELVIN);
}

/** The masks of Read_Status and Ping. The CRC flags name the side from which the damaged frame came. */
export const STATUS_FLAGS = {
  encodingError: 1 << 0,
  syncError: 1 << 1,
  undefinedCommand: 1 << 2,
  commandOverrun: 1 << 3,
  undervoltage: 1 << 4,
  downstreamCrcError: 1 << 5,
  upstreamCrcError: 1 << 6,
  timeout: 1 << 7,
  protocolError: 1 << 8,
} as const;
export type StatusFlag = keyof typeof STATUS_FLAGS;

export function statusFlagsOf(status: number): StatusFlag[] {
  return (Object.keys(STATUS_FLAGS) as StatusFlag[]).filter((flag) => status & STATUS_FLAGS[flag]);
}

/** The numbers of Read_Param. `adcTrim` holds the ADC's offset in bits 7-4 and its gain in bits 3-0. */
export const PARAMETERS = {
  config: 1,
  pwmMaxRed: 2,
  pwmMaxGreen: 3,
  pwmMaxBlue: 4,
  currentGreen: 5,
  currentBlue: 6,
  tempOffset: 7,
  adcTrim: 8,
  bias: 9,
  tcBase: 10,
  tcOffset: 11,
  lastFuse: 12,
} as const;
export type ParameterName = keyof typeof PARAMETERS;

export function adcTrims(adcTrim: number): { adcOffset: number; adcGain: number } {
  return { adcOffset: adcTrim >> 4, adcGain: adcTrim & 0xf };
}

/** In the order of their numbers. */
export const PARAMETER_NAMES = Object.keys(PARAMETERS) as readonly ParameterName[];

/** The numbers of Test: what the next Read_Diagnostic returns. */
export const TESTS = { prg5: 1, ldo: 2, red: 3, green: 4, blue: 5, bandgap: 6 } as const;
export type TestName = keyof typeof TESTS;

/** Typical sensitivities. A device's own may be about 5% off. */
export const PIN_DIGITS_PER_VOLT = 93;
export const PRG5_DIGITS_PER_MILLIVOLT = 0.51;

export const PIN_VOLTS: Range = { min: 0, max: 5.5 };
export const SUPPLY_VOLTS = { min: 4.5, typical: 5, max: 5.5 } as const;

/** ADC readings of a healthy device. PRG5 is grounded, and may carry 30 mV at most. */
export const HEALTHY_ADC = {
  prg5: { min: 0, typical: 0, max: Math.floor(30 * PRG5_DIGITS_PER_MILLIVOLT) },
  ldo: { min: 0x168, typical: 0x17c, max: 0x190 },
  bandgap: { min: 0x11c, typical: 0x12d, max: 0x13e },
} as const;

/** Red, green and blue of an INLC10AQ with its factory current settings. */
export const PEAK_MILLIAMPS = { typical: [24.9, 23, 23], max: [26.7, 27.5, 27.5] } as const;
export const STANDBY_MILLIAMPS = { typical: 1.2, max: 1.5 } as const;
