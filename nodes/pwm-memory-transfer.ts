import type { Duration, FrameInput, PlayInput, TargetInput } from "../lib";
import { optional, parseChoice, toKeyword } from "../lib/core/values";
import { hardwareNode } from "./runtime/action-node";

const ACTIONS = ["transfer", "store", "play", "stop"] as const;

interface Input {
  action: unknown;
  payload: unknown;
  memory: number;
  target?: TargetInput;
  duration?: Duration;
  loop?: boolean;
}

export = hardwareNode<Input>(
  "ledbus-pwm-memory-transfer",
  ["action", "payload", "memory", "target", "duration", "loop"],
  ({ memories }, { action, payload, memory, target, duration, loop }, { msg, signal }) => {
    // A node that is fixed to play can still be told to stop.
    if (toKeyword(msg.action) === "stop") return memories.stop();
    switch (optional(action, (value) => parseChoice(value, "action", ACTIONS)) ?? "transfer") {
      case "transfer":
        return memories.transfer(payload as number);
      case "store":
        return memories.store(memory, payload as FrameInput, { target });
      case "play":
        return memories.play(payload as PlayInput, { duration, loop, signal });
      case "stop":
        return memories.stop();
    }
  },
);
