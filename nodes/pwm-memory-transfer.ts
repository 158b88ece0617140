import type { Duration, FrameInput, PlayInput, TargetInput } from "../lib";
import { fromBytes, optional, parseChoice, toKeyword } from "../lib/core/values";
import { isDialogOnly, isFixed } from "../lib/integrations/other-nodes";
import { applyFormat } from "../lib/integrations/products/formats";
import { toColours } from "../lib/integrations/products/payloads";
import { hardwareNode } from "./runtime/action-node";
import { checkTrigger } from "./runtime/inputs";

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
  ({ memories }, { action, payload, memory, target, duration, loop }, { msg, signal, properties }) => {
    // A node that is fixed to play can still be told to stop.
    if (toKeyword(fromBytes(msg.action)) === "stop" && !isDialogOnly(properties)) return memories.stop();
    if (isFixed(properties, "payload")) checkTrigger(properties, "action", action);
    switch (optional(action, (value) => parseChoice(value, "action", ACTIONS)) ?? "transfer") {
      case "transfer":
        return memories.transfer(fromBytes(payload) as number);
      case "store":
        return memories.store(memory, toColours(applyFormat(payload, "auto", Infinity)) as FrameInput, {
          target,
        });
      case "play":
        return memories.play(fromBytes(payload) as PlayInput, { duration, loop, signal });
      case "stop":
        return memories.stop();
    }
  },
  { keepsBytes: "payload" },
);
