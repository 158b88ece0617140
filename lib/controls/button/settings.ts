/** The dialog checks its fields with these, so this file imports nothing that needs Node. */
import type { Settings } from "../../core/settings";
import { type Duration, parseDuration } from "../../core/values";
import { RAMP_MS } from "../../light/dimmer-moves";
import { type Curve, CURVES } from "../../light/dimming";
import type { ControlBasics } from "../settings";

export const DIRECTIONS = ["alternate", "up", "down"] as const;

export interface ButtonOptions extends ControlBasics {
  rampTime?: Duration;
  direction?: (typeof DIRECTIONS)[number];
  curve?: Curve;
  fade?: Duration;
}

export type ButtonSettings = ReturnType<typeof readSettings>;

export function readSettings(settings: Settings) {
  return {
    rampMs: settings.read("rampTime", (value) => parseDuration(value, "rampTime"), RAMP_MS) || RAMP_MS,
    direction: settings.choice("direction", DIRECTIONS, "alternate"),
    curve: settings.choice("curve", CURVES, "linear"),
    fadeMs: settings.read("fade", (value) => parseDuration(value, "fade"), 0),
  };
}
