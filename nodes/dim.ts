import type { ChangeOptions, Curve, DimInput } from "../lib";
import { within } from "../lib/core/errors";
import { parseScale } from "../lib/integrations/products/formats";
import { actionNode } from "./runtime/action-node";

export = actionNode<{ payload: DimInput; curve?: Curve } & ChangeOptions>(
  "ledbus-dim",
  ["payload", "target", "fade", "curve"],
  (lighting, { payload, target, fade, curve }, { properties }) => {
    const scale = within("dim", () => parseScale(properties.scale), "INVALID_CONFIG");
    return lighting.dim(payload, { target, fade, curve, scale });
  },
);
