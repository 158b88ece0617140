import { dateOf } from "../core/clock";
import { invalid, quote } from "../core/errors";
import { Settings } from "../core/settings";
import { isList, isRecord, refuse } from "../core/values";
import type { Store } from "../store/store";
import { momentOf, parseDate } from "../surface/saved-time";
import type { Surface } from "../surface/surface";
import { Control, type ControlState } from "./control";
import type { Kind } from "./logic";

type Kinds = Readonly<Record<string, Kind<unknown, unknown>>>;

/** A control as the file holds it. The times in `memory` count from `savedAt`. */
interface Entry {
  readonly id: string;
  readonly kind: string;
  readonly savedAt: number;
  readonly memory: unknown;
}

let anonymous = 0;

/** The controls of one strip or area. It stores their timers, for whichever control next has the same id. */
export class Controls {
  private readonly running = new Map<string, { control: Control; kind: string; isKept: boolean }>();
  /** Of the controls that have closed, or have yet to start. */
  private readonly waiting: Map<string, Entry>;

  constructor(
    private readonly surface: Surface,
    private readonly store: Store,
    private readonly kinds: Kinds,
    private readonly onChange: () => void,
  ) {
    const stored = store.section("controls", (section) => parseEntries(section, kinds), this.dump);
    this.waiting = new Map(stored?.map((entry) => [entry.id, entry]));
  }

  get states(): ControlState[] {
    return Array.from(this.running.values(), ({ control }) => control.state);
  }

  add(kindName: string, options: { readonly id?: string }): Control {
    const { surface, store } = this;
    const settings = new Settings(kindName, options);
    const id = options.id || `${kindName} ${++anonymous}`;
    settings.check(() => {
      if (this.running.has(id)) throw invalid(`a control with the id ${quote(id)} already runs here`);
    });
    const kind = this.kinds[kindName];
    const entry = this.waiting.get(id);
    const isKept = Boolean(options.id);
    const control = new Control({
      id,
      kindName,
      kind,
      settings,
      surface,
      memory:
        entry?.kind === kindName
          ? kind.parse(entry.memory, momentOf(entry.savedAt, surface.clock))
          : undefined,
      save: (urgency) => isKept && store.saveSoon(urgency),
      shown: this.onChange,
      closed: () => {
        this.running.delete(id);
        if (isKept) this.waiting.set(id, this.entryOf(id, kindName, control));
        if (isKept) store.saveSoon();
        this.onChange();
      },
    });
    this.waiting.delete(id);
    this.running.set(id, { control, kind: kindName, isKept });
    control.follow(true);
    return control;
  }

  /** Call when the surface has other pixels. With `moved` false, some are only closing. */
  follow(moved: boolean): void {
    for (const { control } of this.running.values()) control.follow(moved);
  }

  forgetClosed(): void {
    if (this.waiting.size > 0) this.store.saveSoon();
    this.waiting.clear();
  }

  close(): void {
    for (const { control } of this.running.values()) control.close();
  }

  private readonly dump = (): Entry[] | undefined => {
    const entries = [...this.waiting.values()];
    for (const [id, { control, kind, isKept }] of this.running)
      if (isKept) entries.push(this.entryOf(id, kind, control));
    return entries.length > 0 ? entries : undefined;
  };

  private entryOf(id: string, kind: string, control: Control): Entry {
    return { id, kind, savedAt: dateOf(this.surface.clock), memory: control.dump() };
  }
}

function parseEntries(stored: unknown, kinds: Kinds): Entry[] {
  if (!isList(stored)) throw refuse("the section", "a list of controls", stored);
  return stored.map((entry) => {
    if (!isRecord(entry) || typeof entry.id !== "string" || typeof entry.kind !== "string")
      throw refuse("a control", "id, kind, savedAt and memory", entry);
    const { id, kind, memory } = entry;
    if (Object.hasOwn(kinds, kind)) kinds[kind].parse(memory, 0);
    return { id, kind, savedAt: parseDate(entry.savedAt, "savedAt"), memory };
  });
}
