import { faultsOf } from "../../device/faults";
import { type Reading, type Reads, withLink } from "../../device/reading";
import { toMilliamps } from "./currents";
import type { Registers } from "./read-back";
import {
  codeToSteps,
  Control,
  isAlwaysOn,
  isEnabled,
  MILLIAMPS_PER_STEP,
  Register,
  RESET_BITS,
  stepsOf,
} from "./registers";
import type { I2cStrip } from "./strip";

/** `assumed` stands for the reset values of a chip whose channels have not been written yet. */
type Source = "read" | "remembered" | "assumed";

/** The chip's registers by number, and what they mean. */
function describe(values: Registers, source: Source) {
  const { control, enable, codes } = values;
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
    milliamps: toMilliamps(stepsOf(values)),
    source,
  };
}

async function report(strip: I2cStrip) {
  const { readBack, channels, isKnown } = strip.chip;
  if (readBack.isProved) return describe(await strip.transfer(() => readBack.registers()), "read");
  const values = strip.isShutDown
    ? { ...channels, control: Control.shutdown & ~RESET_BITS, enable: 0 }
    : { ...channels, control: Control.alwaysOn & ~RESET_BITS };
  return describe(values, isKnown ? "remembered" : "assumed");
}

/** Fails if the chip is missing. Only with `probe` may it try a read on a chip that has not been proved. */
export async function readRegisters(strip: I2cStrip, { probe }: { probe: boolean }) {
  const { readBack } = strip.chip;
  if (!readBack.isProved) {
    const rewritten = await strip.check();
    if (strip.port.fault) throw strip.port.fault;
    if (probe && rewritten) await strip.transfer(() => readBack.probe());
  }
  return report(strip);
}

export function readsOf(strip: I2cStrip): Reads {
  const toReading = (values: ReturnType<typeof describe>): Reading => ({
    ok: true,
    pixels: [{ index: 0, address: strip.chip.address, ...values }],
  });
  const read = (probe: boolean) => () =>
    strip.port.run(() => readRegisters(strip, { probe }).then(toReading));

  /** A chip that does not answer is a verdict, not an error. An alarm's poll must not risk the bus, so it never probes. */
  const check = () =>
    strip.port.run(async () => {
      await strip.check();
      const faults = faultsOf(strip.port);
      if (faults.length > 0) return { ok: false, faults, pixels: [] };
      return { ...toReading(await report(strip)), faults };
    });
  const health = () => withLink(strip.port.link, check());

  return { health, status: read(true), ping: read(false), registers: read(true) };
}
