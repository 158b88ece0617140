/**
 * The UDP ports that this process listens on. An Art-Net node answers a poll to port 6454, whoever asked from
 * wherever, and a stream may be coming in on that port too. Neither may take the other's datagrams.
 */
import { createSocket, type RemoteInfo, type Socket } from "node:dgram";
import { once } from "node:events";
import type { Link } from "./link";

type Hear = (bytes: Uint8Array, sender: RemoteInfo) => void;

interface Eavesdropper {
  readonly port: number;
  readonly hear: Hear;
}

const eavesdroppers = new Set<Eavesdropper>();
/** By port: the socket that is bound only for them, if the system gave one. */
const borrowed = new Map<number, Promise<Socket | undefined>>();

/** Binds a socket that is to stay, and rejects as `socket.bind` fails. It goes before one that only overhears. */
export async function bindUdp(socket: Socket, port: number, address: string): Promise<void> {
  await giveBack(port);
  await bind(socket, port, address);
}

/**
 * Hears what comes to a port, through the sockets of `bindUdp` or else one of its own. That is bound to every address,
 * since some devices broadcast their answer, or failing that to `localAddress`. If another program has the port,
 * nothing is heard.
 */
export async function overhear(port: number, localAddress: string, hear: Hear): Promise<Link> {
  const eavesdropper = { port, hear };
  eavesdroppers.add(eavesdropper);
  if (!borrowed.has(port)) borrowed.set(port, borrow(port, ["0.0.0.0", localAddress]));
  await borrowed.get(port);
  return {
    async close() {
      eavesdroppers.delete(eavesdropper);
      if (![...eavesdroppers].some((other) => other.port === port)) await giveBack(port);
    },
  };
}

async function bind(socket: Socket, port: number, address: string): Promise<void> {
  await once(socket.bind(port, address), "listening");
  socket.on("message", (bytes, sender) => {
    for (const each of eavesdroppers) if (each.port === port) each.hear(bytes, sender);
  });
}

async function borrow(port: number, addresses: readonly string[]): Promise<Socket | undefined> {
  for (const address of addresses) {
    // A socket that fails hears nothing, which is all that its users need to know.
    const socket = createSocket("udp4").on("error", () => {});
    try {
      await bind(socket, port, address);
      return socket;
    } catch {
      socket.close();
    }
  }
  return undefined;
}

async function giveBack(port: number): Promise<void> {
  const socket = borrowed.get(port);
  borrowed.delete(port);
  (await socket)?.close();
}
