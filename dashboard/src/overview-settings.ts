/** The overview's settings, as both its dialog and its node read them. */
import { parseDuration, parseNumber, refuse } from "../../lib/core/values";

const SHORTEST_PAUSE_MS = 1000;

export function parseCheckEvery(value: unknown): number {
  const pauseMs = parseDuration(value, "checkEvery");
  if (pauseMs === 0 || pauseMs >= SHORTEST_PAUSE_MS) return pauseMs;
  throw refuse("checkEvery", 'at least a second, such as "30s", or 0 for never', value);
}

export function parseTemperatureLimit(value: unknown): number {
  return parseNumber(value, "temperatureLimitCelsius", { min: -40, max: 150 });
}
