/** The analogue world around one simulated device, and what its ADC makes of it. */
import { ADC_MAX, HEALTHY_ADC, PIN_DIGITS_PER_VOLT, SUPPLY_VOLTS, TESTS } from "../datasheet";

/** Assumed: ordinary red, green and blue LEDs, in a room, on a supply that can sag to this. */
const FORWARD_VOLTS = [2, 3, 2.9];
const ROOM_CELSIUS = 25;
const SAGGING_VOLTS = 4.1;

export class Surroundings {
  celsius = ROOM_CELSIUS;
  undervoltage = false;
  readonly openLeds = [false, false, false];
  /** A sensor drives its pin, whatever else is on it. */
  readonly sensorVolts: (number | undefined)[] = [];

  constructor(readonly hasLeds: boolean) {}

  canLight(channel: number): boolean {
    return this.hasLeds && !this.openLeds[channel];
  }

  /** The ADC's result for one of `TESTS`. */
  measure(test: number): number {
    if (test === TESTS.prg5) return HEALTHY_ADC.prg5.typical;
    if (test === TESTS.ldo) return HEALTHY_ADC.ldo.typical;
    if (test === TESTS.bandgap) return HEALTHY_ADC.bandgap.typical;
    return Math.min(ADC_MAX, Math.round(this.pinVolts(test - TESTS.red) * PIN_DIGITS_PER_VOLT));
  }

  private pinVolts(channel: number): number {
    const supplyVolts = this.undervoltage ? SAGGING_VOLTS : SUPPLY_VOLTS.typical;
    return this.sensorVolts[channel] ?? (this.canLight(channel) ? supplyVolts - FORWARD_VOLTS[channel] : 0);
  }
}
