/** How many pixels an area and its members have, in words that claim no more than is known. */
import { get } from "../api";
import { t } from "../form/text";
import type { Layout } from "./layout";

/** The length of each deployed strip by id. A strip whose link is down has only a guess, and is left out. */
export async function deployedCounts(): Promise<Map<string, number>> {
  const { interfaces } = await get("strips");
  const strips = interfaces.flatMap(({ state, strips }) => (state === "online" ? strips : []));
  // Four characters of base64 are three bytes, or one pixel.
  return new Map(strips.map(({ id, picture }) => [id, picture.length / 4]));
}

const pixels = (count: number, measured: boolean) =>
  t(measured ? "count.measured" : "count.pixels", { count });

export function describeTotal({ certain, open, measured }: Layout): string {
  if (!open) return pixels(certain.length, measured);
  return certain.length > 0 ? t("count.least", { count: certain.length }) : t("count.unknown");
}

/** For each member: its pixels, and where they lie in the area for as long as that can be told. */
export function describeParts({ parts }: Layout): string[] {
  const seen = new Set<number>();
  let placed = true;
  return parts.map(({ certain, open, measured }) => {
    const first = seen.size;
    for (const led of certain) seen.add(led);
    const added = seen.size - first;
    placed &&= !open;
    if (open) return certain.length > 0 ? t("count.least", { count: certain.length }) : t("count.unknown");
    return [
      pixels(certain.length, measured),
      added < certain.length && t("count.repeated", { count: certain.length - added }),
      placed && added > 0 && t("count.positions", { count: added, first, last: seen.size - 1 }),
    ]
      .filter(Boolean)
      .join(" · ");
  });
}
