import type { RemoteInfo } from "node:dgram";
import type { Cancel, Clock } from "../../core/clock";
import { LedbusError } from "../../core/errors";
import { type Listing, type Protocol, PROTOCOLS } from "./protocols";
import type { Packet } from "./receiver";
import type { StreamProtocol } from "./settings";
import { Sockets } from "./sockets";

const RETRY_MS = 1000;
/** Answers are far larger than questions, and a question's address can be forged. */
const ANSWERS = { periodMs: 1000, mostSenders: 8 };

export interface Listener extends Listing {
  /** The multicast groups that it needs. */
  readonly groups: readonly string[];
  allows(address: string): boolean;
  take(packet: Packet, address: string, bytes: Uint8Array): void;
  /** The port's `isListening` or `trouble` has changed. */
  portChanged(): void;
}

export interface Place {
  readonly protocol: StreamProtocol;
  readonly bind: string;
  readonly port: number;
}

const openPorts = new Map<string, Port>();

/** One UDP port, which all the streams on it share. It is open while it has any, and tries again after a failure. */
export class Port {
  isListening = false;
  trouble?: LedbusError;
  private readonly protocol: Protocol;
  private readonly listeners = new Set<Listener>();
  private sockets?: Sockets;
  private isBound = false;
  private cancelOpening: Cancel;
  private readonly answered = { senders: new Set<string>(), sinceMs: -Infinity };

  private constructor(
    private readonly key: string,
    private readonly place: Place,
    private readonly clock: Clock,
  ) {
    this.protocol = PROTOCOLS[place.protocol];
    // Not at once: the same deploy may yet close a port that is in the way.
    this.cancelOpening = clock.at(clock.now(), this.open);
  }

  /** Also for a listener that is there already, and needs other groups. */
  static join(place: Place, listener: Listener, clock: Clock): Port {
    const key = `${place.protocol} ${place.bind}:${place.port}`;
    const port = openPorts.get(key) ?? new Port(key, place, clock);
    openPorts.set(key, port);
    port.listeners.add(listener);
    port.regroup();
    return port;
  }

  leave(listener: Listener): void {
    this.listeners.delete(listener);
    if (this.listeners.size > 0) return this.regroup();
    openPorts.delete(this.key);
    this.cancelOpening();
    this.closeSockets();
  }

  regroup(): void {
    if (this.isBound) this.sockets?.setGroups(new Set([...this.listeners].flatMap(({ groups }) => groups)));
  }

  private readonly open = (): void => {
    const { bind, port } = this.place;
    this.sockets = new Sockets(bind, port, this.protocol.broadcasts, {
      message: this.receive,
      listening: () => {
        this.isBound = true;
        this.regroup();
        if (this.sockets?.isOpening === false) this.report(undefined);
      },
      failed: (cause) => {
        this.closeSockets();
        this.cancelOpening = this.clock.at(this.clock.now() + RETRY_MS, this.open);
        this.report(new LedbusError("OFFLINE", explain(cause, this.place), { cause }));
      },
    });
  };

  private closeSockets(): void {
    this.sockets?.close();
    this.sockets = undefined;
    this.isBound = false;
  }

  private report(trouble: LedbusError | undefined): void {
    if (trouble ? trouble.message === this.trouble?.message : this.isListening) return;
    this.trouble = trouble;
    this.isListening = !trouble;
    for (const listener of this.listeners) listener.portChanged();
  }

  private readonly receive = (bytes: Buffer, from: RemoteInfo): void => {
    const packet = this.protocol.read(bytes);
    if (packet.kind === "query" || packet.kind === "poll") return this.answer(packet, from);
    for (const listener of this.listeners) listener.take(packet, from.address, bytes);
  };

  /** A sender hears only of the streams that allow it. */
  private answer(question: Packet, from: RemoteInfo): void {
    const { sockets, protocol, answered } = this;
    const streams = [...this.listeners].filter((listener) => listener.allows(from.address));
    if (!sockets || streams.length === 0 || !this.mayAnswer(from.address)) return;
    const address = sockets.addressFor(from.address);
    // A program on this computer cannot have the port that we have.
    const port = protocol.answersToOwnPort && from.address !== address ? this.place.port : from.port;
    answered.senders.add(from.address);
    for (const bytes of protocol.answer?.(question, streams, address) ?? [])
      sockets.send(bytes, port, from.address);
  }

  private mayAnswer(address: string): boolean {
    const { answered } = this;
    const nowMs = this.clock.now();
    if (nowMs - answered.sinceMs >= ANSWERS.periodMs) {
      answered.senders.clear();
      answered.sinceMs = nowMs;
    }
    return !answered.senders.has(address) && answered.senders.size < ANSWERS.mostSenders;
  }
}

/** The cause comes first, as a node's status shows only the beginning. */
function explain({ code, message, syscall }: NodeJS.ErrnoException, { bind, port }: Place): string {
  if (syscall === "addMembership")
    return `cannot join a multicast group on ${bind} (${code}): listen on the address of a network that is up`;
  if (code === "EADDRINUSE")
    return `port ${port} is in use on ${bind}: stop the program or node that has it, or choose another port. Stream nodes share a port if they have the same protocol and address`;
  if (code === "EADDRNOTAVAIL")
    return `this computer has no address ${bind}: choose one that it has, or wait for its network`;
  if (code === "EACCES") return `port ${port} is not permitted: choose one above 1023`;
  return `cannot listen on ${bind}:${port}: ${message}`;
}
