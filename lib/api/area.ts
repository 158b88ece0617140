import { isDeepStrictEqual } from "node:util";
import { type Clock, systemClock } from "../core/clock";
import { invalid, LedbusError, quote, within } from "../core/errors";
import { AREA_LIMITS } from "../core/ranges";
import { optional, parseChoice, refuse } from "../core/values";
import { type Fault, type Reading, type ReadName, type ReadOptions, READS } from "../device/reading";
import type { LinkState } from "../engine/connection";
import type { TargetInput } from "../light/target";
import { Folder } from "../store/folder";
import { Store } from "../store/store";
import { AreaSurface, type SurfaceMember } from "../surface/area-surface";
import { MemberSizes } from "../surface/member-sizes";
import { blame } from "../surface/outcome";
import { faultsOf, healthOf, type MemberTrouble, type StripPart, troublesOf } from "./area-faults";
import type { InterfaceStatus, LedInterface } from "./interface";
import { Lighting } from "./lighting";
import { checkCircle, type MemberEntry, Missing, parseMembers } from "./members";
import { Strip, stripOf } from "./strip";

export type AreaMember = ({ strip: Strip | Missing } | { area: Area | Missing }) & { target?: TargetInput };

export interface AreaOptions {
  /** Names the area's file. Its strips then need ids too. */
  id?: string;
  name?: string;
  /** In pixel order. */
  members: readonly AreaMember[];
  /** Where its scenes and kept layers are stored. Without it nothing is. */
  directory?: string | Folder;
  /** That of its strips by default. */
  clock?: Clock;
}

interface Member extends SurfaceMember {
  readonly lighting?: Strip | Area;
}

const WORST_FIRST: readonly LinkState[] = ["offline", "closed", "connecting"];
const RELAYED = ["light", "faults", "status"] as const;

/** A room, a corridor, a floor: pixels of several strips as one light. It is a view of them, and holds no light itself. */
export class Area extends Lighting {
  readonly id?: string;
  declare readonly surface: AreaSurface;
  private readonly stored: boolean;
  private members: readonly Member[] = [];
  /** The areas that have this one as a member. */
  private readonly holders = new Set<Area>();
  private unwatch = () => {};

  constructor({ id, name, members, directory, clock }: AreaOptions) {
    const folder = id ? Folder.of(directory) : undefined;
    const owner = `area ${quote(name || id || "area")}`;
    const found = within(owner, () => parseMembers(members, resolve), "INVALID_CONFIG");
    const time = clock ?? found.find(({ lighting }) => lighting)?.lighting?.surface.clock ?? systemClock;
    within(owner, () => Area.check(found, time, folder !== undefined), "INVALID_CONFIG");

    const store = new Store(
      time,
      within(owner, () => (id ? folder?.take(id, owner) : undefined), "INVALID_CONFIG"),
    );
    const surface = new AreaSurface(time, id, new MemberSizes(store));
    surface.setMembers(name || id || "area", found);
    super(surface, store);
    this.id = id;
    this.stored = folder !== undefined;
    this.watch(found);
    store.on("problem", () => this.emit("faults"));
  }

  get name(): string {
    return this.surface.name;
  }

  /** The open strips that it has pixels of. */
  get strips(): Strip[] {
    return this.parts.map(({ source }) => source);
  }

  get interfaces(): LedInterface[] {
    return [...new Set(this.strips.map(({ parent }) => parent))];
  }

  /** A chain whose length is known from earlier holds up no other member's light. */
  get counting(): boolean {
    return this.strips.some((strip) => strip.counting && strip.count === strip.surface.look.asked.length);
  }

  get status(): InterfaceStatus {
    const all = this.strips.map(({ status, surface }) => ({ ...status, label: surface.label }));
    const failures = all.flatMap(({ label, error }) => (error ? { label, error } : []));
    const queued = Math.max(0, ...all.map((each) => each.queued));
    if (all.length === 0) return { state: "offline", error: blame(this.surface.whole.absent), queued };
    const state = WORST_FIRST.find((worst) => all.some((each) => each.state === worst)) ?? "online";
    return { state, error: failures.length > 0 ? blame(failures) : undefined, queued };
  }

  get faults(): Fault[] {
    const { problem } = this.store;
    const faults = faultsOf(this.surface, this.parts, ({ source }) => source.faults);
    return problem ? [...faults, { kind: "storage", text: problem.message }] : faults;
  }

  /** The members that are offline, cut off, misconfigured or deleted. */
  get troubles(): MemberTrouble[] {
    return troublesOf(this.surface);
  }

  /** Gives the area another name or other members. Its running layers move with it, in phase. */
  update({ name = this.name, members }: Pick<AreaOptions, "name" | "members">): void {
    const { surface } = this;
    surface.checkUsable();
    const newName = name || this.id || "area";
    const check = () => {
      const found = parseMembers(members, resolve);
      const areasIn = (area: Area) => Area.among(area === this ? found : area.members);
      checkCircle<Area>(this, areasIn, (area) => (area === this ? newName : area.name));
      Area.check(found, surface.clock, this.stored);
      return found;
    };
    const found = within(`area ${quote(newName)}`, check, "INVALID_CONFIG");
    const isSame = (member: Member, i: number) =>
      member.surface === this.members[i].surface && isDeepStrictEqual(member.target, this.members[i].target);
    if (newName === this.name && found.length === this.members.length && found.every(isSame)) return;
    surface.setMembers(newName, found);
    this.watch(found);
    this.changeLayout(true);
  }

