import { within } from "../lib/core/errors";
import { isBlank, optional, parseBoolean, toKeyword } from "../lib/core/values";
import { FIELDS, readMessage } from "../lib/surface/effects/message";
import { actionNode, type NodeContext } from "./runtime/action-node";

/** Other nodes set message properties with these everyday names, so they count only where the dialog asks for them. */
const EVERYDAY_NAMES = ["min", "max", "size", "interval", "background", "sunrise", "sunset"];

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
  ({ effects }, { payload, ...fields }, context) => {
    for (const name of EVERYDAY_NAMES) if (isBlank(context.properties[name])) fields[name] = undefined;
    // A node that is fixed to one effect can still be told to stop.
    if (toKeyword(context.msg.effect) === "stop") fields.effect = "stop";

    const { effect, options } = readMessage(payload, fields);
    const owner = ownerOf(context);
    if (effect === "stop")
      return effects.stop({ target: options.target, priority: options.priority, ...owner });
    return effects.start(effect, { ...options, ...owner });
  },
  {
    keep: (context) => ownerOf(context).keep,
    activity: (lighting, context) => [...new Set(lighting.effectsOf(ownerOf(context)))].join(", "),
  },
);
