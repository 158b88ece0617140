/** Which pixels an area has, worked out from the editor's nodes, so that it is known before a deploy. */
import { messageOf } from "../../../lib/core/errors";
import { isBlank, toNumber } from "../../../lib/core/values";
import { MAX_DEVICES } from "../../../lib/families/iseled/calls";
import { parseTarget, parseZones, span, type Zone, zoneKey, type Zones } from "../../../lib/light/target";
import { pixelsOf, stateOnStrip } from "../form/config";
import { attempt, type Values } from "../form/field";
import { asText, isVariable } from "../form/text";
import { entriesOf, labelOf, type Member, nodeOf, toMember } from "./members";

export interface Extent {
  /** One number for each LED, in order. A strip of unknown length has as many as it can have. */
  readonly leds: readonly number[];
  /** Those that it has for certain. */
  readonly certain: readonly number[];
  /** Whether only the runtime knows how many more there are. */
  readonly open: boolean;
  /** Whether a length was taken from the running flow. */
  readonly measured: boolean;
}

/** What one entry of `members` comes to. */
export interface Part extends Extent {
  readonly entry: unknown;
  /** Missing if the entry is malformed. */
  readonly member?: Member;
  /** The layout of a member that is an area. */
  readonly inner?: Layout;
  /** The labels along a circle that the member leads into. */
  readonly circle?: readonly string[];
  /** Why its target is refused. */
  readonly badTarget?: string;
}

export interface Layout extends Extent {
  readonly name: string;
  readonly parts: readonly Part[];
  /** 1 for an area of strips alone. */
  readonly depth: number;
  readonly circle?: readonly string[];
}

const NONE: Extent = { leds: [], certain: [], open: false, measured: false };
const UNKNOWN: Extent = { ...NONE, open: true };

/** `counts` has the lengths of deployed strips by id, for those whose settings do not say. */
export function layoutOf(area: Values, counts: ReadonlyMap<string, number> = new Map()): Layout {
  return new Survey(counts).area(area);
}

class Survey {
  /** Areas overlap, and without this a floor would visit a room once for every way down to it. */
  private readonly layouts = new Map<unknown, Layout>();
  private readonly firstLeds = new Map<unknown, number>();
  private readonly path: Values[] = [];

  constructor(private readonly counts: ReadonlyMap<unknown, number>) {}

  area(area: Values): Layout {
    const known = this.layouts.get(area.id);
    if (known) return known;
    this.path.push(area);
    const parts = entriesOf(area).map((entry): Part => {
      const member = toMember(entry);
      return { entry, member, ...(member ? this.part(member) : NONE) };
    });
    this.path.pop();

    const layout = {
      name: asText(area.name).trim(),
      parts,
      leds: [...new Set(parts.flatMap((part) => part.leds))],
      certain: [...new Set(parts.flatMap((part) => part.certain))],
      open: isVariable(area.members) || parts.some((part) => part.open),
      measured: parts.some((part) => part.measured),
      depth: 1 + parts.reduce((most, part) => Math.max(most, part.inner?.depth ?? 0), 0),
      circle: parts.find((part) => part.circle)?.circle,
    };
    this.layouts.set(area.id, layout);
    return layout;
  }

  private part(member: Member): Omit<Part, "entry" | "member"> {
    // The area of an open dialog may not be saved yet, so the path comes before the editor's nodes.
    const start = member.kind === "area" ? this.path.findIndex(({ id }) => id === member.id) : -1;
    if (start >= 0) return { ...NONE, circle: [...this.path.slice(start), this.path[start]].map(labelOf) };

    const node = nodeOf(member);
    // The runtime may remember how long a deleted member was, and keep its positions free.
    if (!node) return UNKNOWN;
    const inner = member.kind === "area" ? this.area(node) : undefined;
    if (inner?.circle) return { ...NONE, circle: inner.circle };
    if (isVariable(member.target)) return { ...UNKNOWN, inner };
    try {
      return { ...(inner ? ofArea(inner, member.target) : this.ofStrip(node, member.target)), inner };
    } catch (error) {
      return { ...UNKNOWN, inner, badTarget: messageOf(error) };
    }
  }

  private ofStrip(strip: Values, target: unknown): Extent {
    const most = pixelsOf(stateOnStrip(strip, strip));
    const isGuess = most.length === MAX_DEVICES && toNumber(strip.count) !== MAX_DEVICES;
    const count = isGuess ? this.counts.get(strip.id) : undefined;
    const all = count ? span(0, count - 1) : most;

    const zones = attempt(() => parseZones(strip.zones, all, most.length));
    const read = () => parseTarget(target, all, zones ?? new Map(), { room: most.length });
    // Zones that a variable gives cannot be looked up here.
    const named = zones ? read() : attempt(read);
    if (!named) return UNKNOWN;

    const first = this.firstLeds.get(strip.id) ?? this.firstLeds.size * MAX_DEVICES;
    this.firstLeds.set(strip.id, first);
    const leds = named.filter((pixel) => pixel < all.length).map((pixel) => first + pixel);
    const open = isGuess && !count && named.includes(MAX_DEVICES - 1);
    const measured = Boolean(count) && (leds.length === all.length || leds.length < named.length);
    return { leds, certain: open ? [] : leds, open, measured };
  }
}

function ofArea(layout: Layout, target: unknown): Extent {
  const { leds: all, certain, open, measured } = layout;
  if (isBlank(target) || target === "all") return { leds: all, certain, open, measured };
  const leds = positionsOf(layout, target).flatMap((position) => all[position] ?? []);
  return { leds, certain: open ? [] : leds, open, measured };
}

/** Every area within this one, at any depth, each once. */
function areasWithin(layout: Layout): Layout[] {
  const found = new Set([layout]);
  for (const { parts } of found) for (const { inner } of parts) if (inner) found.add(inner);
  return [...found].slice(1);
}

/** Whether a target would take the text as a name, and not as positions. */
const isName = (name: string) => attempt(() => parseZones([{ name, target: 0 }], [0])) !== undefined;

/** The areas within this one, as the zones that a target on it may name. */
export function namesWithin(layout: Layout): Zones {
  const zones = new Map<string, Zone>();
  for (const { name, leds } of areasWithin(layout).filter(({ name }) => isName(name))) {
    zones.set(zoneKey(name), {
      name,
      ambiguous: zones.has(zoneKey(name)),
      get pixels() {
        const positions = new Map(layout.leds.map((led, position) => [led, position]));
        return leds.flatMap((led) => positions.get(led) ?? []);
      },
    });
  }
  return zones;
}

/** Whether nothing is known of some member, here or further down, so that any target may turn out to be right. */
function hasUnknowns(layout: Layout): boolean {
  const isUnknown = (extent: Extent) => extent.open && extent.leds.length === 0;
  return [layout, ...areasWithin(layout)].some((each) => isUnknown(each) || each.parts.some(isUnknown));
}

/** Reads a target on an area. Throws the reason why it is wrong, where the editor can know that. */
export function positionsOf(layout: Layout, target: unknown): readonly number[] {
  if (layout.leds.length === 0) return [];
  try {
    return parseTarget(target, span(0, layout.leds.length - 1), namesWithin(layout), { kind: "area" });
  } catch (error) {
    if (hasUnknowns(layout)) return [];
    throw error;
  }
}
