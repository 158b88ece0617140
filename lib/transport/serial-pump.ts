/**
 * Moves bytes through an open serial port. serialport's stream is not used: after a hang-up it reads 0 bytes
 * for ever, and its writes wait for ever on a closed port.
 */
import { readSync, writeSync } from "node:fs";
import { systemCode } from "./lifecycle";
import { type Port, type Transfers, transfersOf } from "./serial-transfers";

type UnixPort = Extract<Port, { poller: unknown }>;

export interface PumpEvents {
  data(bytes: Uint8Array): void;
  /** The backlog has emptied. */
  drained(): void;
  failed(error: unknown): void;
}

export interface Pump {
  /** Bytes that the system has not taken yet. */
  readonly backlogBytes: number;
  write(bytes: Uint8Array): void;
  /** Gives up the backlog and starts no more transfers. Comes before closing the port. */
  stop(): void;
}

const READ_BYTES = 4096;
const NOTHING = new Uint8Array(0);
const HUNG_UP = "the device hung up";

/** Starts reading at once, since only a reader notices a hang-up. */
export function startPump(port: Port, events: PumpEvents): Pump {
  return "poller" in port ? new DescriptorPump(port, events) : new PortablePump(transfersOf(port), events);
}

/** libuv's poll flags. */
const READABLE = 1;
const WRITABLE = 2;

/** Unix. The descriptor never blocks, so a read or write is one system call and needs no worker thread. */
class DescriptorPump implements Pump {
  private readonly buffer = Buffer.allocUnsafe(READ_BYTES);
  private backlog: Uint8Array = NOTHING;
  private stopped = false;

  constructor(
    private readonly port: UnixPort,
    private readonly events: PumpEvents,
  ) {
    this.whenever("readable", (fd) => this.receive(fd));
    this.whenever("writable", (fd) => this.sendBacklog(fd));
    this.watch();
  }

  get backlogBytes(): number {
    return this.backlog.length;
  }

  write(bytes: Uint8Array): void {
    const { fd } = this.port;
    if (fd === null || this.stopped) return;
    if (this.backlog.length > 0) {
      this.backlog = Buffer.concat([this.backlog, bytes]);
      return;
    }
    this.send(fd, bytes);
    if (this.backlog.length > 0) this.watch();
  }

  stop(): void {
    if (this.stopped) return;
    this.stopped = true;
    // The poller is never collected, so a listener left on it would keep the link's owner in memory.
    this.port.poller.removeAllListeners();
    // It also re-arms itself with every flag it was ever given, and a dead port is always ready.
    this.port.poller.stop();
  }

  private whenever(state: "readable" | "writable", step: (fd: number) => void): void {
    const run = (error: Error | null) => {
      if (this.port.fd === null || this.stopped) return;
      if (error) this.fail(new Error(HUNG_UP, { cause: error }));
      else step(this.port.fd);
      this.watch();
    };
    // The poller calls from native code, where an exception would abort the process. From there, Node 26 runs no
    // tick or promise until something else wakes the event loop. An immediate runs in the same turn on every Node.
    this.port.poller.on(state, (error: Error | null) => setImmediate(run, error));
  }

  /** Each poll replaces the last, so waiting to write must ask for reading again too. */
  private watch(): void {
    if (this.stopped) return;
    this.port.poller.poll(this.backlog.length > 0 ? READABLE | WRITABLE : READABLE);
  }

  private receive(fd: number): void {
    const count = this.attempt(() => readSync(fd, this.buffer, 0, READ_BYTES, null));
    // A live port with nothing to read answers EAGAIN, never 0.
    if (count === 0) this.fail(new Error(HUNG_UP));
    else if (count) this.events.data(this.buffer.subarray(0, count));
  }

  private send(fd: number, bytes: Uint8Array): void {
    const count = this.attempt(() => writeSync(fd, bytes)) ?? 0;
    this.backlog = count < bytes.length ? bytes.subarray(count) : NOTHING;
  }

  private sendBacklog(fd: number): void {
    if (this.backlog.length === 0) return;
    this.send(fd, this.backlog);
    if (this.backlog.length === 0) this.events.drained();
  }

  /** The bytes moved, or undefined if the port was not ready or has failed. */
  private attempt(transfer: () => number): number | undefined {
    try {
      return transfer();
    } catch (error) {
      const code = systemCode(error);
      if (code !== "EAGAIN" && code !== "EINTR") this.fail(error);
      return undefined;
    }
  }

  private fail(error: unknown): void {
    this.stop();
    this.events.failed(error);
  }
}

/** Windows, which has no poller and allows one read and one write at a time. */
class PortablePump implements Pump {
  backlogBytes = 0;
  private waiting: Uint8Array[] = [];

  constructor(
    private readonly transfers: Transfers,
    private readonly events: PumpEvents,
  ) {
    this.receive().catch((error) => events.failed(error));
  }

  write(bytes: Uint8Array): void {
    if (bytes.length === 0) return;
    const idle = this.backlogBytes === 0;
    this.waiting.push(bytes);
    this.backlogBytes += bytes.length;
    if (idle) this.send().catch((error) => this.events.failed(error));
  }

  stop(): void {
    this.waiting = [];
    this.transfers.stop();
  }

  /** Ends when closing the port cancels the read. */
  private async receive(): Promise<never> {
    const buffer = Buffer.allocUnsafe(READ_BYTES);
    for (;;) {
      const bytesRead = await this.transfers.read(buffer);
      if (bytesRead === 0) throw new Error(HUNG_UP);
      this.events.data(buffer.subarray(0, bytesRead));
    }
  }

  private async send(): Promise<void> {
    while (this.waiting.length > 0) {
      const bytes = Buffer.concat(this.waiting);
      this.waiting = [];
      await this.transfers.write(bytes);
      this.backlogBytes -= bytes.length;
    }
    this.events.drained();
  }
}
