/** Running fades as a file holds them. Where they end is in the last light. */
import { type Clock, dateOf } from "../core/clock";
import { isList, isRecord, parseInteger, parseNumber, refuse } from "../core/values";
import type { Look } from "../light/look";
import type { FadeRun } from "../light/track";
import { momentOf, parseDate, parseElapsed } from "./saved-time";

export interface Fades {
  readonly savedAt: number;
  readonly colors: readonly FadeRun[];
  readonly levels: readonly FadeRun[];
}

export function dumpFades(look: Look, clock: Clock): Fades | undefined {
  const nowMs = clock.now();
  const [colors, levels] = [look.colours.fadesAt(nowMs), look.levels.fadesAt(nowMs)];
  return colors.length + levels.length > 0 ? { savedAt: dateOf(clock), colors, levels } : undefined;
}

export function resumeFades(look: Look, { savedAt, colors, levels }: Fades, clock: Clock): void {
  const thenMs = momentOf(savedAt, clock);
  look.colours.resume(colors, thenMs);
  look.levels.resume(levels, thenMs);
}

export function parseFades(stored: unknown): Fades {
  if (!isRecord(stored) || !isList(stored.colors) || !isList(stored.levels))
    throw refuse("the section", "savedAt, colors and levels", stored);
  return {
    savedAt: parseDate(stored.savedAt, "savedAt"),
    colors: stored.colors.map((run) => parseRun(run, 255)),
    levels: stored.levels.map((run) => parseRun(run, 1)),
  };
}

function parseRun(run: unknown, max: number): FadeRun {
  if (!isRecord(run) || !isList(run.from) || run.from.length !== 3)
    throw refuse("a fade", "first, count, from and remainingMs", run);
  const range = { min: 0, max: 2 ** 32 - 1 };
  return {
    first: parseInteger(run.first, "first", range),
    count: parseInteger(run.count, "count", range),
    from: run.from.map((value) => parseNumber(value, "from", { min: 0, max })),
    remainingMs: parseElapsed(run.remainingMs, "remainingMs"),
  };
}
