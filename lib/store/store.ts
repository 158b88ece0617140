import { EventEmitter } from "node:events";
import { readFileSync } from "node:fs";
import { mkdir } from "node:fs/promises";
import path from "node:path";
import type { Cancel, Clock } from "../core/clock";
import { invalid, LedbusError, messageOf, quote, within } from "../core/errors";
import { isRecord } from "../core/values";
import { replaceFile } from "./replace-file";

export const FORMAT_VERSION = 1;

/** Light is saved once it has been still for a moment, and now and then if it never is. This spares SD cards. */
const SAVE_AFTER_MS = { still: 2000, latest: 30_000 };
/** A write that failed is tried again after this, so that nothing need change for the fault to clear. */
const RETRY_MS = 30_000;

/** By file: what a store could not write before it closed. The next one goes on from that, not from the stale file. */
const unwritten = new Map<string, { text: string; problem: LedbusError }>();

/** The file for a strip. Whatever the id holds, it stays one name inside the directory. */
export function storeFile(directory: string, id: string): string {
  const escape = (character: string) => Buffer.from(character).toString("hex").replace(/../g, "%$&");
  return path.join(directory, `${id.replace(/[^\w.-]/gu, escape)}.json`);
}

/** An editor may have saved the file with a byte-order mark, or as UTF-16. A code page is refused, not guessed. */
function decode(bytes: Buffer): string {
  const mark = bytes.toString("hex", 0, 2);
  const encoding = mark === "fffe" ? "utf-16le" : mark === "feff" ? "utf-16be" : "utf-8";
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    throw invalid("it is not UTF-8 text");
  }
}

/** One strip's JSON file, in sections that each have one owner. Without a file it keeps nothing. */
export class Store extends EventEmitter<{ problem: [] }> {
  /** Why the file cannot be read or written, while that lasts. */
  problem?: LedbusError;
  /** Sections that nobody owns stay as they were found. */
  private found: Record<string, unknown> = {};
  private readonly dumps = new Map<string, () => unknown>();
  private unreadable = false;
  private written?: string;
  private writing: Promise<unknown> = Promise.resolve();
  private nextWrite?: Promise<void>;
  private unsaved?: { firstMs: number; lastMs: number; cancel: Cancel };
  private cancelRetry?: Cancel;
  private closed = false;

  constructor(
    private readonly clock: Clock,
    private readonly file?: string,
  ) {
    super();
    if (file === undefined) return;
    this.guardReading(() => this.load(file));
    this.inherit(file);
  }

  /** The error that every save gets, if the file could not be read. */
  get refusal(): LedbusError | undefined {
    return this.unreadable ? this.problem : undefined;
  }

  /** Takes charge of a section, and returns what the file held for it. `dump` gives its value at each save. */
  section<T>(name: string, parse: (stored: unknown) => T, dump: () => unknown): T | undefined {
    this.dumps.set(name, dump);
    const stored = this.found[name];
    return stored === undefined ? undefined : this.guardReading(() => within(name, () => parse(stored)));
  }

  /** Resolves once everything as it is now is on disk. Saves that wait together share one write. */
  save(): Promise<void> {
    if (this.closed) return Promise.reject(new LedbusError("CLOSED", "the strip was closed"));
    this.nextWrite ??= this.writing.then(() => {
      this.nextWrite = undefined;
      return this.write();
    });
    this.writing = this.nextWrite.catch(() => {});
    return this.nextWrite;
  }

  /** Saves a little later. A failure is reported as `problem`. */
  saveSoon(): void {
    if (this.file === undefined || this.unreadable || this.closed) return;
    const nowMs = this.clock.now();
    if (this.unsaved) this.unsaved.lastMs = nowMs;
    else this.unsaved = { firstMs: nowMs, lastMs: nowMs, cancel: this.saveAt(nowMs + SAVE_AFTER_MS.still) };
  }

  async close(): Promise<void> {
    if (this.unsaved || this.problem) this.save().catch(() => {});
    this.closed = true;
    this.unsaved?.cancel();
    this.cancelRetry?.();
    await this.writing;
  }

  private saveAt(timeMs: number): Cancel {
    return this.clock.at(timeMs, () => {
      if (!this.unsaved) return;
      const { firstMs, lastMs } = this.unsaved;
      const dueMs = Math.min(lastMs + SAVE_AFTER_MS.still, firstMs + SAVE_AFTER_MS.latest);
      if (dueMs > timeMs) this.unsaved.cancel = this.saveAt(dueMs);
      else this.save().catch(() => {});
    });
  }

  private load(file: string): void {
    try {
      this.written = decode(readFileSync(file));
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException;
      if (code === "ENOENT" || code === "ENOTDIR") return;
      throw error;
    }
    const content: unknown = JSON.parse(this.written);
    const version = isRecord(content) ? content.version : undefined;
    if (!isRecord(content) || version !== FORMAT_VERSION) {
      throw invalid(
        `its format version is ${quote(version)}, and this release reads version ${FORMAT_VERSION}`,
      );
    }
    this.found = content;
  }

  private inherit(file: string): void {
    const left = unwritten.get(file);
    if (!left || this.unreadable) return;
    this.found = JSON.parse(left.text) as Record<string, unknown>;
    this.problem = left.problem;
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
        new LedbusError("INVALID_CONFIG", `cannot read ${this.file}: ${reason}. ${advice}`, {
          cause,
        }),
      );
      return undefined;
    }
  }

  private async write(): Promise<void> {
    if (this.refusal) throw this.refusal;
    if (this.file === undefined) return;
    this.unsaved?.cancel();
    this.unsaved = undefined;
    this.cancelRetry?.();

    const sections = Object.fromEntries([...this.dumps].map(([name, dump]) => [name, dump()]));
    const text = `${JSON.stringify({ version: FORMAT_VERSION, ...this.found, ...sections })}\n`;
    try {
      if (text !== this.written) {
        await mkdir(path.dirname(this.file), { recursive: true });
        await replaceFile(this.file, text);
      }
    } catch (cause) {
      // Without the system call and the name of the temporary file.
      const reason = messageOf(cause).split(",", 1)[0];
      const problem = new LedbusError("HARDWARE", `cannot write ${this.file}: ${reason}`, { cause });
      // Only a write that works may clear the problem, even if there is nothing new to write by then.
      this.written = undefined;
      if (this.closed) unwritten.set(this.file, { text, problem });
      else
        this.cancelRetry = this.clock.at(this.clock.now() + RETRY_MS, () => void this.save().catch(() => {}));
      this.report(problem);
      throw problem;
    }
    this.written = text;
    unwritten.delete(this.file);
    this.report(undefined);
  }

  private report(problem: LedbusError | undefined): void {
    if (problem?.message === this.problem?.message) return;
    this.problem = problem;
    this.emit("problem");
  }
}
