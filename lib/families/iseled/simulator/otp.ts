/** What the factory burns into a simulated device. */
import type { Random } from "../../../core/random";
import { type DeviceType, type ParameterName, PWM_MAX, TEMP_OFFSET_RANGE } from "../datasheet";

export type Registers = Record<ParameterName, number>;

/** Assumed: a Q3413RGB comes calibrated to white, and with a table that descends by 24 an entry. */
const Q3413RGB = { pwmMax: { min: 2800, max: 4000 }, tcBase: { min: 490, max: 510 }, tcOffset: 0x200 - 24 };

export function burnOtp(type: DeviceType, random: Random): Readonly<Registers> {
  const calibrated = type === "Q3413RGB";
  const pwmMax = () => (calibrated ? random.within(Q3413RGB.pwmMax) : PWM_MAX);
  return {
    config: random.within({ min: 1, max: 0xfff }),
    pwmMaxRed: pwmMax(),
    pwmMaxGreen: pwmMax(),
    pwmMaxBlue: pwmMax(),
    currentGreen: 4,
    currentBlue: 4,
    tempOffset: random.within(TEMP_OFFSET_RANGE),
    adcTrim: random.below(0x100),
    bias: random.below(0x10),
    tcBase: calibrated ? random.within(Q3413RGB.tcBase) : 0,
    tcOffset: calibrated ? Q3413RGB.tcOffset : 0,
    lastFuse: 1,
  };
}
