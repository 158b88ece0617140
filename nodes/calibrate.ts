import type { CalibrationInput, MeasurementInput, TargetInput, WhiteInput } from "../lib";
import { optional, parseChoice } from "../lib/core/values";
import { hardwareNode } from "./runtime/action-node";

const ACTIONS = ["apply", "white-point", "adc", "export", "clear"] as const;

interface Input {
  action: unknown;
  payload: unknown;
  target?: TargetInput;
  white?: WhiteInput;
  luminance?: number;
  mode?: "offset" | "offset-and-gain";
  format?: "json" | "csv";
}

export = hardwareNode<Input>(
  "ledbus-calibrate",
  ["action", "payload", "target", "white", "luminance", "mode", "format"],
  async ({ calibration }, { action, payload, target, white, luminance, mode, format }, { node }) => {
    switch (optional(action, (value) => parseChoice(value, "action", ACTIONS)) ?? "apply") {
      case "apply": {
        const result = await calibration.apply(payload as CalibrationInput, { target });
        for (const warning of result.warnings) node.warn(warning);
        return { payload: result, saved: true };
      }
      case "white-point":
        return {
          payload: await calibration.whitePoint(payload as MeasurementInput, { target, white, luminance }),
          saved: true,
        };
      case "adc":
        return { payload: await calibration.adc({ target, mode }) };
      case "export":
        return { payload: await calibration.export({ target, format }) };
      case "clear":
        return { payload: await calibration.clear({ target }), saved: true };
    }
  },
  // A file may be in UTF-16, which its reader finds out.
  { keepsBytes: "payload" },
);
