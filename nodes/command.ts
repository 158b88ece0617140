import type { CommandRequest } from "../lib";
import { hardwareNode } from "./runtime/action-node";

export = hardwareNode<{ payload: CommandRequest | CommandRequest[] }>(
  "ledbus-command",
  ["payload"],
  async (strip, { payload }) => {
    const result = await strip.command(payload);
    const readSomething = [result].flat().some((each) => each !== undefined);
    return readSomething ? { payload: result } : "sent";
  },
);
