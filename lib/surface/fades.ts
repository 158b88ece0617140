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
  /** From a strip with `primaries`: `colors` again, in the two parts that lib/light/tints.ts describes. */
  readonly plain?: readonly FadeRun[];
  readonly tints?: readonly FadeRun[];
}

/** Above 255 times the highest u' that any x and y give. */
const MOST_PACKED = 1100;

export function dumpFades(look: Look, clock: Clock): Fades | undefined {
  const nowMs = clock.now();
  const [colors, levels] = [look.colours.fadesAt(nowMs), look.levels.fadesAt(nowMs)];
  const [plain, tints] = [look.tints?.plain.fadesAt(nowMs), look.tints?.packed.fadesAt(nowMs)];
  if (colors.length + levels.length + (tints?.length ?? 0) === 0) return undefined;
  return { savedAt: dateOf(clock), colors, levels, ...(tints && { plain, tints }) };
}

export function resumeFades(
  look: Look,
  { savedAt, colors, levels, plain, tints }: Fades,
  clock: Clock,
): void {
  const thenMs = momentOf(savedAt, clock);
  look.colours.resume(colors, thenMs);
  look.levels.resume(levels, thenMs);
  // A strip that has only now been given its primaries has plain colours alone.
  look.tints?.plain.resume(plain ?? colors, thenMs);
  look.tints?.packed.resume(tints ?? [], thenMs);
}

export function parseFades(stored: unknown): Fades {
  if (!isRecord(stored) || !isList(stored.colors) || !isList(stored.levels))
    throw refuse("the section", "savedAt, colors and levels", stored);
  return {
    savedAt: parseDate(stored.savedAt, "savedAt"),
    colors: stored.colors.map((run) => parseRun(run, 255)),
    levels: stored.levels.map((run) => parseRun(run, 1)),
    plain: isList(stored.plain) ? stored.plain.map((run) => parseRun(run, 255)) : undefined,
    tints: isList(stored.tints) ? stored.tints.map((run) => parseRun(run, MOST_PACKED, -255)) : undefined,
  };
}

function parseRun(run: unknown, max: number, min = 0): FadeRun {
  if (!isRecord(run) || !isList(run.from) || run.from.length !== 3)
    throw refuse("a fade", "first, count, from and remainingMs", run);
  const range = { min: 0, max: 2 ** 32 - 1 };
  return {
    first: parseInteger(run.first, "first", range),
    count: parseInteger(run.count, "count", range),
    from: run.from.map((value) => parseNumber(value, "from", { min, max })),
    remainingMs: parseElapsed(run.remainingMs, "remainingMs"),
  };
}
