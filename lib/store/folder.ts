/** Where the files of strips and areas are, and who has which. */
import { readFileSync } from "node:fs";
import { mkdir } from "node:fs/promises";
import path from "node:path";
import { invalid, type LedbusError, quote } from "../core/errors";
import { replaceFile } from "./replace-file";

/** One owner's place for its text. */
export interface Shelf {
  /** For errors. */
  readonly name: string;
  /** Why the text will not outlast this process, if it will not. */
  readonly volatile?: string;
  /** What the last owner could not write before it closed. The next goes on from that, not from the stale file. */
  unwritten?: { readonly text: string; readonly problem?: LedbusError };
  /** Undefined if nothing was ever written. */
  read(): string | undefined;
  write(text: string): Promise<void>;
  /** Lets the next owner have it. If one comes, `handOver` is called first. */
  release(handOver?: () => void): void;
}

/** The file for an id. Whatever the id holds, it stays one name inside the directory. */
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

function readText(file: string): string | undefined {
  try {
    return decode(readFileSync(file));
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    if (code === "ENOENT" || code === "ENOTDIR") return undefined;
    throw error;
  }
}

abstract class OwnedShelf implements Shelf {
  owner?: string;
  unwritten?: Shelf["unwritten"];
  handOver?: () => void;

  constructor(readonly name: string) {}

  abstract read(): string | undefined;
  abstract write(text: string): Promise<void>;

  release(handOver?: () => void): void {
    this.owner = undefined;
    this.handOver = handOver;
  }
}

class FileShelf extends OwnedShelf {
  /** The last owner may still be writing when the next begins. */
  private writing = Promise.resolve();

  read(): string | undefined {
    return readText(this.name);
  }

  write(text: string): Promise<void> {
    const written = this.writing.then(async () => {
      await mkdir(path.dirname(this.name), { recursive: true });
      await replaceFile(this.name, text);
    });
    this.writing = written.catch(() => {});
    return written;
  }
}

/** Starts from the file, if there is one, and never writes it. */
class MemoryShelf extends OwnedShelf {
  private text?: string;

  constructor(
    private readonly file: string | undefined,
    readonly volatile: string,
  ) {
    super(file ?? "the stored data");
  }

  read(): string | undefined {
    return this.text ?? (this.file && readText(this.file));
  }

  write(text: string): Promise<void> {
    this.text = text;
    return Promise.resolve();
  }
}

/** By file, for the whole process: two folders may be one directory. */
const files = new Map<string, OwnedShelf>();
const IGNORES_CASE = process.platform === "win32" || process.platform === "darwin";

export interface FolderOptions {
  /** Without one, data is kept in memory, for as long as the folder is. */
  readonly directory?: string;
  /** Files are read, and changes are kept in memory. */
  readonly readOnly?: boolean;
}

export class Folder {
  /** Why nothing is written to disk, if nothing is. */
  readonly volatile?: string;
  private readonly directory?: string;
  private readonly memory = new Map<string, OwnedShelf>();

  constructor({ directory, readOnly }: FolderOptions = {}) {
    this.directory = directory ? path.resolve(directory) : undefined;
    if (!directory) this.volatile = "there is no directory to write to";
    else if (readOnly) this.volatile = "the directory is read-only";
  }

  /** The folder that an option names. */
  static of(directory: string | Folder | undefined): Folder | undefined {
    if (!directory) return undefined;
    return directory instanceof Folder ? directory : new Folder({ directory });
  }

  /** Hands an id's shelf to its one owner. A second would overwrite the scenes of the first. */
  take(id: string, owner: string): Shelf {
    const shelf = this.shelfOf(id);
    if (shelf.owner)
      throw invalid(
        `id ${quote(id)} is already used by ${shelf.owner}, whose data it would overwrite: give another`,
      );
    shelf.handOver?.();
    shelf.handOver = undefined;
    shelf.owner = owner;
    return shelf;
  }

  private shelfOf(id: string): OwnedShelf {
    const { directory, volatile } = this;
    const file = storeFile(directory ?? "", id);
    const key = IGNORES_CASE ? file.toLowerCase() : file;
    const shelves = volatile ? this.memory : files;
    const shelf =
      shelves.get(key) ?? (volatile ? new MemoryShelf(directory && file, volatile) : new FileShelf(file));
    shelves.set(key, shelf);
    return shelf;
  }
}
