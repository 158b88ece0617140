import { setImmediate } from "node:timers/promises";
import { Area, type AreaMember, type Folder, LedbusError, Missing, type Strip } from "../../lib";
import { checkCircle, type MemberEntry, parseMembers } from "../../lib/api/members";
import { invalid, quote, toLedbusError, within } from "../../lib/core/errors";
import { AREA_LIMITS } from "../../lib/core/ranges";
import { refuse } from "../../lib/core/values";
import { type AreaNode, type Definition, missing, onClose, starting } from "./config";
import { faultLogger } from "./fault-log";
import type { Holders } from "./holders";

interface Entry {
  readonly node: AreaNode;
  readonly definition: Definition;
  readonly name: string;
  readonly logFaults: ReturnType<typeof faultLogger>;
  /** Why it was last refused. */
  refusal?: string;
  memberIds?: readonly string[];
}

type Reference = MemberEntry & { readonly id: string };

/**
 * The deployed areas. Node-RED does not see the ids inside `members`, so it restarts no area for a change of one of
 * them. Each is therefore given its members anew after every deploy.
 */
export class Areas {
  private readonly entries = new Map<string, Entry>();
  /** An area outlives its node while any of its strips stays open, so that its kept layers never leave them. */
  private readonly open = new Map<string, Area>();
  /** The name that each member last had, for when it is gone. */
  private names = new Map<string, string>();

  constructor(
    private readonly strips: Holders<Strip>,
    private readonly folder: Folder,
  ) {}

  get nodes(): AreaNode[] {
    return Array.from(this.entries.values(), ({ node }) => node);
  }

  add(node: AreaNode, definition: Definition): void {
    const { id } = node;
    node.held = starting();
    this.entries.set(id, { node, definition, name: definition.name || id, logFaults: faultLogger(node) });
    onClose(node, async (removed) => {
      if (this.entries.get(id)?.node === node) this.entries.delete(id);
      // By then the deploy has begun to close every strip that it will.
      await setImmediate();
      const area = this.open.get(id);
      await (area?.strips.length === 0 ? this.close(id, !removed) : area?.flush());
    });
  }

  find(id: unknown): Area | LedbusError {
    return (typeof id === "string" && this.entries.get(id)?.node.held) || missing("area");
  }

  /** Whether any area names this strip or area, working or not. */
  isMember(id: string): boolean {
    return this.names.has(id);
  }

  /** The strips and areas that it named at the last deploy. */
  memberIds(id: string): readonly string[] {
    return this.entries.get(id)?.memberIds ?? [];
  }

  /** Call once the strips are open. */
  openAll(): void {
    const references = new Map(
      [...this.entries.values()].map((entry) => [entry, attempt(() => this.read(entry))]),
    );
    const areasIn = (entry: Entry) => {
      const list = references.get(entry);
      return Array.isArray(list)
        ? list.flatMap(({ kind, id }) => (kind === "area" && this.entries.get(id)) || [])
        : [];
    };
    const tooMany = new Set([...this.entries.values()].slice(AREA_LIMITS.areas));
    const done = new Set<Entry>();
    const visit = (entry: Entry): void => {
      if (done.has(entry)) return;
      done.add(entry);
      const check = () => {
        if (tooMany.has(entry))
          throw invalid(`one Node-RED runs ${AREA_LIMITS.areas} areas at most: delete some`);
        checkCircle(entry, areasIn, ({ name }) => name);
      };
      this.hold(
        entry,
        attempt(() => {
          const list = references.get(entry) ?? [];
          if (list instanceof LedbusError) throw list;
          entry.memberIds = list.map(({ id }) => id);
          within(`area ${quote(entry.name)}`, check, "INVALID_CONFIG");
          areasIn(entry).forEach(visit);
          return this.openOne(
            entry,
            list.map((reference) => this.resolve(reference)),
          );
        }),
      );
    };
    this.entries.forEach(visit);
    // Last, when no area holds them any more, so that its layers never leave the strips that it still has.
    for (const id of this.open.keys()) if (!this.entries.has(id)) void this.close(id, false);

    const named = [...references.values()].flatMap((list) => (Array.isArray(list) ? list : []));
    this.names = new Map(named.map(({ id }) => [id, this.nameOf(id)]));
  }

  closeAll(): void {
    for (const id of this.open.keys()) void this.close(id, true);
  }

  private read({ definition, name }: Entry): Reference[] {
    const toReference = (member: MemberEntry): Reference => {
      const { kind, named } = member;
      if (typeof named !== "string") throw refuse(kind, "the id of a config node", named);
      // Inside a subflow, Node-RED gives each config node an id for each instance.
      const own = `${definition.z}-${named}`;
      return {
        ...member,
        id: definition._alias && (this.entries.has(own) || this.strips.node(own)) ? own : named,
      };
    };
    return within(
      `area ${quote(name)}`,
      () => parseMembers(definition.members, toReference),
      "INVALID_CONFIG",
    );
  }

  private resolve({ kind, id, target }: Reference): AreaMember {
    const orMissing = <T>(held: T | LedbusError | undefined) => {
      if (held !== undefined && !(held instanceof LedbusError)) return held;
      const gone = "it was deleted or disabled: take it out of the area";
      return new Missing(
        id,
        this.nameOf(id),
        held instanceof LedbusError ? held : new LedbusError("INVALID_CONFIG", gone),
      );
    };
    if (kind === "strip") return { strip: orMissing(this.strips.node(id)?.held), target };
    return { area: orMissing(this.entries.get(id)?.node.held), target };
  }

  private nameOf(id: string): string {
    return (this.strips.node(id) ?? this.entries.get(id)?.node)?.name || this.names.get(id) || id;
  }

  private openOne({ node: { id }, name }: Entry, members: readonly AreaMember[]): Area {
    const running = this.open.get(id);
    running?.update({ name, members });
    const area = running ?? new Area({ id, name, members, directory: this.folder });
    this.open.set(id, area);
    return area;
  }

  private hold(entry: Entry, held: Area | LedbusError): void {
    const { node } = entry;
    node.held = held;
    if (held instanceof LedbusError) {
      if (held.message !== entry.refusal) node.error(held.message);
      // Its kept layers wait in its file until it is mended.
      void this.close(node.id, true);
    } else {
      // Its strips log their own.
      entry.logFaults(held.faults.filter(({ kind, member }) => kind === "member" || !member));
    }
    entry.refusal = held instanceof LedbusError ? held.message : undefined;
  }

  private async close(id: string, keep: boolean): Promise<void> {
    const area = this.open.get(id);
    this.open.delete(id);
    await area?.close({ keep });
  }
}

function attempt<T>(make: () => T): T | LedbusError {
  try {
    return make();
  } catch (cause) {
    return toLedbusError(cause, "INVALID_CONFIG");
  }
}
