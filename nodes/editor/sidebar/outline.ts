/** What the sidebar lists, and in which order: areas within areas, then the strips of each interface, all by name. */
import type { AreaEntry, Entry, LightEntry, Lights, LightView, LinkEntry } from "../../admin/answers";
import { t } from "../form/text";

/** So few strips, with no area, have room to start unfolded. */
const FEW_STRIPS = 3;

export interface Row extends Omit<LightEntry, "error"> {
  readonly kind: "strip" | "area";
  /** How many areas it is listed within. */
  readonly depth: number;
  /** A strip that an area shows already takes one line while it is folded. */
  readonly brief: boolean;
  readonly startsUnfolded: boolean;
  readonly layers: LightView["layers"];
  readonly problems: readonly string[];
}

export interface Group extends LinkEntry {
  readonly nowMs: number;
  readonly strips: readonly Row[];
}

const collator = new Intl.Collator(undefined, { numeric: true });

/** One without a name goes by what the dialogs call it. */
function nameOf({ id, editorId, name }: Entry): string {
  const node = name ? undefined : RED.nodes.node(editorId);
  return (node ? RED.nodes.getType(node.type)?.label.call(node) : name) || id;
}

function byName<T extends Entry>(entries: readonly T[]): T[] {
  return entries
    .map((entry) => ({ ...entry, name: nameOf(entry) }))
    .sort((a, b) => collator.compare(a.name, b.name) || collator.compare(a.id, b.id));
}

function problemsOf({ error, light }: LightEntry): string[] {
  if (!light) return error ? [error] : [];
  const more = light.faultCount - light.faults.length;
  return more > 0 ? [...light.faults, t("sidebar.moreFaults", { count: more })] : [...light.faults];
}

export function outlineOf(lights: Lights): { areas: Row[]; groups: Group[] } {
  const strips = byName(lights.strips);
  const held = new Set(lights.areas.flatMap(({ members }) => members));
  const onAreas = new Set(lights.areas.flatMap(({ light }) => light?.layers.map(({ id }) => id) ?? []));

  const groupOf = (link: LinkEntry): Group => ({
    ...link,
    nowMs: lights.nowMs,
    strips: strips
      .filter((strip) => (strip.interface ?? "") === link.id)
      .map((strip) => ({
        ...strip,
        kind: "strip",
        depth: 0,
        brief: held.has(strip.id),
        startsUnfolded: lights.areas.length === 0 && strips.length <= FEW_STRIPS,
        layers: strip.light?.layers.filter(({ id }) => !(held.has(strip.id) && onAreas.has(id))) ?? [],
        // The strips of a misconfigured interface all have its error.
        problems: problemsOf(strip).filter((problem) => problem !== link.error),
      })),
  });
  const nowhere = { id: "", editorId: "", name: t("sidebar.noInterface") };
  return {
    areas: areaRows(byName(lights.areas), strips),
    groups: [...byName(lights.interfaces), nowhere].map(groupOf).filter((group) => group.strips.length > 0),
  };
}

/** Each area once, beneath the first that holds it. */
function areaRows(areas: readonly AreaEntry[], strips: readonly Entry[]): Row[] {
  const listed = new Set<AreaEntry>();
  const rowsOf = (area: AreaEntry, depth: number): Row[] => {
    if (listed.has(area)) return [];
    listed.add(area);
    const within = areas
      .filter(({ id }) => area.members.includes(id))
      .flatMap((inner) => rowsOf(inner, depth + 1));
    const troubled = strips.filter(({ id }) => area.light?.troubledStrips.includes(id));
    const isToldWithin = (problem: string) => within.some((row) => row.problems.includes(problem));
    // Joined here, as the catalogue would read markup in a name.
    const problems = [
      ...problemsOf(area),
      ...(troubled.length > 0
        ? [`${t("sidebar.troubled")} ${troubled.map(({ name }) => name).join(", ")}`]
        : []),
    ].filter((problem) => !isToldWithin(problem));
    const layers = area.light?.layers ?? [];
    return [
      { ...area, kind: "area", depth, brief: false, startsUnfolded: false, layers, problems },
      ...within,
    ];
  };
  const inner = new Set(areas.flatMap(({ members }) => members));
  // Areas in a circle are all within another, and come last.
  return [...areas.filter(({ id }) => !inner.has(id)), ...areas].flatMap((area) => rowsOf(area, 0));
}
