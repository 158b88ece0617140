/** What is wrong with an area, from what is wrong with its strips. */
import type { ErrorCode } from "../core/errors";
import { optional } from "../core/values";
import { type Fault, parseReadOptions, type Reading, type ReadOptions } from "../device/reading";
import type { AreaSurface } from "../surface/area-surface";
import { explain, onEach } from "../surface/outcome";
import type { Part } from "../surface/surface";
import type { Strip } from "./strip";

/** A member that cannot take all its light now. */
export interface MemberTrouble {
  /** Such as `strip "Lobby"`. */
  readonly member: string;
  readonly code: ErrorCode;
  readonly text: string;
}

/** The pixels that an area has of one strip. */
export interface StripPart extends Part {
  readonly source: Strip;
}

export function troublesOf({ whole }: AreaSurface): MemberTrouble[] {
  const cutOff = whole.parts.flatMap(({ strip: { lane, label }, pixels }) => {
    const error =
      lane.engine.connection.error ?? (pixels.some((pixel) => pixel >= lane.gap.reach) && lane.fault);
    return error ? { label, error } : [];
  });
  return [...whole.absent, ...cutOff].map(({ label, error }) => ({
    member: label,
    code: error.code,
    text: error.message,
  }));
}

/** The faults of an area: members that are not there, and those of its strips. A fault's `index` is the area's. */
export function faultsOf(
  area: AreaSurface,
  parts: readonly StripPart[],
  faultsIn: (part: StripPart, i: number) => readonly Fault[],
): Fault[] {
  const absent = area.whole.absent.map((part) => ({
    kind: "member",
    text: explain(part),
    member: part.label,
  }));
  const inStrips = parts.flatMap((part, i) =>
    faultsIn(part, i).flatMap(({ index, ...fault }) => {
      const { strip } = part;
      const position = index === undefined ? undefined : area.layout.positionOf(strip, index);
      // A cut concerns the pixels after it, and any other fault its own LED.
      const isConcerned =
        index === undefined ||
        (fault.kind === "cut" ? part.pixels.some((pixel) => pixel > index) : position !== undefined);
      if (!isConcerned) return [];
      const text = `${strip.label}: ${fault.text}`;
      return { ...fault, text, member: strip.label, ...(position !== undefined && { index: position }) };
    }),
  );
  return [...absent, ...inStrips];
}

/** Checks every strip at once. A member that is not there is a verdict, as a link that is down is. */
export async function healthOf(
  area: AreaSurface,
  parts: readonly StripPart[],
  options: Partial<ReadOptions>,
): Promise<Reading> {
  const { sensorPixels, ...limits } = parseReadOptions(options);
  const sensors = optional(sensorPixels, (target) => area.locate(area.find(target)).parts);
  const readings = await onEach(parts, [], ({ source, strip }) =>
    source.read("health", { ...limits, sensorPixels: sensors?.find((part) => part.strip === strip)?.pixels }),
  );

  const faults = faultsOf(area, parts, (_, i) => readings[i].faults ?? []);
  const pixels = parts.flatMap(({ strip }, i) =>
    readings[i].pixels.flatMap((pixel) => {
      const index = area.layout.positionOf(strip, pixel.index);
      return index === undefined ? [] : { ...pixel, index, member: strip.label };
    }),
  );
  return {
    ok: faults.length === 0,
    faults,
    pixels: pixels.sort((a, b) => a.index - b.index),
    members: parts.map(({ strip }, i) => ({
      member: strip.label,
      ok: readings[i].ok,
      link: readings[i].link,
    })),
  };
}
