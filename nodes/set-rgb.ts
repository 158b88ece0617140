import type { ChangeOptions, FrameInput } from "../lib";
import { actionNode } from "./runtime/action-node";

export = actionNode<{ payload: FrameInput } & ChangeOptions>(
  "ledbus-set-rgb",
  ["payload", "target", "fade"],
  (lighting, { payload, ...options }) => lighting.paint(payload, options),
);
