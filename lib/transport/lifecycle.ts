/** The rules of opening, losing and closing that all real links share. */
import { LedbusError } from "../core/errors";
import type { LinkEvents } from "./link";

export const OPEN_TIMEOUT_MS = 4000;
/** How long `close` lets queued bytes leave. */
export const LINGER_MS = 500;
/** Far more than a paced sender has outstanding, so only a stalled device reaches it. */
export const MAX_BACKLOG_BYTES = 64 * 1024;

/** Two seconds of the wire, so that a stalled port is given up before it holds a long run of old colours. */
export function backlogLimit(baud: number): number {
  return Math.min(MAX_BACKLOG_BYTES, Math.max(2048, Math.ceil((2 * baud) / 10)));
}

export function offline(message: string, cause?: unknown): LedbusError {
  return new LedbusError("OFFLINE", message, { cause });
}

export function stalled(name: string, limitBytes: number): LedbusError {
  return offline(`${name} has stopped taking data: over ${limitBytes} bytes are unsent`);
}

/** The name that the system gave an error, such as "ENOENT". */
export function systemCode(error: unknown): string | undefined {
  return (error as NodeJS.ErrnoException | undefined)?.code;
}

/** What `work` gives, or undefined once it has taken too long. */
export function inTime<T>(work: Promise<T>, limitMs: number): Promise<T | undefined> {
  return new Promise((resolve, reject) => {
    const timer = setTimeout(() => resolve(undefined), limitMs);
    work.finally(() => clearTimeout(timer)).then(resolve, reject);
  });
}

/** Keeps the promises of `Link` and `LinkEvents`: one `lost` at most, one release, and silence after `close`. */
export class Lifecycle implements LinkEvents {
  private failed = false;
  private closing?: Promise<void>;

  constructor(private readonly events: LinkEvents) {}

  get isUp(): boolean {
    return !this.failed && !this.closing;
  }

  data(bytes: Uint8Array): void {
    if (this.isUp) this.events.data(bytes);
  }

  lost(cause: LedbusError): void {
    if (!this.isUp) return;
    this.failed = true;
    // A failing write must not call back into its caller.
    queueMicrotask(() => {
      if (!this.closing) this.events.lost(cause);
    });
  }

  /** A dead device may refuse even to close, and nothing more can be done about that. */
  close(release: (wasUp: boolean) => Promise<unknown>): Promise<void> {
    const ignore = () => undefined;
    return (this.closing ??= release(this.isUp).then(ignore, ignore));
  }
}
