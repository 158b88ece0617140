/** Kept shows as a file holds them. */
import { isList, isRecord, parseBoolean, parseInteger, parseNumber, refuse } from "../../core/values";
import { type EffectSettings, PRIORITIES, READINGS, toOptions } from "../../light/effects/options";
import { defaultsOf, type Progress } from "../../light/effects/playback";
import type { SensorProgress } from "../../light/effects/sensor";
import type { Walk } from "../../light/effects/stairs";
import { configure, type EffectName, EFFECTS, nameOf, parseEffectName } from "../../light/effects/table";
import { parseDate, parseElapsed } from "../saved-time";
import type { Show } from "./show";

export interface KeptShow extends Progress {
  readonly keep: string;
  readonly effect: EffectName;
  readonly priority: number;
  readonly order: number;
  readonly target: unknown;
  readonly settings: EffectSettings;
  /** The date at which it had made its progress. */
  readonly savedAt: number;
}

export function dumpShows(shows: Iterable<Show>, nowMs: number, savedAt: number): unknown[] | undefined {
  const kept = [...shows].flatMap(({ owner: { keep }, playback, priority, order, target }) => {
    if (keep === undefined) return [];
    const [effect, options] = [nameOf(playback.effect), toOptions(playback.settings)];
    return { keep, effect, priority, order, target, options, savedAt, ...playback.progressAt(nowMs) };
  });
  return kept.length > 0 ? kept : undefined;
}

export function parseShows(stored: unknown): KeptShow[] {
  if (!isList(stored)) throw refuse("the section", "a list of layers", stored);
  return stored.map((entry) => {
    if (!isRecord(entry) || typeof entry.keep !== "string" || !isRecord(entry.options))
      throw refuse("a layer", "keep, effect, priority and options", entry);
    const effect = parseEffectName(entry.effect);
    return {
      keep: entry.keep,
      effect,
      priority: parseInteger(entry.priority, "priority", PRIORITIES),
      order: parseDate(entry.order, "order"),
      target: entry.target,
      settings: configure(EFFECTS[effect], defaultsOf(EFFECTS[effect]), entry.options),
      savedAt: parseDate(entry.savedAt, "savedAt"),
      ageMs: parseElapsed(entry.ageMs, "ageMs"),
      seconds: parseElapsed(entry.seconds, "seconds"),
      sensor: entry.sensor === undefined ? undefined : parseSensor(entry.sensor),
      walks: entry.walks === undefined ? undefined : parseWalks(entry.walks),
    };
  });
}

function parseWalks(stored: unknown): Walk[] {
  if (!isList(stored) || stored.length === 0 || !stored.every(isRecord))
    throw refuse("walks", "a list of the people on the stairs", stored);
  return stored.map((walk) => ({
    reverse: parseBoolean(walk.reverse, "reverse"),
    stepMs: parseElapsed(walk.stepMs, "stepMs"),
    risesAtMs: parseDate(walk.risesAtMs, "risesAtMs"),
    fallsAtMs: parseDate(walk.fallsAtMs, "fallsAtMs"),
  }));
}

function parseSensor(stored: unknown): SensorProgress {
  if (!isRecord(stored) || !isList(stored.past)) throw refuse("sensor", "a reading and its past", stored);
  const value = (number: unknown) => parseNumber(number, "a sensor's value", READINGS);
  return {
    reading: value(stored.reading),
    shown: value(stored.shown),
    heading: value(stored.heading),
    band: parseInteger(stored.band, "band", { min: -1, max: 255 }),
    ageMs: parseElapsed(stored.ageMs, "ageMs"),
    scrolledMs: parseElapsed(stored.scrolledMs, "scrolledMs"),
    // JSON has no NaN.
    past: stored.past.map((each) => (each === null ? NaN : value(each))),
  };
}
