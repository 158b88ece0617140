/** A look as scenes and the last light state store it. */
import {
  isList,
  isRecord,
  parseBoolean,
  parseChoice,
  parseInteger,
  parseNumber,
  refuse,
} from "../core/values";
import { CURVES, type Dimmer, FULL, type Setting } from "./dimming";
import type { Frame } from "./frame";
import type { Light } from "./light";
import type { Look } from "./look";
import { relight } from "./relight";
import { type Pixels, span } from "./target";
import { fromTintRuns, parseTintRuns, type TintRun, toTintRuns } from "./tint-runs";

export interface Snapshot {
  /** Six hex digits a pixel, or six dashes where no colour was asked for. */
  readonly colors: string;
  /** Runs of pixels with the same dimmer, from pixel 0. */
  readonly dimmers: readonly (Dimmer & { readonly count: number })[];
  /** From a strip with `primaries`: what the colours that were named by chromaticity stand for. */
  readonly tints?: readonly TintRun[];
}

const UNASKED = "------";

/** `count` pixels, and any beyond them that hold a colour, now or in a snapshot: a chain may be shorter only for now. */
export function extentOf(look: Look, count: number, snapshot?: Snapshot): Pixels {
  const coloured = snapshot ? unpackSnapshot(snapshot, look.asked.length).frame.pixels : [];
  return span(0, Math.max(count - 1, look.asked.lastIndexOf(1), coloured.at(-1) ?? 0));
}

/** Without `withUsual`, light that a control keeps low is taken as it shows. */
export function takeSnapshot(look: Look, pixels: Pixels, { withUsual = false } = {}): Snapshot {
  const hex = Buffer.from(Uint8Array.from(look.colours.target)).toString("hex");
  const colors: string[] = [];
  const dimmers: (Dimmer & { count: number })[] = [];
  for (const pixel of pixels) {
    colors.push(look.asked[pixel] ? hex.slice(6 * pixel, 6 * pixel + 6) : UNASKED);
    const { on, levels, curve } = look.dimmers[pixel];
    const usual = withUsual ? look.dimmers[pixel].usual : undefined;
    const run = dimmers.at(-1);
    if (run?.on === on && isSame(run, look.dimmers[pixel]) && isSame(run.usual, usual)) run.count++;
    else dimmers.push({ count: 1, on, levels, curve, ...(usual && { usual }) });
  }
  const tints = look.tints && toTintRuns(look.tints, pixels);
  return { colors: colors.join(""), dimmers, ...(tints?.length && { tints }) };
}

function isSame(a: Setting | undefined, b: Setting | undefined): boolean {
  return a && b ? a.curve === b.curve && a.levels.every((level, c) => level === b.levels[c]) : a === b;
}

/** What a snapshot holds for a strip of `capacity` pixels, which may have grown or shrunk since. */
export function unpackSnapshot(
  { colors, dimmers, tints }: Snapshot,
  capacity: number,
): { frame: Frame; dimmers: Dimmer[] } {
  const kept = colors.slice(0, 6 * capacity);
  const pixels: number[] = [];
  for (let pixel = 0; 6 * pixel < kept.length; pixel++) if (kept[6 * pixel] !== "-") pixels.push(pixel);

  const perPixel: Dimmer[] = [];
  for (const { count, ...dimmer } of dimmers) {
    for (let i = 0; i < count && perPixel.length < capacity; i++) perPixel.push(dimmer);
  }
  const rgb = Buffer.from(kept.replaceAll(UNASKED, ""), "hex");
  const byPlace = tints && fromTintRuns(tints, capacity);
  return { frame: { pixels, rgb, tintAt: byPlace && ((i) => byPlace[pixels[i]]) }, dimmers: perPixel };
}

/**
 * Makes pixels look as these places of a snapshot do, whatever they show now. Those that had no colour go black.
 * So do those beyond its end, which take its last dimmer.
 */
export function showSnapshot(
  light: Light,
  snapshot: Snapshot,
  { pixels, places }: { pixels: Pixels; places: Pixels },
  nowMs: number,
  fadeMs: number,
): void {
  const length = places.reduce((most, place) => Math.max(most, place + 1), 0);
  const { frame, dimmers } = unpackSnapshot(snapshot, length);
  const colours = new Uint8Array(3 * length);
  frame.pixels.forEach((place, i) => colours.set(frame.rgb.subarray(3 * i, 3 * i + 3), 3 * place));
  const tints = snapshot.tints && fromTintRuns(snapshot.tints, length);
  places.forEach((place, i) => {
    const rgb = colours.subarray(3 * place, 3 * place + 3);
    const dimmer = dimmers.at(place) ?? dimmers.at(-1) ?? FULL;
    relight(light, pixels[i], { rgb, tint: tints?.[place], dimmer }, nowMs, fadeMs);
  });
}

export function parseSnapshot(value: unknown): Snapshot {
  if (!isRecord(value) || !isList(value.dimmers)) throw refuse("a look", "colors and dimmers", value);
  const { colors } = value;
  if (typeof colors !== "string" || colors.replace(/[\da-f]{6}|-{6}/giy, "") !== "") {
    throw refuse("colors", "six hex digits a pixel", colors);
  }
  const tints = value.tints === undefined ? undefined : parseTintRuns(value.tints);
  return { colors, dimmers: value.dimmers.map(parseRun), ...(tints && { tints }) };
}

function parseRun(run: unknown): Snapshot["dimmers"][number] {
  if (!isRecord(run)) throw refuse("a dimmer", "count, on, levels and curve", run);
  return {
    count: parseInteger(run.count, "count", { min: 1, max: Number.MAX_SAFE_INTEGER }),
    on: parseBoolean(run.on, "on"),
    ...parseSetting(run),
    ...(run.usual !== undefined && { usual: parseSetting(run.usual) }),
  };
}

function parseSetting(value: unknown): Setting {
  if (!isRecord(value) || !isList(value.levels) || value.levels.length !== 3)
    throw refuse("a dimmer", "count, on, levels and curve", value);
  const level = (each: unknown) => parseNumber(each, "a level", { min: 0, max: 1 });
  return {
    levels: [level(value.levels[0]), level(value.levels[1]), level(value.levels[2])],
    curve: parseChoice(value.curve, "curve", CURVES),
  };
}
