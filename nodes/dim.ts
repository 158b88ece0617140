import type { ChangeOptions, Curve, DimInput } from "../lib";
import { actionNode } from "./runtime/action-node";

export = actionNode<{ payload: DimInput; curve?: Curve } & ChangeOptions>(
  "ledbus-dim",
  ["payload", "target", "fade", "curve"],
  (lighting, { payload, ...options }) => lighting.dim(payload, options),
);
