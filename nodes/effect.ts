import type { Node } from "node-red";
import { RetainedFilter } from "../lib/controls/retained";
import { within } from "../lib/core/errors";
import { fromBytes, isBlank, optional, parseBoolean, toKeyword } from "../lib/core/values";
import { isDialogOnly, isFixed } from "../lib/integrations/other-nodes";
import { toColourOption, toEffectPayload } from "../lib/integrations/products/payloads";
import { isSeen } from "../lib/integrations/products/stairs";
import { toEffectName } from "../lib/light/effects/table";
import { FIELDS, isStop, readMessage } from "../lib/surface/effects/message";
import { actionNode, type NodeContext } from "./runtime/action-node";
import { checkTrigger } from "./runtime/inputs";

/** Other nodes set message properties with these everyday names, so they count only where the dialog asks for them. */
const EVERYDAY_NAMES = [
  "min",
  "max",
  "size",
  "hold",
  "interval",
  "background",
  "sunrise",
  "sunset",
  "latitude",
  "longitude",
];
const COLOUR_OPTIONS = ["color", "background", "staleColor"];

/** A node with `keep` owns its layers by its id, which outlasts a deploy. Any other owns them while it lives. */
function ownerOf({ node, properties, signal }: NodeContext): { keep?: string; signal?: AbortSignal } {
  const keep = within(
    "effect",
    () => optional(properties.keep, (value) => parseBoolean(value, "keep")),
    "INVALID_CONFIG",
  );
  return keep ? { keep: node.id } : { signal };
}

const replays = new WeakMap<Node, RetainedFilter>();

/** A broker's replay of an old "true" is nobody on the stairs. */
function isReplay(node: Node, topic: string, seen: boolean, retain: unknown): boolean {
  const filter = replays.get(node) ?? new RetainedFilter();
  replays.set(node, filter);
  return filter.isOld(topic, seen, retain === true);
}

const topicOf = (value: unknown) =>
  typeof value === "string" || typeof value === "number" ? `${value}`.trim() : "";

export = actionNode<Record<string, unknown>>(
  "ledbus-effect",
  ["payload", ...FIELDS],
  (lighting, { payload, ...fields }, context) => {
    const { effects } = lighting;
    const { properties, msg } = context;
    for (const name of EVERYDAY_NAMES) if (isBlank(properties[name])) fields[name] = undefined;
    // A node that is fixed to one effect can still be told to stop.
    if (toKeyword(fromBytes(msg.effect)) === "stop" && !isDialogOnly(properties)) fields.effect = "stop";

    const owner = ownerOf(context);
    if (!isStop(fields.effect)) {
      if (isFixed(properties, "effect")) checkTrigger(properties, "payload", payload);
      if (toEffectName(fields.effect) === "stairs") {
        const [topic, seen] = [topicOf(msg.topic), isSeen(payload)];
        if (seen !== undefined && (isReplay(context.node, topic, seen, msg.retain) || !seen)) return "sent";
        if (seen) payload = true;
        if (topic && topic === topicOf(properties.farTopic)) fields.direction = "reverse";
      }
      payload = toEffectPayload(payload, fields.effect, () => lighting.effectsOf(owner).length > 0);
      for (const name of COLOUR_OPTIONS) fields[name] = toColourOption(fields[name]);
    }
    const { effect, options } = readMessage(payload, fields);
    if (effect === "stop")
      return effects.stop({ target: options.target, priority: options.priority, ...owner });
    return effects.start(effect, { ...options, ...owner });
  },
  {
    keep: (context) => ownerOf(context).keep,
    activity: (lighting, context) => [...new Set(lighting.effectsOf(ownerOf(context)))].join(", "),
  },
);
