/** The dialog checks its fields with these parsers, so this file imports nothing that needs Node. */
import { invalid } from "../../core/errors";
import type { Settings } from "../../core/settings";
import { type Duration, type Numeric, parseDuration, parseNumber, refuse } from "../../core/values";
import { type ControlBasics, LUX, parsePercent } from "../settings";
import type { Aim } from "./regulator";

export interface ConstantLightOptions extends ControlBasics {
  setpoint?: Numeric;
  deadband?: Numeric;
  min?: Numeric;
  max?: Numeric;
  staleAfter?: Duration;
}

export interface ConstantLightSettings extends Aim {
  readonly staleMs: number;
}

function parseDeadband(value: unknown): number {
  const deadband = parsePercent(value, "deadband");
  if (deadband < 0.01 || deadband > 0.5) throw refuse("deadband", "a number from 1 to 50", value);
  return deadband;
}

export function readSettings(settings: Settings): ConstantLightSettings {
  const level = (key: string, fallback: number) =>
    settings.read(key, (value) => parsePercent(value, key, 0.1), fallback);
  const [min, max] = [level("min", 0.01), level("max", 1)];
  settings.check(() => {
    if (min > max) throw invalid("min must not be above max");
  });
  return {
    setpoint: settings.read("setpoint", (value) => parseNumber(value, "setpoint", { ...LUX, min: 1 }), 500),
    deadband: settings.read("deadband", parseDeadband, 0.05),
    min,
    max,
    staleMs: settings.read(
      "staleAfter",
      (value) => parseDuration(value, "staleAfter") || Infinity,
      3_600_000,
    ),
  };
}
