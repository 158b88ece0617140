import { faultsOf } from "../../device/faults";
import { type Reading, type Reads, withLink } from "../../device/reading";
import type { Chip } from "./chip";
import { toMilliamps } from "./currents";
import { codeToSteps, isAlwaysOn, isEnabled, MILLIAMPS_PER_STEP, Register, stepsOf } from "./registers";
import type { I2cStrip } from "./strip";

/** The chip's registers by number, and what they mean. */
export async function readRegisters(chip: Chip) {
  const control = await chip.read(Register.control);
  const channels = await chip.readChannels();
  const { enable, codes } = channels;
  return {
    registers: {
      [Register.control]: control,
      [Register.enable]: enable,
      ...Object.fromEntries(codes.map((code, channel) => [Register.firstCurrent + channel, code])),
    },
    mode: isAlwaysOn(control) ? "always-on" : "shutdown",
    channels: codes.map((code, channel) => ({
      enabled: isEnabled(enable, channel),
      milliamps: codeToSteps(code) * MILLIAMPS_PER_STEP,
    })),
    milliamps: toMilliamps(stepsOf(channels)),
  };
}

export function readsOf(strip: I2cStrip): Reads {
  const readChip = async (): Promise<Reading> => {
    const { chip } = strip;
    return { ok: true, pixels: [{ index: 0, address: chip.address, ...(await readRegisters(chip)) }] };
  };
  const registers = () => strip.port.run(readChip);

  /** A chip that does not answer is a verdict, not an error. */
  const check = () =>
    strip.port.run(async () => {
      await strip.check();
      const faults = faultsOf(strip.port);
      return faults.length > 0 ? { ok: false, faults, pixels: [] } : { ...(await readChip()), faults };
    });
  const health = () => withLink(strip.port.link, check());

  return { health, status: registers, ping: registers, registers };
}
