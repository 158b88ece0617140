/** What can be measured on a chain: the steps that read it, and then each device's values and faults. */
import type { Fault, ReadOptions } from "../../../device/reading";
import { NONE } from "../../../engine/gap";
import type { Pixels } from "../../../light/target";
import { BROADCAST } from "../calls";
import type { Chain } from "../chain";
import {
  adcToCelsius,
  adcTrims,
  CHANNELS,
  dutyCycle,
  HEALTHY_ADC,
  PARAMETER_NAMES,
  PARAMETERS,
  PIN_DIGITS_PER_VOLT,
  PRG5_DIGITS_PER_MILLIVOLT,
  pwmFrequencyHz,
  STATUS_FLAGS,
  type StatusFlag,
  statusFlagsOf,
  tcStep,
  type TestName,
  TESTS,
} from "../datasheet";
import type { IseledStrip } from "../strip";
import { rgbOf, shiftsOf } from "../word";
import type { Step } from "./survey";

/** Devices count from the first on the chain, converters included. */
export interface Probe {
  readonly steps: readonly Step[];
  values(device: number): Record<string, unknown>;
  /** Each text continues "pixel 3". */
  faults?(device: number): Fault[];
  /** What is wrong with the measurement as a whole. */
  doubts?(): Fault[];
}

const round = (value: number, digits: number) => Math.round(value * 10 ** digits) / 10 ** digits;
const pinVolts = (adc: number) => round(adc / PIN_DIGITS_PER_VOLT, 2);

/** The flags are taken only when the report is made, so that a report that fails loses none. */
export function statusProbe({ chain, port }: IseledStrip): Probe {
  let taken: number[] | undefined;
  const statusOf = (device: number) => (taken ??= chain.takeKeptFlags())[device] ?? 0;
  return {
    steps: [() => chain.read("readStatus")],
    values: (device) => describeStatus(statusOf(device)),
    faults(device) {
      // Every device before a cut has timed out, which tells nothing new.
      const explained = STATUS_FLAGS.undervoltage | (port.fault ? STATUS_FLAGS.timeout : 0);
      const flags = statusFlagsOf(statusOf(device) & ~explained);
      const faults: Fault[] = [];
      if (statusOf(device) & STATUS_FLAGS.undervoltage)
        faults.push({ kind: "undervoltage", text: "has seen its supply fall below about 4.3 V" });
      if (flags.length > 0)
        faults.push({ kind: "link", text: `has seen link errors: ${flags.join(", ")}`, flags });
      return faults;
    },
  };
}

const FLAG_MASKS = Object.entries(STATUS_FLAGS) as [StatusFlag, number][];

export function describeStatus(status: number) {
  const flags = {} as Record<StatusFlag, boolean>;
  for (const [flag, mask] of FLAG_MASKS) flags[flag] = (status & mask) !== 0;
  return { status, flags };
}

export function temperatureProbe({ chain }: IseledStrip, { temperatureLimitCelsius }: ReadOptions): Probe {
  let offsets: readonly number[] = [];
  let adc: readonly number[] = [];
  const readOffsets = () => chain.read("readParam", PARAMETERS.tempOffset);
  const readAdc = async () => {
    offsets = chain.tempOffsets ?? (await readOffsets());
    adc = await chain.read("readTemp");
  };
  const celsiusOf = (device: number) => round(adcToCelsius(adc[device], offsets[device]), 1);
  return {
    // Without a CRC, the offsets of an earlier read may be damaged.
    steps: chain.tempOffsets && chain.init.crc ? [readAdc] : [readOffsets, readAdc],
    values: (device) => ({ celsius: celsiusOf(device), tempAdc: adc[device], tempOffset: offsets[device] }),
    faults(device) {
      const celsius = celsiusOf(device);
      if (celsius <= temperatureLimitCelsius) return [];
      const text = `is at ${celsius} °C, above the limit of ${temperatureLimitCelsius} °C`;
      return [{ kind: "temperature", text, celsius }];
    },
  };
}

const PWM_READS = ["readPwmRed", "readPwmGreen", "readPwmBlue"] as const;

export function pwmProbe({ chain, port, settings }: IseledStrip): Probe {
  const outputs: { pwm: number[]; shown: Float64Array }[] = [];
  // A device does not tell its frequency, which follows from the colour and DIM that it was sent.
  const frequencyHz = (output: number, device: number) => {
    const word = outputs[output].shown[device - settings.converters];
    if (word === NONE) return null;
    const channel = chain.init.phaseShift ? output : 0;
    return pwmFrequencyHz((rgbOf(word) >> (16 - 8 * channel)) & 0xff, (shiftsOf(word) >> (2 * channel)) & 3);
  };
  return {
    steps: PWM_READS.map((name, output) => async () => {
      outputs[output] = { pwm: await chain.read(name), shown: Float64Array.from(port.gap.shown) };
    }),
    values: (device) => ({
      pwm: outputs.map(({ pwm }) => pwm[device]),
      dutyPercent: outputs.map(({ pwm }) => round(100 * dutyCycle(pwm[device]), 2)),
      frequencyHz: outputs.map((_, output) => frequencyHz(output, device)),
    }),
  };
}

