import type { CurrentsInput } from "../lib";
import { hardwareNode } from "./runtime/action-node";

export = hardwareNode<{ payload: CurrentsInput }>(
  "ledbus-i2c-current",
  ["payload"],
  async (strip, { payload }) => {
    const { status, milliamps } = await strip.currents.set(payload);
    return { status, payload: milliamps };
  },
);
