/** The registers of a KTD2026 or KTD2027. The others are reserved, and are never touched. */

export const Register = { control: 0, enable: 4, firstCurrent: 6 } as const;

/** Values of the control register: bits 2:0 reset, and bits 4:3 choose the mode. */
export const Control = {
  resetRegisters: 0x05,
  resetChip: 0x07,
  alwaysOn: 0x1c,
  /** The chip then shuts down as soon as SCL or SDA goes low. */
  shutdown: 0x04,
} as const;

/** These bits of the control register clear themselves. */
export const RESET_BITS = 0x07;
const MODE_BITS = 0x18;

export const DEFAULT_ADDRESS = 0x30;
export const RESET_HOLD_OFF_MS = 0.2;
/** 10 mA. */
export const RESET_CURRENT_CODE = 0x4f;

export const MILLIAMPS_PER_STEP = 0.125;
export const MAX_STEPS = 192;
export const MAX_MILLIAMPS = MAX_STEPS * MILLIAMPS_PER_STEP;

/** Each channel's current in steps of 0.125 mA, D1 first. 0 is off. */
export type Steps = readonly number[];

/** What the channel registers hold. */
export interface Channels {
  readonly enable: number;
  readonly codes: readonly number[];
}

export function isAlwaysOn(control: number): boolean {
  return (control & MODE_BITS) === MODE_BITS;
}

export function afterReset(channelCount: number): Channels {
  return { enable: 0, codes: new Array<number>(channelCount).fill(RESET_CURRENT_CODE) };
}

/** Two bits a channel, D1 lowest. */
export function toEnable(on: readonly boolean[]): number {
  return on.reduce((bits, isOn, channel) => bits | (Number(isOn) << (2 * channel)), 0);
}

export function isEnabled(enable: number, channel: number): boolean {
  return ((enable >> (2 * channel)) & 0b11) !== 0;
}

/** Code 0 is one step, not off, and every code from 0xBF is 24 mA. */
export function codeToSteps(code: number): number {
  return Math.min(code + 1, MAX_STEPS);
}

/** The nearest current that the chip has. Only 0 is off. */
export function milliampsToSteps(milliamps: number): number {
  return milliamps === 0 ? 0 : Math.max(1, Math.round(milliamps / MILLIAMPS_PER_STEP));
}

export function totalMilliamps(steps: Steps): number {
  return steps.reduce((sum, each) => sum + each, 0) * MILLIAMPS_PER_STEP;
}

export function stepsOf({ enable, codes }: Channels): Steps {
  return codes.map((code, channel) => (isEnabled(enable, channel) ? codeToSteps(code) : 0));
}

/** A word holds the steps of all channels, one byte each, D1 lowest. */
export function toWord(steps: Steps): number {
  return steps.reduceRight((word, each) => word * 256 + each, 0);
}

export function fromWord(word: number, channelCount: number): number[] {
  return Array.from({ length: channelCount }, (_, channel) =>
    Math.min(MAX_STEPS, (word >>> (8 * channel)) & 0xff),
  );
}
