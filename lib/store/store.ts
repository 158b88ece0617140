import { EventEmitter } from "node:events";
import type { Cancel, Clock } from "../core/clock";
import { invalid, LedbusError, messageOf, quote, within } from "../core/errors";
import { isRecord } from "../core/values";
import type { Shelf } from "./folder";
import { Schedule, type Urgency } from "./schedule";

export const FORMAT_VERSION = 1;

/** A write that failed is tried again after this, so that nothing need change for the fault to clear. */
const RETRY_MS = 30_000;

/** The JSON file of a strip or an area, in sections that each have one owner. Without a shelf it keeps nothing. */
export class Store extends EventEmitter<{ problem: [] }> {
  /** Why the file cannot be read or written, while that lasts. */
  problem?: LedbusError;
  /** Sections that nobody owns stay as they were found. */
  private found: Record<string, unknown> = {};
  private readonly dumps = new Map<string, () => unknown>();
  private readonly schedule: Schedule;
  private unreadable = false;
  private written?: string;
  private writing: Promise<unknown> = Promise.resolve();
  private nextWrite?: Promise<void>;
  private cancelRetry?: Cancel;
  private readonly expiries = new Map<string, Cancel>();
  private closed = false;

  constructor(
    private readonly clock: Clock,
    private shelf?: Shelf,
  ) {
    super();
    this.schedule = new Schedule(clock, () => this.saveUnasked());
    if (!shelf) return;
    this.guardReading(() => this.load(shelf));
    this.inherit(shelf);
  }

  /** The error that every save gets, if the file could not be read. */
  get refusal(): LedbusError | undefined {
    return this.unreadable ? this.problem : undefined;
  }

  /** Why what is saved will not outlast this process, if it will not. */
  get volatile(): string | undefined {
    return this.shelf ? this.shelf.volatile : "it needs a directory and an id";
  }

  /** Whether the next store of this id will find what this one holds when it closes. */
  get hasSuccessor(): boolean {
    return this.shelf !== undefined && !this.unreadable;
  }

  /** Takes charge of a section, and returns what the file held for it. `dump` gives its value at each save. */
  section<T>(name: string, parse: (stored: unknown) => T, dump: () => unknown): T | undefined {
    this.dumps.set(name, dump);
    const stored = this.found[name];
    return stored === undefined ? undefined : this.guardReading(() => within(name, () => parse(stored)));
  }

  /** Resolves once everything as it is now is on disk. Saves that wait together share one write. */
  save(): Promise<void> {
    if (this.closed) return Promise.reject(new LedbusError("CLOSED", "it was closed before this was saved"));
    this.nextWrite ??= this.writing.then(() => {
      this.nextWrite = undefined;
      return this.write();
    });
    this.writing = this.nextWrite.catch(() => {});
    return this.nextWrite;
  }

  /** Saves when the schedule allows. A failure is reported as `problem`. */
  saveSoon(urgency: Urgency = "usual"): void {
    if (this.hasSuccessor && !this.closed) this.schedule.note(urgency);
  }

  /** A section goes out of date at this time, with no further change. Replaces any earlier time. */
  expireAt(section: string, timeMs: number): void {
    this.expiries.get(section)?.();
    if (this.closed || timeMs === Infinity) return;
    const cancel = this.clock.at(timeMs, () => {
      // A write that is on its way will do, and must not be put off.
      if (!this.schedule.isWaiting("usual")) this.saveSoon();
    });
    this.expiries.set(section, cancel);
  }

  /** Writes what waits for the schedule. Never rejects. */
  async flush(): Promise<void> {
    if (this.schedule.hasChanges || this.problem) this.saveUnasked();
    await this.writing;
  }

  /** Call when the owner begins to close. A successor that does not wait for that takes the data over as it then is. */
  offer(): void {
    this.shelf?.release(() => {
      if (this.shelf && !this.unreadable)
        this.shelf.unwritten = { text: this.toText(), problem: this.problem };
      this.shelf = undefined;
      this.closed = true;
    });
  }

  async close(): Promise<void> {
    const flushed = this.flush();
    this.closed = true;
    this.schedule.clear({ written: false });
    this.cancelRetry?.();
    for (const cancel of this.expiries.values()) cancel();
    await flushed;
    this.shelf?.release();
  }

  private saveUnasked(): void {
    this.save().catch(() => {});
  }

  private load(shelf: Shelf): void {
    this.written = shelf.read();
    if (this.written === undefined) return;
    const content: unknown = JSON.parse(this.written);
    const version = isRecord(content) ? content.version : undefined;
    if (!isRecord(content) || version !== FORMAT_VERSION) {
      throw invalid(
        `its format version is ${quote(version)}, and this release reads version ${FORMAT_VERSION}`,
      );
    }
    this.found = content;
  }

  private inherit({ unwritten }: Shelf): void {
    if (!unwritten || this.unreadable) return;
    this.found = JSON.parse(unwritten.text) as Record<string, unknown>;
    this.problem = unwritten.problem;
    // The file may be about to change under a write of the last owner.
    this.written = undefined;
    this.saveSoon();
  }

  private guardReading<T>(read: () => T): T | undefined {
    try {
      return read();
    } catch (cause) {
      this.unreadable = true;
      // JSON.parse quotes the file, line breaks and all.
      const reason = messageOf(cause).replace(/\s+/g, " ");
      const advice =
        "It is left as it is, and nothing is saved until you mend or remove it, or update ledbus, and restart the flows";
      this.report(
        new LedbusError("INVALID_CONFIG", `cannot read ${this.shelf?.name}: ${reason}. ${advice}`, { cause }),
      );
      return undefined;
    }
  }

  private async write(): Promise<void> {
    const { shelf } = this;
    if (this.refusal) throw this.refusal;
    if (!shelf) return;
    this.cancelRetry?.();

    const text = this.toText();
    this.schedule.clear({ written: text !== this.written });
    try {
      if (text !== this.written) await shelf.write(text);
    } catch (cause) {
      // Without the system call and the name of the temporary file.
      const reason = messageOf(cause).split(",", 1)[0];
      const problem = new LedbusError("HARDWARE", `cannot write ${shelf.name}: ${reason}`, { cause });
      // Only a write that works may clear the problem, even if there is nothing new to write by then.
      this.written = undefined;
      if (this.closed && this.shelf) shelf.unwritten = { text, problem };
      if (!this.closed)
        this.cancelRetry = this.clock.at(this.clock.now() + RETRY_MS, () => this.saveUnasked());
      this.report(problem);
      throw problem;
    }
    this.written = text;
    shelf.unwritten = undefined;
    this.report(undefined);
  }

  private toText(): string {
    const sections = Object.fromEntries([...this.dumps].map(([name, dump]) => [name, dump()]));
    return `${JSON.stringify({ version: FORMAT_VERSION, ...this.found, ...sections })}\n`;
  }

  private report(problem: LedbusError | undefined): void {
    if (problem?.message === this.problem?.message) return;
    this.problem = problem;
    this.emit("problem");
  }
}
