import { optional, parseChoice } from "../lib/core/values";
import { actionNode } from "./runtime/action-node";

const ACTIONS = ["apply", "white-point", "adc", "export", "clear"] as const;

export = actionNode(
  "ledbus-calibrate",
  ["action", "payload", "target", "white", "luminance", "mode", "format"],
  async ({ calibration }, { action, payload, target, white, luminance, mode, format }, { node }) => {
    switch (optional(action, (value) => parseChoice(value, "action", ACTIONS)) ?? "apply") {
      case "apply": {
        const result = await calibration.apply(payload, { target });
        for (const warning of result.warnings) node.warn(warning);
        return { payload: result, saved: true };
      }
      case "white-point":
        return { payload: await calibration.whitePoint(payload, { target, white, luminance }), saved: true };
      case "adc":
        return { payload: await calibration.adc({ target, mode }) };
      case "export":
        return { payload: await calibration.export({ target, format }) };
      case "clear":
        return { payload: await calibration.clear({ target }), saved: true };
    }
  },
);
