import { Area, type ChangeOptions, type SceneName } from "../lib";
import { invalid } from "../lib/core/errors";
import { fromJson, optional, parseChoice } from "../lib/core/values";
import { isFixed } from "../lib/integrations/other-nodes";
import { sceneOf } from "../lib/integrations/products/shapes";
import { actionNode } from "./runtime/action-node";
import { checkTrigger } from "./runtime/inputs";

const ACTIONS = ["recall", "save", "delete", "list"] as const;

export = actionNode<{ action: unknown; payload: SceneName } & ChangeOptions>(
  "ledbus-scene",
  ["action", "payload", "fade", "target"],
  (lighting, { action, payload: given, fade, target: named }, { properties }) => {
    const { scenes } = lighting;
    // Flows from before scenes had targets may carry one in their messages that is meant for another node.
    const target = lighting instanceof Area || properties.targetType !== undefined ? named : undefined;
    if (isFixed(properties, "payload")) checkTrigger(properties, "action", action);
    const chosen = optional(action, (value) => parseChoice(value, "action", ACTIONS));
    // Any other text is a scene's name, even if it looks like JSON.
    const isTelegram = typeof given === "string" && /^\s*\{.*"scenenumber"/s.test(given);
    const telegram = chosen === "list" ? undefined : sceneOf(isTelegram ? fromJson(given) : given);
    if (telegram && chosen && telegram.action !== chosen)
      throw invalid(
        `save_recall asks to ${telegram.action} scene ${telegram.name}, but the action is ${chosen}`,
      );
    const payload = telegram?.name ?? given;
    switch (chosen ?? telegram?.action ?? "recall") {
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
