import { Area, type ChangeOptions, type SceneName } from "../lib";
import { optional, parseChoice } from "../lib/core/values";
import { actionNode } from "./runtime/action-node";

const ACTIONS = ["recall", "save", "delete", "list"] as const;

export = actionNode<{ action: unknown; payload: SceneName } & ChangeOptions>(
  "ledbus-scene",
  ["action", "payload", "fade", "target"],
  (lighting, { action, payload, fade, target: named }, { properties }) => {
    const { scenes } = lighting;
    // Flows from before scenes had targets may carry one in their messages that is meant for another node.
    const target = lighting instanceof Area || properties.targetType !== undefined ? named : undefined;
    switch (optional(action, (value) => parseChoice(value, "action", ACTIONS)) ?? "recall") {
      case "recall":
        return scenes.recall(payload, { fade, target });
      case "save":
        return scenes.save(payload, { target }).then(() => ({ saved: true }));
      case "delete":
        return scenes.delete(payload).then(() => ({ saved: true }));
      case "list":
        return { payload: scenes.list() };
    }
  },
);
