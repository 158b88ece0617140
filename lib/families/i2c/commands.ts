/** The chip's commands by name. Each keeps the host's picture of the chip true. */
import { invalid } from "../../core/errors";
import { command, type CommandTable, flag, integer, orElse } from "../../device/commands";
import { CHANNEL_NAMES, checkChannel, parseSteps } from "./currents";
import { readRegisters } from "./reads";
import { Control, isEnabled, Register, stepsOf, toEnable, toWord } from "./registers";
import type { I2cStrip } from "./strip";

const optionalFlag = orElse(flag, undefined);

/** The wanted light returns afterwards, as it does after a power loss. */
function reset(strip: I2cStrip, kind: typeof Control.resetChip | typeof Control.resetRegisters) {
  return strip.change(async () => {
    await strip.chip.reset(kind);
    wake(strip);
    strip.port.gap.show(0, 0);
  });
}

function wake(strip: I2cStrip): void {
  strip.shutDownAt = undefined;
  strip.port.redraw();
}

/** Writes one register, and keeps what these channels then show. */
async function writeChannels(strip: I2cStrip, channels: readonly number[], register: number, value: number) {
  const { chip, port } = strip;
  await strip.change(() => chip.write(register, value));
  const steps = stepsOf(chip.channels);
  if (strip.shutDownAt === undefined) port.gap.show(0, toWord(steps));
  strip.overrides.set(new Map(channels.map((channel) => [channel, steps[channel]])), port.jobStamp);
}

export const COMMANDS: CommandTable<I2cStrip> = {
  resetChip: command({ fields: {}, run: (strip) => reset(strip, Control.resetChip) }),

  resetRegisters: command({ fields: {}, run: (strip) => reset(strip, Control.resetRegisters) }),

  alwaysOn: command({
    fields: {},
    async run(strip) {
      await strip.change(() => strip.chip.write(Register.control, Control.alwaysOn));
      wake(strip);
      await strip.check();
    },
  }),

  shutdown: command({
    fields: {},
    async run(strip) {
      await strip.change(() => strip.chip.write(Register.control, Control.shutdown));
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
      const on = CHANNEL_NAMES.map(
        (name, channel) => args[name] ?? isEnabled(strip.chip.channels.enable, channel),
      );
      const named = [0, 1, 2, 3].filter((channel) => args[CHANNEL_NAMES[channel]] !== undefined);
      return writeChannels(strip, named, Register.enable, toEnable(on));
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
      writeChannels(strip, [channel - 1], Register.firstCurrent + channel - 1, steps - 1),
  }),

  readRegisters: command({ fields: {}, run: ({ chip }) => readRegisters(chip) }),
};
