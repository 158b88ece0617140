/** The dialog checks its fields with these parsers, so this file imports nothing that needs Node. */
import type { Settings } from "../../core/settings";
import { type Duration, type Numeric, parseDuration, parseNumber } from "../../core/values";
import { parseHour } from "../../light/effects/time-of-day";
import { type ControlBasics, LUX, parsePercent } from "../settings";

export const MODES = ["auto", "manual-on"] as const;

export interface OccupancyOptions extends ControlBasics {
  hold?: Duration;
  level?: Numeric;
  warning?: Duration;
  warningLevel?: Numeric;
  standbyLevel?: Numeric;
  override?: Duration;
  mode?: (typeof MODES)[number];
  fade?: Duration;
  staleAfter?: Duration;
  luxThreshold?: Numeric;
  luxTopic?: string;
  nightLevel?: Numeric;
  nightFrom?: string;
  nightTo?: string;
}

const MINUTE_MS = 60_000;
/** Outlasts the bounce of any contact. */
const SHORTEST_HOLD_MS = 100;

export const parseLevel = (value: unknown, what: string) => parsePercent(value, what, 0.01);
export const parseThreshold = (value: unknown, what: string) => parseNumber(value, what, LUX);

export type OccupancySettings = ReturnType<typeof readSettings>;

/** Levels become shares of full light, and times of day hours. */
export function readSettings(settings: Settings) {
  const read = (key: string, parse: (value: unknown, what: string) => number, fallback?: number) =>
    settings.read(key, (value) => parse(value, key), fallback);
  const ifSet = (key: string, parse: (value: unknown, what: string) => number) =>
    settings.has(key) ? read(key, parse) : undefined;
  return {
    holdMs: Math.max(SHORTEST_HOLD_MS, read("hold", parseDuration, 5 * MINUTE_MS)),
    level: ifSet("level", parseLevel),
    warningMs: read("warning", parseDuration, 30_000),
    warningLevel: read("warningLevel", parseLevel, 0.2),
    standbyLevel: read("standbyLevel", parsePercent, 0),
    overrideMs: read("override", parseDuration, 60 * MINUTE_MS),
    isAuto: settings.choice("mode", MODES, "auto") === "auto",
    fadeMs: read("fade", parseDuration, 0),
    staleMs: read("staleAfter", parseDuration, 240 * MINUTE_MS) || Infinity,
    luxThreshold: ifSet("luxThreshold", parseThreshold),
    nightLevel: ifSet("nightLevel", parseLevel),
    nightFrom: read("nightFrom", parseHour, 22),
    nightTo: read("nightTo", parseHour, 6),
  };
}
