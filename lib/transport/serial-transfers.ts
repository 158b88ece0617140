/**
 * Reads and writes for a serial port that has no poller, as on Windows. There serialport's addon ends a transfer
 * with a bare callback, after which Node 26 runs no promise until something else wakes the event loop. Its other
 * calls (open, update, drain, flush, close and list) end as Node's own async work does, and need no such care.
 */
import { createRequire } from "node:module";
import type { SerialPort } from "serialport";

export type Port = NonNullable<SerialPort["port"]>;

export interface Transfers {
  /** Resolves with the count once any bytes have come. Closing the port rejects it. */
  read(buffer: Buffer): Promise<number>;
  write(bytes: Buffer): Promise<unknown>;
  /** Comes before closing the port. */
  stop(): void;
}

type Done<T> = (error: Error | null, result: T) => void;

/** The calls behind the Windows binding's `read` and `write`. */
interface Addon {
  read(fd: number, buffer: Buffer, offset: number, length: number, done: Done<number>): void;
  write(fd: number, bytes: Buffer, done: Done<undefined>): void;
}

export function transfersOf(port: Port): Transfers {
  const addon = loadAddon();
  return addon ? throughAddon(port, addon) : throughPromises(port);
}

/** The file is not part of serialport's public interface, so a later version may not have it. */
function loadAddon(): Addon | undefined {
  try {
    const fromSerialport = createRequire(createRequire(__filename).resolve("serialport"));
    const { binding } = fromSerialport("@serialport/bindings-cpp/dist/serialport-bindings") as {
      binding: Partial<Addon>;
    };
    return binding.read && binding.write ? (binding as Addon) : undefined;
  } catch {
    return undefined;
  }
}

/** Only the callback itself can wake the loop without delay, and the port's promises hide it. */
function throughAddon(port: Port, addon: Addon): Transfers {
  const transfer = <T>(start: (fd: number, done: Done<T>) => void) =>
    new Promise<T>((resolve, reject) => {
      if (port.fd === null) throw new Error("the port is closed");
      start(port.fd, (error, result) => setImmediate(() => (error ? reject(error) : resolve(result))));
    });
  return {
    read: (buffer) => transfer<number>((fd, done) => addon.read(fd, buffer, 0, buffer.length, done)),
    write: (bytes) => transfer<undefined>((fd, done) => addon.write(fd, bytes, done)),
    stop: () => undefined,
  };
}

const WAKE_MS = 4;

/** A timer that does nothing still lets waiting promises run. */
function throughPromises(port: Port): Transfers {
  const waker = setInterval(() => undefined, WAKE_MS);
  return {
    read: async (buffer) => (await port.read(buffer, 0, buffer.length)).bytesRead,
    write: (bytes) => port.write(bytes),
    stop: () => clearInterval(waker),
  };
}
