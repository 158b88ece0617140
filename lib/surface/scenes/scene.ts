/** One scene: how it is taken from a surface, stored, and shown again. */
import { invalid, quote } from "../../core/errors";
import { isList, isRecord, refuse } from "../../core/values";
import type { Outcome } from "../../engine/receipts";
import { parseRuns, toRuns } from "../../light/runs";
import { extentOf, parseSnapshot, showSnapshot, type Snapshot, takeSnapshot } from "../../light/snapshot";
import type { Pixels } from "../../light/target";
import { blame, changeEach } from "../outcome";
import type { Part, Selection, Surface } from "../surface";

/** What a scene holds of one strip. The snapshot has those pixels alone, in their order. */
interface ScenePart extends Snapshot {
  /** The strip's id. None in a strip's own scene. */
  readonly strip?: string;
  readonly pixels: string;
}

/** The look of a whole strip, or of some LEDs. These go by strip and pixel, so that no change of an area moves them. */
export type Scene = { readonly name: string } & (Snapshot | { readonly parts: readonly ScenePart[] });

const LONGEST_NAME = 64;

const idOf = ({ strip, indexes }: Part) => (indexes ? strip.key : undefined);

const isWholeStrip = (surface: Surface, { pixels }: Selection) =>
  surface.kind === "strip" && pixels === surface.pixels;

export function takeScene(name: string, surface: Surface, selection: Selection): Scene {
  const { parts, absent } = selection;
  if (absent.length > 0) throw blame(absent, `nothing was saved as ${quote(name)}`);
  if (isWholeStrip(surface, selection)) {
    const { look, lane } = parts[0].strip;
    return { name, ...takeSnapshot(look, extentOf(look, lane.count)) };
  }
  const take = (part: Part) => ({
    strip: idOf(part),
    pixels: toRuns(part.pixels),
    ...takeSnapshot(part.strip.look, part.pixels),
  });
  return { name, parts: parts.map(take) };
}

/** Sets those pixels of the selection that the scene holds. */
export function showScene(
  scene: Scene,
  surface: Surface,
  selection: Selection,
  fadeMs: number,
): Promise<Outcome> {
  const nowMs = surface.clock.now();
  const whole = isWholeStrip(surface, selection);
  const parts = selection.parts.flatMap((part) => {
    const found = "parts" in scene ? findInParts(scene.parts, part) : findInStrip(scene, part, whole);
    return found && found.pixels.length > 0 ? { ...part, ...found } : [];
  });
  if (parts.length + selection.absent.length === 0)
    throw invalid(`scene ${quote(scene.name)} holds none of these pixels: save it again`);

  return changeEach({ parts, absent: selection.absent }, ({ strip: { lane }, snapshot, pixels, places }) => {
    showSnapshot(lane.light, snapshot, { pixels, places }, nowMs, fadeMs);
    return lane.changed({ colour: pixels, dimmer: pixels }, fadeMs);
  });
}

/** Pixels of a strip, and the place of each in a snapshot. */
interface Found {
  readonly snapshot: Snapshot;
  readonly pixels: Pixels;
  readonly places: Pixels;
}

function findInStrip(snapshot: Snapshot, { strip: { look, lane }, pixels }: Part, whole: boolean): Found {
  const all = whole ? extentOf(look, lane.count, snapshot) : pixels;
  return { snapshot, pixels: all, places: all };
}

function findInParts(parts: readonly ScenePart[], part: Part): Found | undefined {
  const snapshot = parts.find(({ strip }) => strip === idOf(part));
  if (!snapshot) return undefined;
  const placeOf = new Map(parseRuns(snapshot.pixels).map((pixel, place) => [pixel, place]));
  const pixels = part.pixels.filter((pixel) => placeOf.has(pixel));
  return { snapshot, pixels, places: pixels.flatMap((pixel) => placeOf.get(pixel) ?? []) };
}

export function parseSceneName(value: unknown): string {
  const name = typeof value === "string" || Number.isFinite(value) ? String(value).trim() : "";
  if (name !== "" && name.length <= LONGEST_NAME) return name;
  throw refuse("the scene's name", `text of up to ${LONGEST_NAME} characters, or a number`, value);
}

export function parseScene(stored: unknown): Scene {
  if (!isRecord(stored)) throw refuse("a scene", "name, colors and dimmers", stored);
  const name = parseSceneName(stored.name);
  return isList(stored.parts)
    ? { name, parts: stored.parts.map(parsePart) }
    : { name, ...parseSnapshot(stored) };
}

function parsePart(stored: unknown): ScenePart {
  if (!isRecord(stored) || (stored.strip !== undefined && typeof stored.strip !== "string"))
    throw refuse("a scene's part", "strip, pixels, colors and dimmers", stored);
  return { strip: stored.strip, pixels: toRuns(parseRuns(stored.pixels)), ...parseSnapshot(stored) };
}
