import { optional, parseChoice, toKeyword } from "../lib/core/values";
import { actionNode } from "./runtime/action-node";

const ACTIONS = ["transfer", "store", "play", "stop"] as const;

export = actionNode(
  "ledbus-pwm-memory-transfer",
  ["action", "payload", "memory", "target", "duration", "loop"],
  ({ memories }, { action, payload, memory, target, duration, loop }, { msg, signal }) => {
    // A node that is fixed to play can still be told to stop.
    if (toKeyword(msg.action) === "stop") return memories.stop();
    switch (optional(action, (value) => parseChoice(value, "action", ACTIONS)) ?? "transfer") {
      case "transfer":
        return memories.transfer(payload);
      case "store":
        return memories.store(memory, payload, { target });
      case "play":
        return memories.play(payload, { duration, loop, signal });
      case "stop":
        return memories.stop();
    }
  },
);