export function parametersProbe({ chain }: IseledStrip): Probe {
  const words: Record<string, number[]> = {};
  return {
    steps: PARAMETER_NAMES.map((name) => async () => {
      words[name] = await chain.read("readParam", PARAMETERS[name]);
    }),
    values: (device) => ({
      ...Object.fromEntries(PARAMETER_NAMES.map((name) => [name, words[name][device]])),
      ...adcTrims(words.adcTrim[device]),
      tcStep: tcStep(words.tcOffset[device]),
    }),
  };
}

/** A device that missed a Test answers with its previous result, and only the status flags give that away. */
function conversions(chain: Chain, tests: readonly TestName[]) {
  const adc = {} as Record<TestName, number[]>;
  let lossesBefore = 0;
  let confirmed = false;
  const convert = (test: TestName) => async () => {
    if (test === tests[0]) lossesBefore = chain.losses;
    await chain.write("test", [[TESTS[test], BROADCAST]]);
    adc[test] = await chain.read("readDiagnostic");
  };
  const confirm = async () => {
    await chain.read("readStatus");
    confirmed = chain.losses === lossesBefore;
  };
  const text = "the chain has lost commands, so these voltages may be stale and are not judged";
  return {
    adc,
    steps: [...tests.map(convert), confirm],
    doubts: (): Fault[] => (confirmed ? [] : [{ kind: "link", text }]),
  };
}

export function sensorsProbe({ chain }: IseledStrip): Probe {
  const { adc, steps, doubts } = conversions(chain, CHANNELS);
  return {
    steps,
    doubts,
    values: (device) => ({
      volts: CHANNELS.map((pin) => pinVolts(adc[pin][device])),
      adc: CHANNELS.map((pin) => adc[pin][device]),
    }),
  };
}

const SUPPLIES = { prg5: "PRG5 pin", ldo: "1.5 V regulator", bandgap: "bandgap reference" } as const;
const SUPPLY_TESTS = Object.keys(SUPPLIES) as (keyof typeof SUPPLIES)[];

/** Its last step reads the status flags. */
export function voltagesProbe(strip: IseledStrip, { supplyVolts }: ReadOptions, sensorPixels: Pixels): Probe {
  const { chain, settings } = strip;
  const { adc, steps, doubts } = conversions(chain, [...SUPPLY_TESTS, ...CHANNELS]);
  const sensors = new Set(sensorPixels);
  const hasLeds = (device: number) =>
    device >= settings.converters && !sensors.has(device - settings.converters);

  const supply = (test: keyof typeof SUPPLIES, device: number) => {
    const { min, max } = HEALTHY_ADC[test];
    const value = adc[test][device];
    return { adc: value, ok: value >= min && value <= max };
  };
  const supplyFaults = (device: number): Fault[] =>
    SUPPLY_TESTS.filter((test) => !supply(test, device).ok).map((test) => {
      const { min, max } = HEALTHY_ADC[test];
      const text = `reads ${adc[test][device]} at its ${SUPPLIES[test]}, where ${min} to ${max} is healthy`;
      return { kind: "supply", text, supply: test, adc: adc[test][device] };
    });
  const ledFaults = (device: number): Fault[] => {
    const open = hasLeds(device) ? CHANNELS.filter((pin) => adc[pin][device] === 0) : [];
    const fault = (led: string) => ({ kind: "open-led", text: `has an open ${led}, or a short to ground` });
    if (chain.init.phaseShift) return open.map((color) => ({ ...fault(`${color} LED`), color }));
    // A single-colour LED may hang on any of the pins, and leave the others free.
    return open.length === CHANNELS.length ? [fault("LED")] : [];
  };

  return {
    steps,
    doubts,
    values(device) {
      const pins = CHANNELS.map((pin) => adc[pin][device]);
      const forward = (pin: number) => round(supplyVolts - pin / PIN_DIGITS_PER_VOLT, 2);
      const millivolts = round(adc.prg5[device] / PRG5_DIGITS_PER_MILLIVOLT, 0);
      return {
        pinAdc: pins,
        pinVolts: pins.map(pinVolts),
        forwardVolts: pins.map((pin) => (pin > 0 && hasLeds(device) ? forward(pin) : null)),
        ldo: supply("ldo", device),
        bandgap: supply("bandgap", device),
        prg5: { ...supply("prg5", device), millivolts },
      };
    },
    faults: (device) => (doubts().length > 0 ? [] : [...ledFaults(device), ...supplyFaults(device)]),
  };
}
