/** One simulated ISELED device: its registers, and what each command does to them. */
import { type CallName, groupAddress } from "../calls";
import {
  adcToCelsius,
  celsiusToAdc,
  JUNCTION_CELSIUS,
  PARAMETER_NAMES,
  pwmValue,
  STATUS_FLAGS,
  TC_ENTRIES,
  tcTable,
} from "../datasheet";
import { CURRENT_PULSE_MS } from "../timing";
import type { Registers } from "./otp";
import type { Surroundings } from "./surroundings";

export type WriteName = Exclude<Extract<CallName, `set${string}`>, "setTimeout"> | "defineMcast" | "test";
export type ReadName = Extract<CallName, `read${string}`> | "ping";

const PWM_MAXIMA = ["pwmMaxRed", "pwmMaxGreen", "pwmMaxBlue"] as const;

/** The writes that only store their value. */
const STORED_IN = {
  setPwmRed: "pwmMaxRed",
  setPwmGreen: "pwmMaxGreen",
  setPwmBlue: "pwmMaxBlue",
  setBias: "bias",
  setConfig: "config",
  setTempOffset: "tempOffset",
  setTcBase: "tcBase",
  setTcOffset: "tcOffset",
} as const;

/** Assumed: the ADC has drifted by one step of offset and of gain, which self-calibration finds. */
const ADC_DRIFT = 0x11;

/** Assumed: the entries span the junction range evenly, hottest first, as the ADC value runs. */
function compensation(table: readonly number[], celsius: number): number {
  const { min, max } = JUNCTION_CELSIUS;
  const position = Math.min(1, Math.max(0, (max - celsius) / (max - min))) * (TC_ENTRIES - 1);
  const below = Math.min(Math.floor(position), TC_ENTRIES - 2);
  return Math.round(table[below] + (table[below + 1] - table[below]) * (position - below));
}

/** Its fields are what power loss erases. */
export class SimulatedDevice {
  /** The 12 parameters. */
  readonly registers: Registers;
  readonly tcTable: number[];
  /** Undefined until an init, and again after a reset. */
  address: number | undefined;
  temperatureCompensation = false;
  /** Whether the shift is on, and so the channels independent. The flag of Init_Strip is the inverse. */
  phaseShift = true;
  readonly rgb = [0, 0, 0];
  /** As last written. The light takes it up with the next Set_RGB. */
  readonly dim = [0, 0, 0];
  /** Bit n is set for a member of group n + 1. */
  groups = 0;
  /** Latched `STATUS_FLAGS`. */
  flags = 0;
  adcDac = 0;
  diagnostic = 0;
  pulseEndMs = -Infinity;

  private readonly latchedDim = [0, 0, 0];
  /** Assumed: like DIM, a new PWM maximum shows only with the next Set_RGB. */
  private readonly latchedMax = [0, 0, 0];
  private readonly factoryTable: readonly number[];

  constructor(
    readonly otp: Readonly<Registers>,
    public surroundings: Surroundings,
  ) {
    this.registers = { ...otp };
    this.factoryTable = tcTable(otp.tcBase, otp.tcOffset);
    this.tcTable = [...this.factoryTable];
  }

  isMemberOf(address: number): boolean {
    return (this.groups & (1 << (address - groupAddress(1)))) !== 0;
  }

  /** Runs a write, and returns whether it may have changed the light. */
  write(name: WriteName, args: readonly number[], atMs: number): boolean {
    const { registers } = this;
    const value = args[0];
    switch (name) {
      case "setRgb":
        this.latchColour(args);
        return true;
      case "setDim":
        for (let channel = 0; channel < 3; channel++) this.dim[channel] = args[channel];
        return false;
      case "defineMcast": {
        const shift = value & 0x100 ? 8 : 0;
        this.groups = (this.groups & ~(0xff << shift)) | ((value & 0xff) << shift);
        return false;
      }
      case "setCurGreen":
      case "setCurBlue":
        registers[name === "setCurGreen" ? "currentGreen" : "currentBlue"] = value;
        this.rgb.fill(0);
        this.pulseEndMs = atMs + CURRENT_PULSE_MS.nominal;
        return true;
      case "setTrgAdcCal": {
        const trimmed = value ? 0xff : 0xf0;
        registers.adcTrim = (registers.adcTrim & ~trimmed) | ((this.otp.adcTrim ^ ADC_DRIFT) & trimmed);
        return false;
      }
      case "setAdcDac":
        this.adcDac = value;
        return false;
      case "setTcLookup":
        this.tcTable[value] = args[1];
        return this.temperatureCompensation;
      case "test":
        this.diagnostic = this.surroundings.measure(value);
        return false;
      default:
        registers[STORED_IN[name]] = value;
        return name === "setTempOffset" && this.temperatureCompensation;
    }
  }

  /** The data field of the device's response. */
  read(name: ReadName, parameter: number): number {
    switch (name) {
      // Assumed: a ping leaves the flags as they are.
      case "ping":
        return this.status();
      case "readStatus": {
        const status = this.status();
        this.flags = 0;
        return status;
      }
      case "readTemp":
        return this.temperatureAdc();
      case "readDiagnostic":
        return this.diagnostic;
      case "readParam":
        return this.registers[PARAMETER_NAMES[parameter - 1]];
      case "readPwmRed":
        return this.pwm(0);
      case "readPwmGreen":
        return this.pwm(1);
      case "readPwmBlue":
        return this.pwm(2);
    }
  }

  /** The 12-bit value at an output. */
  pwm(output: number): number {
    const channel = this.channelBehind(output);
    const tc = this.factor(channel, this.tcTable, this.registers.tempOffset);
    return pwmValue(this.latchedMax[channel], this.rgb[channel], this.latchedDim[channel], tc);
  }

  /** An LED's light from 0 to 255, where 255 is what RGB 255 gives with the factory's calibration. */
  light(output: number): number {
    if (!this.surroundings.canLight(output)) return 0;
    const channel = this.channelBehind(output);
    // A device that left the factory without a table has its full scale without compensation.
    const tc = this.otp.tcBase ? this.factor(channel, this.factoryTable, this.otp.tempOffset) : undefined;
    const fullScale = pwmValue(this.otp[PWM_MAXIMA[channel]], 255, 0, tc);
    return Math.min(255, Math.round((255 * this.pwm(output)) / fullScale));
  }

  private latchColour(colour: readonly number[]): void {
    for (let channel = 0; channel < 3; channel++) {
      this.rgb[channel] = colour[channel];
      this.latchedDim[channel] = this.dim[channel];
    }
    this.latchedMax[0] = this.registers.pwmMaxRed;
    this.latchedMax[1] = this.registers.pwmMaxGreen;
    this.latchedMax[2] = this.registers.pwmMaxBlue;
  }

  private channelBehind(output: number): number {
    return this.phaseShift ? output : 0;
  }

  private factor(channel: number, table: readonly number[], tempOffset: number): number | undefined {
    if (channel !== 0 || !this.temperatureCompensation) return undefined;
    return compensation(table, adcToCelsius(this.temperatureAdc(), tempOffset));
  }

  /** The sensor follows the offset that the factory measured, whatever the register now holds. */
  private temperatureAdc(): number {
    return celsiusToAdc(this.surroundings.celsius, this.otp.tempOffset);
  }

  private status(): number {
    return this.flags | (this.surroundings.undervoltage ? STATUS_FLAGS.undervoltage : 0);
  }
}
