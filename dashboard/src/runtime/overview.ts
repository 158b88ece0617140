/** The overview's node. */
import type { Area, Fault, Lighting, Strip } from "../../../lib";
import { invalid, quote } from "../../../lib/core/errors";
import { isBlank, optional, parseBoolean } from "../../../lib/core/values";
import type { Deployed } from "../../../nodes/runtime/host-contract";
import { parseCheckEvery, parseTemperatureLimit } from "../overview-settings";
import type { OverviewAction, OverviewState, Pictures, Row, StripHealth } from "../protocol";
import { HealthChecks } from "./health";
import { lightingOf, pictureOf, powerOf, viewOf } from "./light-view";
import type { Action, Widget, WidgetContext } from "./widget-node";

const PICTURE_MS = 125;
const MOST_PIXELS = 48;
const MOST_FAULTS = 5;
const FADE = { fade: 400 };

/** All that an overview shows, and all that its browsers may act on. */
interface Scope {
  readonly name: string;
  readonly rows: readonly Deployed<Lighting>[];
  readonly strips: readonly Deployed<Strip>[];
  /** Together they have each of its LEDs once. */
  readonly whole: readonly Lighting[];
}

const nameOf = ({ id, name }: Deployed<unknown>) => name || id;
const byName = (a: Deployed<unknown>, b: Deployed<unknown>) =>
  nameOf(a).localeCompare(nameOf(b), "en", { numeric: true }) || a.id.localeCompare(b.id);

function working<T extends Lighting>(all: readonly Deployed<T>[]): T[] {
  return all.flatMap(({ held }) => (held instanceof Error || held.closed ? [] : [held]));
}

export class Overview implements Widget<OverviewState> {
  readonly pictureMs = PICTURE_MS;
  readonly fields = ["light", "value"];
  private readonly health: HealthChecks;
  private readonly follower;
  private checksAskedFor = 0;
  /** The rows of the latest state. */
  private shown: Scope["rows"] = [];

  constructor(private readonly context: WidgetContext) {
    const { node, definition, settings, host } = context;
    this.health = new HealthChecks(settings.read("checkEvery", parseCheckEvery, 0), {
      temperatureLimitCelsius: settings.read("temperatureLimitCelsius", (value) =>
        optional(value, parseTemperatureLimit),
      ),
    });
    const { area } = definition;
    this.follower = isBlank(area)
      ? undefined
      : host.follow(node, { strip: undefined, area, start: () => {} });
    node.status({});
  }

  state(): OverviewState {
    const { name, rows, strips, whole } = this.scope();
    this.shown = rows;
    const health = strips.map((strip) => this.healthOf(strip, working(rows)));
    return {
      name,
      power: powerOf(whole),
      rows: [...rows.map(rowOf), ...(this.follower ? missingRows(whole[0], working(rows)) : [])],
      strips: health.filter(({ chain, faultCount }) => chain ?? faultCount > 0),
      checking: this.checksAskedFor > 0,
    };
  }

  pictures(): Pictures {
    return Object.fromEntries(
      this.shown.flatMap((row) => working([row]).map((held) => [row.id, pictureOf(held, MOST_PIXELS)])),
    );
  }

  async actions(): Promise<Map<OverviewAction["type"], Action>> {
    await (this.follower?.get() ?? this.context.host.settled());
    const { rows, strips, whole } = this.scope();
    const actions = new Map<OverviewAction["type"], Action>();
    actions.set("switch", ({ light, value }) => {
      const held = rows.find(({ id }) => id === light)?.held;
      if (!held) throw invalid(`this overview has no light ${quote(light)}`);
      if (held instanceof Error) throw held;
      return this.context.host.switchLight(held, parseBoolean(value, "the switch") ? "on" : "off", FADE);
    });
    actions.set("off", () => Promise.all(whole.map((lighting) => lighting.dim("off", FADE))));
    actions.set("check", async () => {
      this.checksAskedFor++;
      await Promise.all(working(strips).map((strip) => this.health.run(strip)));
      this.checksAskedFor--;
    });
    return actions;
  }

  private scope(): Scope {
    const { host } = this.context;
    const [areas, strips] = [host.areas.toSorted(byName), host.strips.toSorted(byName)];
    if (!this.follower) {
      const inAreas = new Set<unknown>(working(areas).flatMap((area) => area.strips));
      const rows = [...areas, ...strips.filter(({ held }) => !inAreas.has(held))];
      return { name: "All lights", rows, strips, whole: working(strips) };
    }
    const own = lightingOf(this.follower) as Area;
    const isInner = (area: Area) => area !== own && area.count > 0 && host.liesWithin(area, own);
    const inner = areas.filter((area) => working([area]).some(isInner));
    const used = new Set<unknown>(own.strips);
    return {
      name: own.name,
      rows: inner.length > 0 ? inner : areas.filter(({ held }) => held === own),
      strips: strips.filter(({ held }) => used.has(held)),
      whole: [own],
    };
  }

  private healthOf(deployed: Deployed<Strip>, rows: readonly Lighting[]): StripHealth {
    const about = { id: deployed.id, name: nameOf(deployed) };
    const [strip] = working([deployed]);
    // A strip that is misconfigured says so in its own row, or in those of its areas.
    if (!strip) return { ...about, faults: [], faultCount: 0 };

    const { chain, failure } = this.health.latest(strip);
    const areasOf = ({ kind, index, text }: Fault) => {
      const isIt = (fault: Fault) => fault.text === `${strip.surface.label}: ${text}`;
      if (index === undefined || kind === "cut") return [];
      return rows.filter(({ faults }) => faults.some(isIt)).map(({ name }) => name);
    };
    const ofLink = strip.status.error?.message ?? (strip.faults.length === 0 ? failure : undefined);
    const first = ofLink === undefined ? [] : [{ text: ofLink, areas: [] }];
    const faults = strip.faults.slice(0, MOST_FAULTS).map((it) => ({ text: it.text, areas: areasOf(it) }));
    return { ...about, chain, faults: [...first, ...faults], faultCount: first.length + strip.faults.length };
  }
}

/** A member that is misconfigured or deleted has no LEDs by which to find it, so only its area can tell of it. */
function missingRows(area: Lighting, listed: readonly Lighting[]): Row[] {
  const missingIn = ({ faults }: Lighting) => faults.filter(({ kind }) => kind === "member");
  const told = new Set(listed.flatMap(missingIn).map(({ text }) => text));
  const untold = new Set(missingIn(area).flatMap(({ text }) => (told.has(text) ? [] : text)));
  return Array.from(untold, (trouble) => ({ id: trouble, name: area.name, trouble }));
}

function rowOf(deployed: Deployed<Lighting>): Row {
  const { id, held } = deployed;
  return held instanceof Error
    ? { id, name: nameOf(deployed), trouble: held.message }
    : { id, ...viewOf(held) };
}
