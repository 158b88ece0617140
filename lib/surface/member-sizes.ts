import { isBlank, isRecord, refuse } from "../core/values";
import { parseRuns, toRuns } from "../light/runs";
import { parseTarget, type Pixels } from "../light/target";
import type { Store } from "../store/store";

interface Member {
  readonly surface: { readonly key: string };
  readonly target?: unknown;
}

/** More than any strip has, and few enough that a mistyped range costs no time. */
const ANY_PIXEL = { room: 5000 };

/** The pixels that each member of an area had when it was last there. */
export class MemberSizes {
  private readonly runs: Map<string, string>;

  constructor(private readonly store: Store) {
    const dump = () => Object.fromEntries(this.runs);
    this.runs = store.section("members", parseSizes, dump) ?? new Map<string, string>();
  }

  keyOf({ surface, target }: Member): string {
    return isBlank(target) ? surface.key : `${surface.key} ${JSON.stringify(target)}`;
  }

  note(member: Member, pixels: Pixels): void {
    const [key, runs] = [this.keyOf(member), toRuns(pixels)];
    if (this.runs.get(key) === runs) return;
    this.runs.set(key, runs);
    this.store.saveSoon();
  }

  /** A member that was never there has the pixels that its target spells out, or else one. */
  recall(member: Member): Pixels {
    const runs = this.runs.get(this.keyOf(member));
    try {
      return runs ? parseRuns(runs) : parseTarget(member.target, [0], new Map(), ANY_PIXEL);
    } catch {
      return [0];
    }
  }

  keepOnly(members: readonly Member[]): void {
    const keys = new Set(members.map((member) => this.keyOf(member)));
    for (const key of this.runs.keys()) if (!keys.has(key)) this.runs.delete(key);
  }
}

function parseSizes(stored: unknown): Map<string, string> {
  if (!isRecord(stored)) throw refuse("the section", "the pixels of each member", stored);
  return new Map(Object.entries(stored).map(([key, runs]) => [key, toRuns(parseRuns(runs))]));
}
