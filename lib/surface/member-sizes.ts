import { isDeepStrictEqual } from "node:util";
import { isBlank, isList, isRecord, refuse } from "../core/values";
import { parseRuns, toRuns } from "../light/runs";
import { parseTarget, type Pixels } from "../light/target";
import type { Store } from "../store/store";

interface Member {
  readonly surface: { readonly key: string };
  readonly target?: unknown;
}

/** Neighbours in a member that lie on one strip. A member that is a strip does not name it. */
export interface Segment<P = Pixels> {
  readonly strip?: string;
  readonly pixels: P;
}

/** More than any strip has, and few enough that a mistyped range costs no time. */
const ANY_PIXEL = { room: 5000 };

/** The pixels that each member of an area had when it was last there. */
export class MemberSizes {
  private readonly runs: Map<string, Segment<string>[]>;

  constructor(private readonly store: Store) {
    const toStored = (runs: Segment<string>[]) => (runs[0]?.strip === undefined ? runs[0]?.pixels : runs);
    const dump = () => Object.fromEntries([...this.runs].map(([key, runs]) => [key, toStored(runs)]));
    this.runs = store.section("members", parseSizes, dump) ?? new Map<string, Segment<string>[]>();
  }

  keyOf({ surface, target }: Member): string {
    return isBlank(target) ? surface.key : `${surface.key} ${JSON.stringify(target)}`;
  }

  note(member: Member, segments: readonly Segment[]): void {
    const key = this.keyOf(member);
    const runs = segments.map(({ strip, pixels }) => ({ strip, pixels: toRuns(pixels) }));
    if (isDeepStrictEqual(this.runs.get(key), runs)) return;
    this.runs.set(key, runs);
    this.store.saveSoon();
  }

  /** A member that was never there has the pixels that its target spells out, or else one. */
  recall(member: Member): Segment[] {
    const runs = this.runs.get(this.keyOf(member));
    if (runs) return runs.map(({ strip, pixels }) => ({ strip, pixels: parseRuns(pixels) }));
    try {
      return [{ pixels: parseTarget(member.target, [0], new Map(), ANY_PIXEL) }];
    } catch {
      return [{ pixels: [0] }];
    }
  }

  keepOnly(members: readonly Member[]): void {
    const keys = new Set(members.map((member) => this.keyOf(member)));
    for (const key of this.runs.keys()) if (!keys.has(key)) this.runs.delete(key);
  }
}

function parseSizes(stored: unknown): Map<string, Segment<string>[]> {
  if (!isRecord(stored)) throw refuse("the section", "the pixels of each member", stored);
  return new Map(
    Object.entries(stored).map(([key, runs]) => [
      key,
      isList(runs) ? runs.map(parseSegment) : [parseSegment({ pixels: runs })],
    ]),
  );
}

function parseSegment(stored: unknown): Segment<string> {
  if (!isRecord(stored) || (stored.strip !== undefined && typeof stored.strip !== "string"))
    throw refuse("a member's pixels", "strip and pixels", stored);
  return { strip: stored.strip, pixels: toRuns(parseRuns(stored.pixels)) };
}
