import { invalid, listOf, quote, within } from "../core/errors";
import { fromJson, isBlank, isList, isRecord, refuse, toNumber } from "../core/values";

/** Pixel positions, counted from 0, each at most once. Their order is the order a frame is laid in. */
export type Pixels = readonly number[];

export type TargetInput = number | string | readonly (number | string)[];

export interface Zone {
  readonly name: string;
  readonly pixels: Pixels;
  /** Two areas within an area have this name. */
  readonly ambiguous?: boolean;
}

/** Zones by their name in lower case. */
export type Zones = ReadonlyMap<string, Zone>;

const MAX_ZONES = 256;
const LONGEST_ZONE_NAME = 64;
const LONGEST_TARGET = 50_000;
/** Counted before repeats are dropped, so that no target takes long to read. A longer strip may be named twice over. */
const MAX_MENTIONS = 50_000;
const LONG_RUN = 8;
const RANGE = /^(\d{1,12}) *[-–] *(\d{1,12})$/;
const EXPECTED = 'a pixel such as 3, ranges such as "0-7,12", a list, a zone name or "all"';

export function span(first: number, last: number): number[] {
  const step = first <= last ? 1 : -1;
  return Array.from({ length: Math.abs(last - first) + 1 }, (_, i) => first + i * step);
}

/** Whether each pixel is the one after the last, and they are enough that it pays to fill or copy them in one go. */
export function isLongRun(pixels: Pixels): boolean {
  if (pixels.length < LONG_RUN) return false;
  const first = pixels[0];
  for (let i = 1; i < pixels.length; i++) if (pixels[i] !== first + i) return false;
  return true;
}

export function holdsAll(outer: Pixels, inner: Pixels): boolean {
  if (outer === inner) return true;
  const set = new Set(outer);
  return inner.every((pixel) => set.has(pixel));
}

/** In whatever order. */
export function haveSamePixels(a: Pixels, b: Pixels): boolean {
  return a.length === b.length && holdsAll(a, b);
}

export interface TargetScope {
  /** How many pixels there may come to be, if that is more than there are. */
  readonly room?: number;
  readonly kind?: "strip" | "area";
}

/** Reads a target on a strip or an area whose pixels are `all`. A blank target is all of them. */
export function parseTarget(input: unknown, all: Pixels, zones: Zones, scope: TargetScope = {}): Pixels {
  const value = fromJson(input);
  if (isBlank(value) || value === "all") return all;
  if (typeof value === "number") return resolve(value, all, zones, scope);

  const pixels = new Set<number>();
  const most = Math.max(MAX_MENTIONS, 2 * all.length);
  let mentions = 0;
  for (const term of termsOf(value)) {
    const named = resolve(term, all, zones, scope);
    mentions += named.length;
    if (mentions > most) throw invalid(`the target names more than ${most} pixels`);
    for (const pixel of named) pixels.add(pixel);
  }
  if (pixels.size === 0) throw invalid(`the target ${quote(value)} names no pixel: give ${EXPECTED}`);
  return [...pixels];
}

function* termsOf(value: unknown): Generator<string | number> {
  let characters = 0;
  for (const item of isList(value) ? value : [value]) {
    if (typeof item !== "number" && typeof item !== "string") throw refuse("the target", EXPECTED, item);
    characters += String(item).length + 1;
    if (characters > LONGEST_TARGET) throw invalid(`the target is longer than ${LONGEST_TARGET} characters`);
    if (typeof item === "number") yield item;
    else yield* item.split(",").flatMap((term) => term.trim() || []);
  }
}

function resolve(term: string | number, all: Pixels, zones: Zones, scope: TargetScope): Pixels {
  const { room = all.length, kind = "strip" } = scope;
  const check = (pixel: number) => {
    if (Number.isInteger(pixel) && pixel >= 0 && pixel < room) return pixel;
    throw invalid(`the ${kind} has no pixel ${pixel}: its pixels are 0 to ${room - 1}`);
  };
  if (typeof term === "number") return [check(term)];

  const number = toNumber(term);
  if (number !== undefined) return [check(number)];

  const range = RANGE.exec(term);
  if (range) return span(check(Number(range[1])), check(Number(range[2])));

  const key = zoneKey(term);
  if (zones.get(key)?.ambiguous)
    throw invalid(`two areas within this one are named ${quote(term)}: rename one`);
  const pixels = key === "all" ? all : zones.get(key)?.pixels.map(check);
  if (pixels) return pixels;

  const names = [...zones.values()].map((zone) => quote(zone.name));
  if (kind === "area") {
    const known =
      names.length > 0
        ? `those within it are ${listOf(names)}`
        : 'it holds none, so give pixels such as "0-7,12"';
    throw invalid(`the area holds no area ${quote(term)}: ${known}`);
  }
  const known = names.length > 0 ? `its zones are ${listOf(names)}` : `it has no zones, so give ${EXPECTED}`;
  throw invalid(`the strip has no zone ${quote(term)}: ${known}`);
}

export function zoneKey(name: string): string {
  return name.normalize().toLowerCase();
}

/** Reads `[{name, target}]`. A zone may be made of zones listed before it. */
export function parseZones(input: unknown, all: Pixels, room = all.length): Zones {
  const zones = new Map<string, Zone>();
  const list = isBlank(input) ? [] : fromJson(input);
  if (!isList(list) || list.length > MAX_ZONES) {
    throw refuse("zones", `a list of up to ${MAX_ZONES} like {"name": "desk", "target": "0-7"}`, list);
  }
  for (const entry of list) {
    if (!isRecord(entry)) throw refuse("a zone", 'like {"name": "desk", "target": "0-7"}', entry);
    const name = parseZoneName(entry.name);
    if (zones.has(zoneKey(name))) throw invalid(`two zones are named ${quote(name)}`);
    if (isBlank(entry.target)) throw refuse(`the target of zone ${quote(name)}`, EXPECTED, entry.target);
    const pixels = within(`zone ${quote(name)}`, () => parseTarget(entry.target, all, zones, { room }));
    zones.set(zoneKey(name), { name, pixels });
  }
  return zones;
}

/** Reads the zones of a strip whose length may change. In them, "all" follows that length. */
export function zonesByCount(input: unknown, capacity: number): (count: number) => Zones {
  const fit = (count: number, list: unknown) => ({
    count,
    zones: parseZones(list, span(0, count - 1), capacity),
  });
  let last = fit(capacity, input);
  const copy: unknown = isBlank(input) ? [] : JSON.parse(JSON.stringify(input));
  return (count) => (count === last.count ? last : (last = fit(count, copy))).zones;
}

function parseZoneName(value: unknown): string {
  const name = typeof value === "string" ? value.trim() : "";
  const readsAsTarget = toNumber(name) !== undefined || RANGE.test(name) || /,|^[[{]|^all$/i.test(name);
  if (name !== "" && name.length <= LONGEST_ZONE_NAME && !readsAsTarget) return name;
  const rule = `up to ${LONGEST_ZONE_NAME} characters with no comma, and not a number, a range, JSON or "all"`;
  throw refuse("a zone's name", rule, value);
}
