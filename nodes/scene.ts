import { optional, parseChoice } from "../lib/core/values";
import { actionNode } from "./runtime/action-node";

const ACTIONS = ["recall", "save", "delete", "list"] as const;

export = actionNode(
  "ledbus-scene",
  ["action", "payload", "fade"],
  ({ scenes }, { action, payload, fade }) => {
    switch (optional(action, (value) => parseChoice(value, "action", ACTIONS)) ?? "recall") {
      case "recall":
        return scenes.recall(payload, { fade });
      case "save":
        return scenes.save(payload).then(() => ({ saved: true }));
      case "delete":
        return scenes.delete(payload).then(() => ({ saved: true }));
      case "list":
        return { payload: scenes.list() };
    }
  },
);
