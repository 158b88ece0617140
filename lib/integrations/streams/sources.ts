export type Ending = "timeout" | "terminated" | "replaced" | "not allowed";

/** A program or a desk that streams to us. */
export interface Source {
  readonly key: string;
  readonly address: string;
  /** Only sACN has names. */
  readonly name?: string;
  /** Why it has gone, once it has. */
  ended?: Ending;
}

/** The sources of one stream. Each counts once, however many universes it sends. Receivers bound their number. */
export class Sources {
  private readonly byKey = new Map<string, { source: Source; holds: number }>();

  constructor(private readonly onChange: () => void) {}

  get all(): Source[] {
    return Array.from(this.byKey.values(), ({ source }) => source);
  }

  /** Each call needs its `release`. */
  hold(source: Source): Source {
    const entry = this.byKey.get(source.key) ?? { source, holds: 0 };
    this.byKey.set(source.key, entry);
    if (entry.holds++ === 0) this.onChange();
    return entry.source;
  }

  release(source: Source, why: Ending): void {
    const entry = this.byKey.get(source.key);
    if (!entry || --entry.holds > 0) return;
    this.byKey.delete(source.key);
    source.ended = why;
    this.onChange();
  }
}
