import type { ChangeOptions, FrameInput } from "../lib";
import { within } from "../lib/core/errors";
import { parseFormat } from "../lib/integrations/products/formats";
import { actionNode } from "./runtime/action-node";

export = actionNode<{ payload: FrameInput } & ChangeOptions>(
  "ledbus-set-rgb",
  ["payload", "target", "fade"],
  (lighting, { payload, target, fade }, { properties }) => {
    const format = within("set-rgb", () => parseFormat(properties.format), "INVALID_CONFIG");
    return lighting.paint(payload, { target, fade, format });
  },
  { keepsBytes: "payload" },
);
