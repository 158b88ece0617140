import { invalid, LedbusError } from "../../core/errors";
import { checkFields, fromJson, isList, isRecord, parseNumber, refuse } from "../../core/values";
import type { Outcome, Slots } from "../../engine/receipts";
import { MAX_MILLIAMPS, MILLIAMPS_PER_STEP, milliampsToSteps, type Steps, totalMilliamps } from "./registers";
import type { I2cStrip } from "./strip";

export const CHANNEL_NAMES = ["d1", "d2", "d3", "d4"] as const;

export type ChannelMilliamps = Partial<Record<(typeof CHANNEL_NAMES)[number], number>>;
export type CurrentsInput = number | readonly (number | null)[] | ChannelMilliamps;

export interface CurrentsResult {
  readonly status: Outcome;
  /** Every channel's current below any effect, in the chip's steps of 0.125 mA. */
  readonly milliamps: ChannelMilliamps;
}

export function toMilliamps(steps: Steps): ChannelMilliamps {
  return Object.fromEntries(
    steps.map((each, channel) => [CHANNEL_NAMES[channel], each * MILLIAMPS_PER_STEP]),
  );
}

export function parseSteps(value: unknown, what: string): number {
  const bare = typeof value === "string" ? value.trimEnd().replace(/ ?mA$/i, "") : value;
  return milliampsToSteps(parseNumber(bare, `${what} in mA`, { min: 0, max: MAX_MILLIAMPS }));
}

export function checkChannel(channel: number, channelCount: number): void {
  if (channel >= channelCount) {
    throw new LedbusError(
      "UNSUPPORTED",
      `this strip's chip has ${channelCount} channels, so no D${channel + 1}`,
    );
  }
}

/** The steps of each channel that the input names. */
function parseCurrents(input: unknown, channelCount: number): Map<number, number> {
  const value = fromJson(input);
  let given: readonly unknown[] = new Array(channelCount).fill(value ?? "");
  if (isRecord(value)) {
    checkFields(
      value,
      "a set of currents",
      CHANNEL_NAMES.flatMap((name) => [name, name.toUpperCase()]),
    );
    given = CHANNEL_NAMES.map((name) => value[name] ?? value[name.toUpperCase()]);
  } else if (isList(value)) {
    given = value;
  } else if (typeof value === "string" && value.split(",", 3).length > 2) {
    // Two parts are refused below: "2,5" is more likely a decimal comma.
    given = value.split(",", 5);
  }

  const named = new Map<number, number>();
  for (let channel = 0; channel < given.length && given.length <= CHANNEL_NAMES.length; channel++) {
    if (given[channel] === undefined || given[channel] === null) continue;
    checkChannel(channel, channelCount);
    named.set(channel, parseSteps(given[channel], `the current of D${channel + 1}`));
  }
  if (named.size === 0) throw refuse("the current", 'mA as a number, [d1, d2, d3, d4] or {"d2": 5}', value);
  return named;
}

/** Sets a chip's channels in mA. Like colours, currents are state: the latest wins, and returns after a fault. */
export class Currents {
  /** By channel. */
  private readonly slots: Slots = [];

  constructor(private readonly strip: I2cStrip) {}

  async set(input: CurrentsInput): Promise<CurrentsResult> {
    const { port, chip, overrides } = this.strip;
    const named = parseCurrents(input, chip.channelCount);
    const total = totalMilliamps(this.strip.baseSteps.map((steps, channel) => named.get(channel) ?? steps));
    const { limitMilliamps } = port;
    if (total > limitMilliamps) {
      throw invalid(
        `the channels would draw ${total} mA together, above the strip's limit of ${limitMilliamps} mA`,
      );
    }

    overrides.set(named, port.newStamp());
    const outcome = await port.changedIn(this.slots, [0], named.keys());
    const holds = [...named].every(([channel, steps]) => overrides.get(channel) === steps);
    return { status: holds ? outcome : "superseded", milliamps: toMilliamps(this.strip.baseSteps) };
  }
}
