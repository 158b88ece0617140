/** A link of datagrams to one IPv4 host. */
import { createSocket, type Socket } from "node:dgram";
import { lookup } from "node:dns/promises";
import { once } from "node:events";
import { isIPv4 } from "node:net";
import { type LedbusError, messageOf } from "../core/errors";
import { inTime, Lifecycle, LINGER_MS, offline, OPEN_TIMEOUT_MS, systemCode } from "./lifecycle";
import type { Connector, DatagramLink, Link, LinkEvents } from "./link";
import { overhear } from "./udp-ports";

export interface UdpOptions {
  readonly host: string;
  readonly port: number;
  /** Finds the addresses of a name. The system's resolver by default. */
  readonly resolve?: (host: string) => Promise<readonly string[]>;
  /** How often a name is looked up again, since no error tells that a device has a new address. */
  readonly resolveEveryMs?: number;
}

const RESOLVE_EVERY_MS = 30_000;
/** How systems report an ICMP "port unreachable". The host is there, so the link is up. */
const REFUSALS: readonly unknown[] = ["ECONNREFUSED", "ECONNRESET"];
/** A full queue on the way out loses one datagram, as the network may. */
const DROPPED = "ENOBUFS";

async function systemResolve(host: string): Promise<string[]> {
  return (await lookup(host, { family: 4, all: true })).map(({ address }) => address);
}

export function udpConnector(options: UdpOptions): Connector<DatagramLink> {
  const { host, port, resolve = systemResolve, resolveEveryMs = RESOLVE_EVERY_MS } = options;
  // A look-up cannot be cancelled, and holds one of Node's four worker threads. So there is one at a time.
  let pending: Promise<readonly string[]> | undefined;
  const addresses = () => (pending ??= resolve(host).finally(() => (pending = undefined)));

  async function find(): Promise<string> {
    const address = (await inTime(addresses(), OPEN_TIMEOUT_MS).catch(() => undefined))?.at(0);
    if (!address) throw offline(`${host} was not found: check the host name`);
    return address;
  }

  return async (events) => {
    const address = isIPv4(host) ? host : await find();
    const socket = createSocket("udp4");
    try {
      // A connected socket learns of errors, hears only its host, and sends without a look-up for each datagram.
      socket.connect(port, address);
      await once(socket, "connect");
    } catch (error) {
      socket.close();
      throw explain(host, error);
    }
    const link = new UdpLink(host, socket, events);
    if (address !== host) link.checkEvery(resolveEveryMs, async () => (await addresses()).includes(address));
    return link;
  };
}

/** Sending and connecting fail with different codes for one cause. One text keeps that to one line in the log. */
function explain(host: string, cause: unknown): LedbusError {
  switch (systemCode(cause)) {
    case "EACCES":
      return offline(`${host} is a broadcast address, or is barred: give the device's own address`, cause);
    case "ENETUNREACH":
    case "ENETDOWN":
    case "EHOSTUNREACH":
    case "EHOSTDOWN":
    case "EADDRNOTAVAIL":
    case "EINVAL":
      return offline(`no network leads to ${host}: check the cable, the Wi-Fi and the address`, cause);
    default:
      return offline(`${host} cannot be reached (${systemCode(cause) ?? messageOf(cause)})`, cause);
  }
}

class UdpLink implements DatagramLink {
  refusals = 0;
  private readonly life: Lifecycle;
  private sending: Promise<void> = Promise.resolve();
  private checking?: NodeJS.Timeout;

  constructor(
    private readonly host: string,
    private readonly socket: Socket,
    events: LinkEvents,
  ) {
    this.life = new Lifecycle(events);
    socket.on("message", (bytes) => this.life.data(bytes));
    socket.on("error", (cause) => this.failed(cause));
  }

  send(datagrams: readonly Uint8Array[]): Promise<void> {
    if (!this.life.isUp || datagrams.length === 0) return this.sending;
    // Only the last has a callback, which saves a tick for each. They leave in order, and a dead network fails the last one too.
    const last = datagrams.length - 1;
    for (let i = 0; i < last; i++) this.socket.send(datagrams[i]);
    return (this.sending = new Promise((resolve) =>
      this.socket.send(datagrams[last], (error) => {
        if (error) this.failed(error);
        resolve();
      }),
    ));
  }

  async overhear(): Promise<Link> {
    if (!this.life.isUp) throw offline(`the link to ${this.host} is down`);
    const { address, port } = this.socket.remoteAddress();
    return overhear(port, this.socket.address().address, (bytes, sender) => {
      if (sender.address === address) this.life.data(bytes);
    });
  }

  setBackground(background: boolean): void {
    if (background) this.socket.unref();
    else this.socket.ref();
  }

  /** A resolver that fails says nothing of the device, which keeps its light. */
  checkEvery(periodMs: number, hasSameAddress: () => Promise<boolean>): void {
    const check = async () => {
      if (!(await hasSameAddress().catch(() => true)))
        this.life.lost(offline(`${this.host} has a new address`));
    };
    this.checking = setInterval(() => void check(), periodMs).unref();
  }

  close(): Promise<void> {
    return this.life.close(async () => {
      clearInterval(this.checking);
      await inTime(this.sending, LINGER_MS);
      await once(this.socket.close(), "close");
    });
  }

  private failed(cause: Error): void {
    const code = systemCode(cause);
    if (REFUSALS.includes(code)) this.refusals++;
    else if (code !== DROPPED) this.life.lost(explain(this.host, cause));
  }
}
