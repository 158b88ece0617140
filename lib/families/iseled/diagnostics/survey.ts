/** Runs the chain reads of one report. */
import { type ErrorCode, LedbusError } from "../../../core/errors";
import type { IseledStrip } from "../strip";

/** One chain read, and whatever must come right before it. */
export type Step = () => Promise<unknown>;

/** The first attempt may meet a cut. The next runs after the new init, and has one more to spare for noise. */
const ATTEMPTS = 3;
const PASSING: readonly ErrorCode[] = ["TIMEOUT", "CHAIN_BROKEN", "CRC"];

/** Runs the steps as one job with light in between. All have read the same devices when this resolves. */
export async function survey(strip: IseledStrip, steps: readonly Step[]): Promise<void> {
  for (let attempt = 1; ; attempt++) {
    try {
      return await runOnce(strip, steps);
    } catch (error) {
      const passing = error instanceof LedbusError && PASSING.includes(error.code);
      if (!passing || error === strip.port.fault || attempt === ATTEMPTS) throw error;
    }
  }
}

async function runOnce({ chain, port }: IseledStrip, steps: readonly Step[]): Promise<void> {
  let devices: number | undefined;
  const work = async (step: Step) => {
    if (!chain.initialised) throw port.fault ?? new LedbusError("TIMEOUT", "the chain is not set up yet");
    if ((devices ??= chain.found) !== chain.found)
      throw new LedbusError("CHAIN_BROKEN", "the number of devices changed while the chain was being read");
    await step();
  };
  await port.runInParts(steps.map((step) => () => work(step)));
  // Writing the report takes milliseconds, so the light that has waited for the last read goes first.
  const { clock } = port;
  await new Promise<void>((resolve) => clock.at(clock.now(), resolve));
}
