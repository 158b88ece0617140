/** A byte link over a serial port, 8N1 without flow control. */
import { execFile } from "node:child_process";
import { stat } from "node:fs/promises";
import { resolve } from "node:path";
import type { SerialPort } from "serialport";
import { LedbusError, messageOf } from "../core/errors";
import {
  backlogLimit,
  inTime,
  Lifecycle,
  LINGER_MS,
  offline,
  OPEN_TIMEOUT_MS,
  stalled,
  systemCode,
} from "./lifecycle";
import type { ByteLink, Connector, LinkEvents } from "./link";
import { type Pump, startPump } from "./serial-pump";
import type { Port } from "./serial-transfers";

export interface SerialOptions {
  readonly path: string;
  readonly baud: number;
}

export function serialConnector(options: SerialOptions): Connector<ByteLink> {
  return async (events) => {
    const name = `Serial port ${options.path}`;
    const opening = openPort(name, options);
    const port = await inTime(opening, OPEN_TIMEOUT_MS);
    if (port) return new SerialLink(name, port, events, backlogLimit(options.baud));
    // A late open would keep the port locked.
    opening.then((late) => late.close()).catch(() => undefined);
    throw offline(`${name} did not open within ${OPEN_TIMEOUT_MS} ms: reconnect the device`);
  };
}

async function openPort(name: string, { path, baud }: SerialOptions): Promise<Port> {
  await checkPath(name, path);
  const binding = await loadBinding();
  return openWithDtr(binding, path, baud).catch((error: unknown) => {
    throw explainOpenFailure(name, error);
  });
}

/** A rate that every serial driver of macOS has in its table. */
const STANDARD_BAUD = 9600;

/** Many USB boards say nothing while DTR is low. Unix raises it on opening. */
async function openWithDtr(binding: Binding, path: string, baudRate: number): Promise<Port> {
  // On Windows serialport's `hupcl` means "raise DTR", and has nothing to do with closing.
  if (process.platform === "win32") return binding.open({ path, baudRate, hupcl: true });

  // macOS sets a rate such as 1 Mbaud with an ioctl of its own, while stty writes every setting back the standard
  // way. By Apple's published driver, that write is then refused and HUPCL stays. A driver that does not report
  // such a rate would have it overwritten instead. Setting the rate last works with either.
  const rateLast = process.platform === "darwin";
  const port = await binding.open({ path, baudRate: rateLast ? STANDARD_BAUD : baudRate, hupcl: false });
  await keepDtrOnClose(path);
  try {
    if (rateLast) await port.update({ baudRate });
    return port;
  } catch (error) {
    await port.close().catch(() => undefined);
    throw error;
  }
}

/** Names such as COM3 and \\.\COM12, which are not in the file system. */
const WINDOWS_DEVICE = /^(\\\\\.\\)?\w+$/;

/** serialport can crash the process on a path that is not a device. */
async function checkPath(name: string, path: string): Promise<void> {
  if (process.platform === "win32" && WINDOWS_DEVICE.test(path)) return;
  const stats = await stat(path).catch((error: unknown) => {
    throw explainOpenFailure(name, error);
  });
  if (stats.isCharacterDevice()) return;
  throw notAPort(name, stats.isDirectory() ? "a directory" : "a file");
}

type Binding = typeof SerialPort.binding;

async function loadBinding(): Promise<Binding> {
  try {
    return (await import("serialport")).SerialPort.binding;
  } catch (cause) {
    const reason = messageOf(cause).split("\n", 1)[0];
    const advice = 'run "npm rebuild" in the Node-RED user directory';
    throw new LedbusError("UNSUPPORTED", `The serialport module did not load (${reason}): ${advice}`, {
      cause,
    });
  }
}

function notAPort(name: string, kind: string): LedbusError {
  return new LedbusError("INVALID_CONFIG", `${name} is ${kind}: give a device such as /dev/ttyUSB0 or COM3`);
}

/** serialport's errors carry no code, only the system's text. */
function explainOpenFailure(name: string, cause: unknown): LedbusError {
  const text = messageOf(cause);
  if (/no such (file|device)|not a directory|file not found/i.test(text)) {
    return offline(`${name} does not exist: plug the device in, or check the path`, cause);
  }
  if (/cannot lock port|resource busy|access denied/i.test(text)) {
    return offline(`${name} is in use: close the other program or node that has it open`, cause);
  }
  if (/permission denied|operation not permitted/i.test(text)) {
    const advice = 'add this user to the port\'s group (usually "dialout"), or give Docker the device';
    return offline(`${name} cannot be opened, permission denied: ${advice}`, cause);
  }
  if (/inappropriate ioctl|not a tty/i.test(text)) return notAPort(name, "another kind of device");
  if (systemCode(cause) === "ERR_INVALID_ARG_VALUE") return notAPort(name, "not a valid path");
  if (
    cause instanceof TypeError ||
    /invalid argument.*(baud rate|IOSSIOSPEED)|baud rate.*not supported/i.test(text)
  ) {
    return new LedbusError("INVALID_CONFIG", `${name} refuses its settings (${text}): check the baud rate`);
  }
  return offline(`${name} cannot be opened: ${text}`, cause);
}

const STTY_TIMEOUT_MS = 1000;

/**
 * Many boards reset when DTR drops and rises again. On Unix, serialport's `hupcl: false` only refrains from
 * setting HUPCL, which serial drivers set by default, so stty has to clear it. Without stty the link still works.
 */
function keepDtrOnClose(path: string): Promise<void> {
  const args = [process.platform === "linux" ? "-F" : "-f", resolve(path), "-hupcl"];
  return new Promise<void>((done) => {
    execFile("stty", args, { timeout: STTY_TIMEOUT_MS }, () => done());
  }).catch(() => undefined);
}

const RELEASE_TIMEOUT_MS = 1000;

class SerialLink implements ByteLink {
  private readonly life: Lifecycle;
  private readonly pump: Pump;
  private onBacklogGone?: () => void;

  constructor(
    private readonly name: string,
    private readonly port: Port,
    events: LinkEvents,
    private readonly maxBacklogBytes: number,
  ) {
    this.life = new Lifecycle(events);
    this.pump = startPump(port, {
      data: (bytes) => this.life.data(bytes),
      drained: () => this.onBacklogGone?.(),
      failed: (cause) => {
        this.life.lost(offline(`${name} was disconnected (${messageOf(cause)})`, cause));
        this.onBacklogGone?.();
      },
    });
  }

  write(bytes: Uint8Array): void {
    if (!this.life.isUp) return;
    this.pump.write(bytes);
    if (this.pump.backlogBytes > this.maxBacklogBytes)
      this.life.lost(stalled(this.name, this.maxBacklogBytes));
  }

  close(): Promise<void> {
    return this.life.close(async (wasUp) => {
      const sent = wasUp && (await inTime(this.finishSending(), LINGER_MS).catch(() => false));
      this.pump.stop();
      await inTime(this.release(!sent), RELEASE_TIMEOUT_MS);
    });
  }

  /** Linux holds a close for 30 s while output is stuck, and not every driver can discard it. */
  private async release(discardOutput: boolean): Promise<void> {
    if (discardOutput) await this.port.flush().catch(() => undefined);
    await this.port.close();
  }

  private async finishSending(): Promise<true> {
    if (this.pump.backlogBytes > 0) await new Promise<void>((done) => (this.onBacklogGone = done));
    await this.port.drain();
    return true;
  }
}
