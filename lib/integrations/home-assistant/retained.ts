import { isList, refuse } from "../../core/values";
import type { Store } from "../../store/store";
import { isDiscovery } from "./entities";

/** Each costs Home Assistant far more than a state does, and a broker drops what a slow client has not read. */
const MOST_DISCOVERIES_AT_ONCE = 100;
/** A withdrawal leaves nothing on the broker, so it is repeated for a Home Assistant that connects within this time. */
const WITHDRAWAL_MS = 10 * 60_000;

/** The building's retained topics. Their names are stored, so that what is deleted can be withdrawn whenever that was. */
export class Retained {
  private readonly owned: Set<string>;
  /** What each topic was last given. An empty payload withdraws it. */
  private readonly sent = new Map<string, { payload: string; atMs: number }>();

  constructor(
    private readonly store: Store,
    private readonly publish: (topic: string, payload: string) => void,
  ) {
    this.owned = new Set(store.section("retainedTopics", parseTopics, () => [...this.owned]));
  }

  /** Takes charge of a topic, which is then withdrawn unless it is wanted. */
  own(topic: string): void {
    if (this.owned.has(topic)) return;
    this.owned.add(topic);
    this.store.saveSoon("prompt");
  }

  owns(topic: string): boolean {
    return this.owned.has(topic);
  }

  holds(topic: string): boolean {
    return Boolean(this.sent.get(topic)?.payload);
  }

  /** The next `update` sends it all again. */
  forget({ withdrawals }: { withdrawals: boolean }): void {
    for (const [topic, { payload }] of this.sent) if (payload || withdrawals) this.sent.delete(topic);
  }

  /** Sends what differs, and withdraws what is neither wanted nor spared. Returns false if some must wait for the next call. */
  update(wanted: ReadonlyMap<string, string>, isSpared: (topic: string) => boolean, nowMs: number): boolean {
    for (const topic of wanted.keys()) this.own(topic);
    const gone = [...this.owned].filter((topic) => !wanted.has(topic) && !isSpared(topic));
    const due = [...gone.map((topic) => [topic, ""]), ...wanted].filter(
      ([topic, payload]) => this.sent.get(topic)?.payload !== payload,
    );
    const discoveries = due.filter(([topic]) => isDiscovery(topic));
    // A state is cleared only once its entity has gone, which would log an error for it.
    const states = due.filter(([topic, text]) => !isDiscovery(topic) && (text || discoveries.length === 0));
    const batch = [...states, ...discoveries.slice(0, MOST_DISCOVERIES_AT_ONCE)];
    for (const [topic, payload] of batch) {
      this.sent.set(topic, { payload, atMs: nowMs });
      this.publish(topic, payload);
    }
    for (const topic of gone) this.disownIfSettled(topic, nowMs);
    return batch.length === due.length;
  }

  private disownIfSettled(topic: string, nowMs: number): void {
    const last = this.sent.get(topic);
    if (last?.payload !== "" || nowMs < last.atMs + WITHDRAWAL_MS) return;
    this.owned.delete(topic);
    this.sent.delete(topic);
    this.store.saveSoon("lazy");
  }
}

function parseTopics(stored: unknown): readonly string[] {
  const isTopic = (topic: unknown): topic is string => typeof topic === "string" && /^[^+#]+$/.test(topic);
  if (isList(stored) && stored.every(isTopic)) return stored;
  throw refuse("the section", "a list of topics", stored);
}
