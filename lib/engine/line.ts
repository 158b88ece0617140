import type { Cancel, Clock } from "../core/clock";
import { LedbusError } from "../core/errors";
import type { Connector, Link } from "../transport/link";

/** How far ahead of the wire commands are written: enough to ride out a late timer, too little to see as lag. */
const LEAD_MS = 5;

/**
 * One connection's time on the wire. Neither `drain()` nor a TCP write says when bytes have left,
 * so drivers book each command's duration here. When the line fails, every wait on it fails too.
 */
export class Line {
  failure?: LedbusError;
  private usedMs = 0;
  private busyUntilMs = -Infinity;
  private link?: Link;
  private readonly watchers = new Set<(failure: LedbusError) => void>();

  constructor(readonly clock: Clock) {}

  /** Opens the link, which `close` releases however the connection ends. */
  async open<L extends Link>(
    connector: Connector<L>,
    data: (bytes: Uint8Array) => void = () => {},
  ): Promise<L> {
    const link = await connector({ data, lost: (cause) => this.fail(cause) });
    this.link = link;
    this.check();
    return link;
  }

  /** When everything written so far will have left. */
  get freeAtMs(): number {
    return Math.max(this.clock.now(), this.busyUntilMs);
  }

  /** All the wire time so far. */
  get bookedMs(): number {
    return this.usedMs;
  }

  /** Counts wire time that could not be booked ahead, and is already over. */
  record(durationMs: number): void {
    this.usedMs += durationMs;
  }

  /** Books the next stretch of wire time, and returns when it ends. */
  book(durationMs: number, notBeforeMs = -Infinity): number {
    this.record(durationMs);
    return (this.busyUntilMs = Math.max(this.freeAtMs, notBeforeMs) + durationMs);
  }

  /** Waits until the next command may be written. */
  room(): Promise<void> {
    return this.until(this.busyUntilMs - LEAD_MS);
  }

  /** Waits until the wire has been silent for this long. */
  quiet(holdOffMs = 0): Promise<void> {
    return this.until(this.freeAtMs + holdOffMs);
  }

  until(timeMs: number): Promise<void> {
    if (!this.failure && timeMs <= this.clock.now()) return Promise.resolve();
    return this.wait((resolve) => this.clock.at(timeMs, resolve));
  }

  /** Like `new Promise`, but it also rejects when the line fails. What `start` returns is called at the end. */
  async wait<T = void>(
    start: (resolve: (value: T) => void, reject: (error: unknown) => void) => Cancel | void,
  ): Promise<T> {
    this.check();
    let cancel: Cancel | void = undefined;
    let unwatch: Cancel | undefined;
    try {
      return await new Promise<T>((resolve, reject) => {
        unwatch = this.onFailure(reject);
        cancel = start(resolve, reject);
      });
    } finally {
      unwatch?.();
      (cancel as Cancel | undefined)?.();
    }
  }

  onFailure(watcher: (failure: LedbusError) => void): Cancel {
    this.watchers.add(watcher);
    return () => this.watchers.delete(watcher);
  }

  check(): void {
    if (this.failure) throw this.failure;
  }

  /** Ends this connection. The engine makes the next. */
  fail(failure: LedbusError): void {
    if (this.failure) return;
    this.failure = failure;
    for (const watcher of this.watchers) watcher(failure);
  }

  async close(): Promise<void> {
    this.fail(new LedbusError("CLOSED", "the interface was closed"));
    await this.link?.close().catch(() => {});
  }
}
