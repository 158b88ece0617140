import { within } from "../lib/core/errors";
import { fromBytes, isBlank, optional, parseBoolean, toKeyword } from "../lib/core/values";
import { isDialogOnly, isFixed } from "../lib/integrations/other-nodes";
import { toColourOption, toEffectPayload } from "../lib/integrations/products/payloads";
import { FIELDS, isStop, readMessage } from "../lib/surface/effects/message";
import { actionNode, type NodeContext } from "./runtime/action-node";
import { checkTrigger } from "./runtime/inputs";

/** Other nodes set message properties with these everyday names, so they count only where the dialog asks for them. */
const EVERYDAY_NAMES = [
  "min",
  "max",
  "size",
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
