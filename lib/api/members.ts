/** The members of an area: their form, and what is refused. */
import { invalid, type LedbusError, quote, within } from "../core/errors";
import { AREA_LIMITS } from "../core/ranges";
import { checkFields, fromJson, isBlank, isList, isRecord, refuse } from "../core/values";
import type { TargetInput } from "../light/target";

/** A strip or an area that cannot be had now. It keeps its positions, and messages for them fail with its error. */
export class Missing {
  constructor(
    readonly id: string,
    readonly name: string,
    readonly error: LedbusError,
  ) {}
}

export interface MemberEntry {
  readonly kind: "strip" | "area";
  /** An object in a program, and an id in a flow. */
  readonly named: unknown;
  readonly target?: TargetInput;
}

const FORM = '{"strip": ..., "target": "0-59"} or {"area": ...}';

/** Checks the form of a list of members, and hands each to `resolve`. */
export function parseMembers<Member>(input: unknown, resolve: (entry: MemberEntry) => Member): Member[] {
  const list = fromJson(input);
  if (isBlank(list) || (isList(list) && list.length === 0))
    throw invalid("it has no members: add a strip or an area");
  if (!isList(list)) throw refuse("members", `a list of ${FORM}`, list);
  if (list.length > AREA_LIMITS.members) {
    throw invalid(
      `it has ${list.length} members, and ${AREA_LIMITS.members} is the most: group them into areas`,
    );
  }
  return Array.from(list, (entry, i) => within(`member ${i + 1}`, () => resolve(parseEntry(entry))));
}

function parseEntry(entry: unknown): MemberEntry {
  if (!isRecord(entry)) throw refuse("it", FORM, entry);
  checkFields(entry, "it", ["strip", "area", "target"]);
  const { strip, area, target } = entry;
  if (isBlank(strip) === isBlank(area))
    throw invalid(`it must name either a strip or an area, as in ${FORM}`);
  const isTerm = (term: unknown) => typeof term === "string" || typeof term === "number";
  if (!isBlank(target) && ![target].flat().every(isTerm))
    throw refuse("target", 'pixels such as "0-59", or a name', target);
  return {
    ...(isBlank(area) ? { kind: "strip", named: strip } : { kind: "area", named: area }),
    target: (isBlank(target) ? undefined : isList(target) ? [...target] : target) as TargetInput | undefined,
  };
}

/** Throws if an area holds itself, naming the way round. */
export function checkCircle<Area>(
  area: Area,
  within: (area: Area) => readonly Area[],
  nameOf: (area: Area) => string,
): void {
  const seen = new Set<Area>();
  const search = (way: readonly Area[]): void => {
    for (const next of within(way[way.length - 1])) {
      if (next === area)
        throw invalid(`it holds itself (${[...way, next].map(nameOf).map(quote).join(" > ")}): take one out`);
      if (seen.has(next)) continue;
      seen.add(next);
      search([...way, next]);
    }
  };
  search([area]);
}
