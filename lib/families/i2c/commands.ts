/** The chip's commands by name. Each keeps the host's picture of the chip true. */
import { invalid } from "../../core/errors";
import { command, type CommandTable, flag, integer, orElse } from "../../device/commands";
import { CHANNEL_NAMES, checkChannel, parseSteps } from "./currents";
import { channelsFor } from "./planner";
import { readRegisters } from "./reads";
import { type Channels, Control, isEnabled, stepsOf, toEnable, toWord } from "./registers";
import type { I2cStrip } from "./strip";

const optionalFlag = orElse(flag, undefined);

/** The wanted light returns afterwards, as it does after a power loss. */
async function reset(strip: I2cStrip, kind: typeof Control.resetChip | typeof Control.resetRegisters) {
  await strip.transfer(() => strip.chip.reset(kind));
  wake(strip);
  strip.port.gap.show(0, 0);
}

function wake(strip: I2cStrip): void {
  strip.shutDownAt = undefined;
  strip.port.redraw();
}

/** Changes the registers, and keeps what the named channels then show. A chip that is shut down gets them on waking. */
async function writeChannels(
  strip: I2cStrip,
  named: readonly number[],
  change: (present: Channels) => Partial<Channels>,
) {
  const { chip, port } = strip;
  // The copy of a chip that has been missing may hold a colour that is no longer wanted.
  const present = port.fault ? channelsFor(strip.baseSteps, chip.channels) : chip.channels;
  const next = { ...present, ...change(present) };
  const steps = stepsOf(next);
  if (strip.isShutDown) {
    await strip.transfer(() => chip.shutDown());
    chip.channels = next;
  } else {
    await strip.transfer(() => chip.show(next));
    port.gap.show(0, toWord(steps));
  }
  strip.overrides.set(new Map(named.map((channel) => [channel, steps[channel]])), port.jobStamp);
}

export const COMMANDS: CommandTable<I2cStrip> = {
  resetChip: command({ fields: {}, run: (strip) => reset(strip, Control.resetChip) }),

  resetRegisters: command({ fields: {}, run: (strip) => reset(strip, Control.resetRegisters) }),

  alwaysOn: command({
    fields: {},
    async run(strip) {
      const { chip, port } = strip;
      if (strip.staysShutDown) {
        await strip.transfer(() => chip.rewrite());
        port.gap.show(0, toWord(stepsOf(chip.channels)));
        return wake(strip);
      }
      wake(strip);
      await strip.check();
      if (port.fault) throw port.fault;
    },
  }),

  shutdown: command({
    fields: {},
    async run(strip) {
      await strip.transfer(() => strip.chip.shutDown());
      strip.shutDownAt = strip.port.jobStamp;
      strip.port.gap.show(0, 0);
      strip.port.redraw();
    },
  }),

  enableChannels: command({
    fields: { d1: optionalFlag, d2: optionalFlag, d3: optionalFlag, d4: optionalFlag },
    check({ chip }, args) {
      const last = CHANNEL_NAMES.findLastIndex((name) => args[name] !== undefined);
      if (last < 0) throw invalid('name at least one channel, as in "d1": true');
      checkChannel(last, chip.channelCount);
    },
    run(strip, args) {
      const named = [0, 1, 2, 3].filter((channel) => args[CHANNEL_NAMES[channel]] !== undefined);
      return writeChannels(strip, named, ({ enable }) => ({
        enable: toEnable(CHANNEL_NAMES.map((name, channel) => args[name] ?? isEnabled(enable, channel))),
      }));
    },
  }),

  setCurrent: command({
    fields: { channel: integer({ min: 1, max: 4 }), milliamps: (value) => parseSteps(value, "the current") },
    check({ chip }, { channel, milliamps: steps }) {
      checkChannel(channel - 1, chip.channelCount);
      if (steps === 0)
        throw invalid("the lowest current is 0.125 mA: switch a channel off with enableChannels");
    },
    run: (strip, { channel, milliamps: steps }) =>
      writeChannels(strip, [channel - 1], ({ codes }) => ({ codes: codes.with(channel - 1, steps - 1) })),
  }),

  readRegisters: command({ fields: {}, run: (strip) => readRegisters(strip, { probe: true }) }),
};
