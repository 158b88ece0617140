/** The sockets that it takes to hear all that is sent to one address and port. */
import { createSocket, type RemoteInfo, type Socket } from "node:dgram";
import { networkInterfaces } from "node:os";
import { bindUdp } from "../../transport/udp-ports";
import { ANY_ADDRESS, BROADCAST, isLoopback, memberOf, type Subnet, toDotted, toSubnet } from "./addresses";

/** Holds the bursts of a few frames while Node-RED is busy. The system may grant less. */
const RECEIVE_BUFFER_BYTES = 2 ** 20;

export interface SocketEvents {
  readonly message: (bytes: Buffer, from: RemoteInfo) => void;
  /** Every socket so far is bound. */
  readonly listening: () => void;
  /** The sockets are of no more use, and must be closed. */
  readonly failed: (error: NodeJS.ErrnoException) => void;
}

/** This computer's IPv4 addresses on the networks that are up. */
function ownAddresses(): { address: string; subnet: Subnet; adapter: string }[] {
  return Object.entries(networkInterfaces()).flatMap(([name, entries = []]) =>
    entries.flatMap(({ address, cidr }) => {
      const subnet = toSubnet(cidr ?? "");
      // Linux may label a second address of eth0 as "eth0:1".
      return subnet ? { address, subnet, adapter: name.split(":")[0] } : [];
    }),
  );
}

/** Tests whether a sender can be on the network of this address. One behind a router could be on any but loopback. */
function onNetworkOf(address: string): (sender: string) => boolean {
  const own = ownAddresses();
  if (isLoopback(address))
    return (sender) => isLoopback(sender) || own.some((each) => each.address === sender);
  const chosen = own.find((each) => each.address === address)?.adapter;
  const isNear = memberOf(own.flatMap(({ adapter, subnet }) => (adapter === chosen ? subnet : [])));
  const isOnAny = memberOf(own.map(({ subnet }) => subnet));
  return (sender) => isNear(sender) || !isOnAny(sender);
}

/**
 * Except on Windows, a socket that is bound to one address hears neither broadcasts nor multicast. So each broadcast
 * address and each multicast group gets a socket of its own, which also gets round Linux's 20 groups a socket.
 */
export class Sockets {
  private readonly main: Socket;
  private readonly all = new Set<Socket>();
  /** How to leave each multicast group. */
  private readonly groups = new Map<string, () => void>();
  private readonly unbound = new Set<Socket>();

  constructor(
    private readonly address: string,
    private readonly port: number,
    hearsBroadcasts: boolean,
    private readonly events: SocketEvents,
  ) {
    // It is not shared: of two programs on one port, only one would get the packets, and neither an error.
    this.main = this.open(address, port, false, () => {
      if (hearsBroadcasts && !this.mainHearsAll && !isLoopback(address)) this.hearBroadcasts();
    }).on("message", events.message);
  }

  /** Joins these multicast groups, and leaves all others. Only after `listening`. */
  setGroups(wanted: ReadonlySet<string>): void {
    try {
      for (const [group, leave] of this.groups) {
        if (wanted.has(group)) continue;
        this.groups.delete(group);
        leave();
      }
      for (const group of wanted) if (!this.groups.has(group)) this.groups.set(group, this.join(group));
    } catch (error) {
      this.events.failed(error as Error);
    }
  }

  /** An answer that cannot be sent is as one that is lost, and the sender will ask again. */
  send(bytes: Uint8Array, port: number, address: string): void {
    if (port > 0) this.main.send(bytes, port, address, () => {});
  }

  /** The address at which a peer reaches these sockets. */
  addressFor(peer: string): string {
    if (this.address !== ANY_ADDRESS) return this.address;
    try {
      const own = ownAddresses();
      const near = own.find(({ subnet }) => memberOf([subnet])(peer));
      return (near ?? own.find(({ address }) => !isLoopback(address)))?.address ?? ANY_ADDRESS;
    } catch {
      // The system may refuse to list them, and a packet must never end the process.
      return ANY_ADDRESS;
    }
  }

  close(): void {
    for (const socket of this.all) this.shut(socket);
  }

  /** Whether some socket has yet to be bound. */
  get isOpening(): boolean {
    return this.unbound.size > 0;
  }

  private get mainHearsAll(): boolean {
    return this.address === ANY_ADDRESS || process.platform === "win32";
  }

  private hearBroadcasts(): void {
    const subnet = ownAddresses().find(({ address }) => address === this.address)?.subnet;
    if (!subnet) throw Object.assign(new Error("its network is down"), { code: "ENETDOWN" });
    // A link between two computers has no broadcast address.
    if (subnet.last - subnet.first < 2) return;
    // The general broadcast address is heard from every network, and only this one was chosen.
    const hear = this.hearOnly(memberOf([subnet]));
    this.open(toDotted(subnet.last), this.port, true).on("message", hear);
    if (process.platform === "linux") this.open(BROADCAST, this.port, true).on("message", hear);
  }

  private hearOnly(isWanted: (sender: string) => boolean): SocketEvents["message"] {
    return (bytes, from) => void (isWanted(from.address) && this.events.message(bytes, from));
  }

  private join(group: string): () => void {
    const { main, address, mainHearsAll } = this;
    if (mainHearsAll && process.platform !== "linux") {
      main.addMembership(group, address);
      return () => main.dropMembership(group, address);
    }
    const joinGroup = () => socket.addMembership(group, address);
    // Linux gives a socket the groups that any other has joined, on whichever network. So beside a socket on all
    // addresses the new one only holds the membership, and otherwise it must pick out the chosen network's senders.
    const socket: Socket = mainHearsAll
      ? this.open("127.0.0.1", 0, false, joinGroup)
      : this.open(group, this.port, true, joinGroup).on("message", this.hearOnly(onNetworkOf(address)));
    return () => this.shut(socket);
  }

  private open(address: string, port: number, reuseAddr: boolean, onBound?: () => void): Socket {
    const socket = createSocket({ type: "udp4", reuseAddr }).unref();
    const fail = (error: Error) => this.all.has(socket) && this.events.failed(error);
    this.all.add(socket);
    this.unbound.add(socket);
    bindUdp(socket.on("error", fail), port, address)
      .then(() => {
        socket.setRecvBufferSize(RECEIVE_BUFFER_BYTES);
        onBound?.();
        if (this.unbound.delete(socket) && this.unbound.size === 0) this.events.listening();
      })
      .catch(fail);
    return socket;
  }

  private shut(socket: Socket): void {
    this.unbound.delete(socket);
    if (this.all.delete(socket)) socket.close();
  }
}
