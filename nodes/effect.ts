import { isBlank, toKeyword } from "../lib/core/values";
import { FIELDS, readMessage } from "../lib/surface/effects/message";
import { actionNode } from "./runtime/action-node";

/** Other nodes set message properties with these everyday names, so they count only where the dialog asks for them. */
const EVERYDAY_NAMES = ["min", "max", "size", "interval", "background", "sunrise", "sunset"];

export = actionNode(
  "ledbus-effect",
  ["payload", ...FIELDS],
  ({ effects }, { payload, ...inputs }, { msg, properties, signal }) => {
    const fields: Record<string, unknown> = inputs;
    for (const name of EVERYDAY_NAMES) if (isBlank(properties[name])) fields[name] = undefined;
    // A node that is fixed to one effect can still be told to stop.
    if (toKeyword(msg.effect) === "stop") fields.effect = "stop";

    const { effect, options } = readMessage(payload, fields);
    if (effect === "stop")
      return effects.stop({ target: options.target, priority: options.priority, signal });
    return effects.start(effect, { ...options, signal });
  },
);
