import type { Clock } from "../core/clock";
import { LedbusError, quote, toLedbusError } from "../core/errors";
import { parseTarget, type Pixels, span, type Zone, zoneKey, type Zones } from "../light/target";
import { Layout } from "./layout";
import type { MemberSizes } from "./member-sizes";
import { StripSurface } from "./strip-surface";
import type { Absentee, Selection, Surface } from "./surface";

/** A strip or an area that an area names, and that is not there. */
export interface MissingSurface extends Absentee {
  readonly key: string;
}

export interface SurfaceMember {
  readonly surface: StripSurface | AreaSurface | MissingSurface;
  readonly target?: unknown;
}

let anonymous = 0;

/** An area as a surface: a view of its members, with no light of its own. */
export class AreaSurface implements Surface {
  readonly kind = "area";
  readonly key: string;
  name = "";
  closed = false;
  private members: readonly SurfaceMember[] = [];
  /** Each is worked out when it is first needed, as a deploy changes many members in a row. */
  private known: { layout?: Layout; whole?: Selection; zones?: Zones } = {};

  constructor(
    readonly clock: Clock,
    id: string | undefined,
    private readonly sizes: MemberSizes,
  ) {
    this.key = id || `\0area ${++anonymous}`;
  }

  get label(): string {
    return `area ${quote(this.name)}`;
  }

  get layout(): Layout {
    return (this.known.layout ??= this.layOut());
  }

  get whole(): Selection {
    return (this.known.whole ??= this.layout.locate(span(0, this.layout.leds.length - 1)));
  }

  get pixels(): Pixels {
    return this.whole.pixels;
  }

  /** The areas within this one, at any depth. */
  get zones(): Zones {
    return (this.known.zones ??= this.nameAreas());
  }

  setMembers(name: string, members: readonly SurfaceMember[]): void {
    this.name = name;
    this.members = members;
    this.forgetLayout();
  }

  /** Call when a member has closed, or has other pixels. */
  forgetLayout(): void {
    this.known = {};
  }

  checkUsable(): void {
    if (this.closed) throw new LedbusError("CLOSED", "the area was closed");
  }

  find(target: unknown): Pixels {
    return parseTarget(target, this.pixels, this.zones, { kind: "area" });
  }

  locate(pixels: Pixels): Selection {
    return pixels === this.pixels ? this.whole : this.layout.locate(pixels);
  }

  private layOut(): Layout {
    const layout = new Layout();
    for (const member of this.members) {
      const { surface } = member;
      const found = findPixels(member);
      if (found instanceof LedbusError) {
        // A strip that lacks only this target keeps its own key for the members that work.
        const isThere = "closed" in surface && !surface.closed;
        const key = isThere ? this.sizes.keyOf(member) : surface.key;
        for (const { strip = key, pixels } of this.sizes.recall(member)) {
          const standIn = { key: strip, member: key, label: surface.label, error: found };
          for (const led of pixels) layout.add(standIn, led);
        }
        continue;
      }
      if (surface instanceof StripSurface) {
        this.sizes.note(member, [{ pixels: found }]);
        for (const led of found) layout.add(surface, led);
      } else if (surface instanceof AreaSurface) {
        const { holders, leds } = surface.layout;
        this.sizes.note(member, surface.layout.segmentsAt(found));
        for (const position of found) layout.add(holders[position], leds[position]);
      }
    }
    this.sizes.keepOnly(this.members);
    return layout;
  }

  private areasWithin(found = new Set<AreaSurface>()): Set<AreaSurface> {
    for (const { surface } of this.members) {
      if (surface instanceof AreaSurface && !found.has(surface)) surface.areasWithin(found.add(surface));
    }
    return found;
  }

  private nameAreas(): Zones {
    const zones = new Map<string, Zone>();
    for (const { name, layout } of this.areasWithin()) {
      const key = zoneKey(name);
      zones.set(key, {
        name,
        pixels: this.layout.positionsOf(layout),
        ...(zones.has(key) && { ambiguous: true }),
      });
    }
    return zones;
  }
}

/** The positions that a member names on its own surface, or why it has none. */
function findPixels({ surface, target }: SurfaceMember): Pixels | LedbusError {
  if ("error" in surface) return surface.error;
  if (surface.closed) return new LedbusError("CLOSED", "it was closed");
  try {
    return surface.find(target);
  } catch (cause) {
    return new LedbusError("INVALID_CONFIG", toLedbusError(cause, "INVALID_CONFIG").message);
  }
}