  async ready(): Promise<void> {
    await Promise.all(this.strips.map((strip) => strip.ready()));
  }

  async read(what?: ReadName, options: Partial<ReadOptions> = {}): Promise<Reading> {
    this.surface.checkUsable();
    const name = optional(what, (value) => parseChoice(value, "read", READS)) ?? "health";
    if (name === "health") return healthOf(this.surface, this.parts, options);
    throw new LedbusError(
      "UNSUPPORTED",
      `an area has only "health" to read: read "${name}" from one of its strips`,
    );
  }

  picture(): Uint8Array {
    const picture = new Uint8Array(3 * this.count);
    for (const { source, pixels, indexes = pixels } of this.parts) {
      const own = source.picture();
      pixels.forEach((pixel, i) => picture.set(own.subarray(3 * pixel, 3 * pixel + 3), 3 * indexes[i]));
    }
    return picture;
  }

  /** Writes what is still unsaved. Never rejects. */
  flush(): Promise<void> {
    return this.store.flush();
  }

  protected async shutDown(): Promise<void> {
    this.surface.closed = true;
    this.unwatch();
    this.changeLayout(false);
    await this.store.close();
    // Only now, as the areas that hold it are likely to be closing too.
    this.changeLayout(true);
  }

  private get parts(): StripPart[] {
    return this.surface.whole.parts.map((part) => ({ ...part, source: stripOf(part.strip) }));
  }

  private watch(members: readonly Member[]): void {
    this.unwatch();
    const stops = [...new Set(members.flatMap(({ lighting }) => lighting ?? []))].map((lighting) => {
      if (lighting instanceof Area) {
        lighting.holders.add(this);
        return () => lighting.holders.delete(this);
      }
      const relays = RELAYED.map(
        (event) => [event, () => this.upwards().forEach((area) => area.emit(event))] as const,
      );
      const onLayout = (moved: boolean) => this.changeLayout(moved);
      lighting.on("layout", onLayout);
      for (const [event, relay] of relays) lighting.on(event, relay);
      return () => {
        lighting.off("layout", onLayout);
        for (const [event, relay] of relays) lighting.off(event, relay);
      };
    });
    this.unwatch = () => stops.forEach((stop) => stop());
    this.members = members;
  }

  /** This area and all that hold it, each once, by however many ways they do. */
  private upwards(): Set<Area> {
    const areas = new Set<Area>([this]);
    for (const area of areas) for (const holder of area.holders) areas.add(holder);
    return areas;
  }

  private changeLayout(moved: boolean): void {
    const areas = [...this.upwards()].filter((area) => !area.surface.closed);
    for (const area of areas) area.surface.forgetLayout();
    for (const area of areas) {
      if (moved) area.shows.follow();
      area.emit("layout", moved);
      for (const event of RELAYED) area.emit(event);
    }
  }

  private static among(members: readonly Member[]): Area[] {
    return members.flatMap(({ lighting }) => (lighting instanceof Area ? lighting : []));
  }

  private static check(members: readonly Member[], clock: Clock, stored: boolean): void {
    const strips = new Map<string, Strip>();
    let level: readonly Member[] = members;
    for (let depth = 1; level.length > 0; depth++) {
      if (depth > AREA_LIMITS.depth)
        throw invalid(
          `it is more than ${AREA_LIMITS.depth} areas deep: name the strips or inner areas directly`,
        );
      for (const { lighting, surface } of level) {
        if (!lighting || lighting.closed) continue;
        if (lighting.surface.clock !== clock) throw invalid(`${surface.label} runs on another clock`);
        if (stored && !lighting.id)
          throw invalid(`${surface.label} needs an id, by which the area's file can name it`);
        if (!(lighting instanceof Strip)) continue;
        if ((strips.get(surface.key) ?? lighting) !== lighting)
          throw invalid(`two strips have the id ${quote(surface.key)}`);
        strips.set(surface.key, lighting);
      }
      level = [...new Set(Area.among(level))].flatMap((area) => area.members);
    }
  }
}

function resolve({ kind, named, target }: MemberEntry): Member {
  if (named instanceof Missing) {
    return {
      surface: { key: named.id, label: `${kind} ${quote(named.name || named.id)}`, error: named.error },
      target,
    };
  }
  const lighting = named instanceof Strip || named instanceof Area ? named : undefined;
  if (lighting?.surface.kind !== kind)
    throw refuse(
      kind,
      kind === "strip" ? "a Strip" : "an Area",
      named instanceof Lighting ? named.name : named,
    );
  return { lighting, surface: lighting.surface, target };
}
