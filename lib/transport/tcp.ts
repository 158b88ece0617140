/** A byte link to a raw TCP serial server, such as ser2net. */
import { once } from "node:events";
import { connect, isIPv6, type Socket } from "node:net";
import { LedbusError, messageOf } from "../core/errors";
import {
  inTime,
  Lifecycle,
  LINGER_MS,
  MAX_BACKLOG_BYTES,
  offline,
  OPEN_TIMEOUT_MS,
  stalled,
  systemCode,
} from "./lifecycle";
import type { ByteLink, Connector, LinkEvents } from "./link";
import { ACK_TIMEOUT_MS, watchAcks } from "./tcp-acks";

export interface TcpOptions {
  readonly host: string;
  readonly port: number;
}

/** Idle time before the system starts asking whether the server is still there. */
const KEEP_ALIVE_MS = 5000;

export function tcpConnector({ host, port }: TcpOptions): Connector<ByteLink> {
  const name = `TCP server ${isIPv6(host) ? `[${host}]` : host}:${port}`;
  return async (events) => {
    let socket: Socket | undefined;
    try {
      socket = connect({ host, port, noDelay: true, keepAlive: true, keepAliveInitialDelay: KEEP_ALIVE_MS });
      if (await inTime(once(socket, "connect"), OPEN_TIMEOUT_MS)) return new TcpLink(name, socket, events);
      throw new Error(`no answer within ${OPEN_TIMEOUT_MS} ms`);
    } catch (error) {
      socket?.destroy();
      throw explainConnectFailure(name, error);
    }
  };
}

function explainConnectFailure(name: string, cause: unknown): LedbusError {
  const code = systemCode(cause);
  switch (code) {
    case "ERR_SOCKET_BAD_PORT":
      return new LedbusError("INVALID_CONFIG", `${name} has no valid port: give 1 to 65535`, { cause });
    case "ECONNREFUSED":
      return offline(`${name} refused the connection: start the server, or check the port`, cause);
    case "ECONNRESET":
      return explainLoss(name, cause);
    case "ENOTFOUND":
    case "EAI_AGAIN":
      return offline(`${name} was not found: check the host name`, cause);
    default:
      return offline(`${name} cannot be reached (${code ?? messageOf(cause)}): check the network`, cause);
  }
}

/** A server that turns clients away ends in a close or a reset by chance. One text keeps that to one line in the log. */
function explainLoss(name: string, cause?: unknown): LedbusError {
  const code = systemCode(cause);
  return cause && code !== "ECONNRESET" && code !== "EPIPE"
    ? offline(`${name} was disconnected (${messageOf(cause)})`, cause)
    : offline(`${name} closed the connection: if this lasts, check its serial port and other clients`, cause);
}

class TcpLink implements ByteLink {
  private readonly life: Lifecycle;
  private readonly closed: Promise<unknown>;

  constructor(
    private readonly name: string,
    private readonly socket: Socket,
    events: LinkEvents,
  ) {
    const life = (this.life = new Lifecycle(events));
    this.closed = new Promise((done) => socket.once("close", done));
    socket.on("data", (bytes: Buffer) => life.data(bytes));
    socket.on("end", () => life.lost(explainLoss(name)));
    socket.on("error", (cause) => life.lost(explainLoss(name, cause)));
    watchAcks(socket, () => {
      const silence = `has acknowledged nothing for ${ACK_TIMEOUT_MS} ms`;
      this.abandon(offline(`${name} ${silence}: check its power and the network`));
    });
  }

  write(bytes: Uint8Array): void {
    if (!this.life.isUp) return;
    this.socket.write(bytes);
    if (this.socket.writableLength > MAX_BACKLOG_BYTES) this.abandon(stalled(this.name, MAX_BACKLOG_BYTES));
  }

  close(): Promise<void> {
    return this.life.close(async (wasUp) => {
      if (wasUp) {
        // The server closes its side once it has read everything, and is then free for the next client.
        this.socket.end();
        await inTime(this.closed, LINGER_MS);
      }
      this.socket.destroy();
      await this.closed;
    });
  }

  /** After a plain close the system would go on delivering its buffer of stale colours. */
  private abandon(cause: LedbusError): void {
    if (!this.life.isUp) return;
    this.life.lost(cause);
    this.socket.resetAndDestroy();
  }
}
