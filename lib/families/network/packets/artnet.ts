/** Art-Net 4. The opcode, the universe and a reply's port are little-endian; other numbers are big-endian. */
import {
  ascii,
  type BadPacket,
  holdsAt,
  MALFORMED,
  OTHER,
  type OtherPacket,
  OVERLONG,
  putText,
  SHORT,
  textAt,
  uint16At,
  UNIVERSE_CHANNELS,
} from "./common";

export const ARTNET = {
  port: 6454,
  /** Art-Net's "port-address": net x 256 + subnet x 16 + universe. */
  universes: { min: 0, max: 0x7fff },
  /** Every packet begins with these bytes. */
  id: ascii("Art-Net\0"),
  version: 14,
  /** Without an ArtSync for this long, a node shows data as it comes again. */
  syncTimeoutMs: 4000,
  opcode: { poll: 0x2000, pollReply: 0x2100, dmx: 0x5000, sync: 0x5200 },
  at: { opcode: 8, version: 10, sequence: 12, physical: 13, universe: 14, length: 16, data: 18 },
  /** Of a poll and of a sync. */
  shortestBytes: 14,
  poll: { at: { flags: 12, top: 14, bottom: 16 }, targetedBytes: 18, targeted: 0x20 },
  reply: {
    bytes: 239,
    /** Older nodes end after their MAC address. */
    shortestBytes: 207,
    ports: 4,
    shortNameBytes: 18,
    longNameBytes: 64,
    at: {
      address: 10,
      port: 14,
      net: 18,
      subnet: 19,
      oem: 20,
      status1: 23,
      shortName: 26,
      longName: 44,
      portCount: 172,
      portTypes: 174,
      goodOutput: 182,
      outputs: 190,
      bindAddress: 207,
      bindIndex: 211,
      status2: 212,
    },
  },
} as const;

export interface ArtDmx {
  readonly kind: "data";
  readonly universe: number;
  /** 1-255, or 0 for none. */
  readonly sequence: number;
  /** The sender's own input. Two of them on one universe are two sources. */
  readonly physical: number;
  /** A view of the datagram. */
  readonly data: Uint8Array;
}

/** Only nodes with a universe in this range are to answer. */
export interface ArtPoll {
  readonly kind: "poll";
  readonly min: number;
  readonly max: number;
}

/** What a node says of itself. */
export interface ArtNode {
  /** IPv4, with dots. */
  readonly address: string;
  readonly shortName: string;
  readonly longName: string;
  /** Those that it shows. */
  readonly universes: readonly number[];
}

export type ArtNetPacket =
  | ArtDmx
  | ArtPoll
  | { readonly kind: "sync" }
  | ({ readonly kind: "reply" } & ArtNode)
  | OtherPacket
  | BadPacket;

const { at, opcode, poll, reply } = ARTNET;

/** In a port's type: it puts out DMX. In its state: it is doing so. */
const OUTPUT = 0x80;
const UNKNOWN_PRODUCT = 0x00ff;
/** Indicators as usual, and universes set on the node itself. */
const STATUS_1 = 0xd0;
/** Universes have 15 bits. */
const STATUS_2 = 0x08;
const LAST_BIND_INDEX = 255;

export function readArtNet(bytes: Uint8Array): ArtNetPacket {
  if (bytes.length < ARTNET.shortestBytes) return SHORT;
  if (!holdsAt(bytes, 0, ARTNET.id)) return MALFORMED;
  const code = bytes[at.opcode] | (bytes[at.opcode + 1] << 8);
  if (code === opcode.pollReply) return readReply(bytes);
  if (code !== opcode.dmx && code !== opcode.sync && code !== opcode.poll) return OTHER;
  if (uint16At(bytes, at.version) < ARTNET.version) return MALFORMED;
  if (code === opcode.dmx) return readDmx(bytes);
  return code === opcode.sync ? { kind: "sync" } : readPoll(bytes);
}

/** A packet of zeros but for its id, opcode and version. As it is, that is a whole poll or sync. */
export function artNetPacket(code: number, size: number = ARTNET.shortestBytes): Buffer {
  const packet = Buffer.alloc(size);
  packet.set(ARTNET.id);
  packet.writeUInt16LE(code, at.opcode);
  if (code !== opcode.pollReply) packet.writeUInt16BE(ARTNET.version, at.version);
  return packet;
}

/**
 * The answers to a poll. Each holds up to four universes of one node, which must share a net and a subnet.
 * They are told apart by a byte, so there are 255 at most.
 */
export function artPollReplies(nodes: readonly ArtNode[]): Buffer[] {
  const pages: { node: ArtNode; universes: number[] }[] = [];
  for (const node of nodes) {
    for (const universe of node.universes) {
      const last = pages.at(-1);
      const fits = last?.node === node && last.universes[0] >> 4 === universe >> 4;
      if (fits && last.universes.length < reply.ports) last.universes.push(universe);
      else pages.push({ node, universes: [universe] });
    }
  }
  return pages.slice(0, LAST_BIND_INDEX).map(({ node, universes }, i) => writeReply(node, universes, i + 1));
}

function writeReply(node: ArtNode, universes: readonly number[], bindIndex: number): Buffer {
  const { at } = reply;
  const packet = artNetPacket(opcode.pollReply, reply.bytes);
  const address = node.address.split(".").map(Number);
  packet.set(address, at.address);
  packet.writeUInt16LE(ARTNET.port, at.port);
  packet[at.net] = universes[0] >> 8;
  packet[at.subnet] = (universes[0] >> 4) & 0x0f;
  packet.writeUInt16BE(UNKNOWN_PRODUCT, at.oem);
  packet[at.status1] = STATUS_1;
  putText(packet, at.shortName, reply.shortNameBytes, node.shortName);
  putText(packet, at.longName, reply.longNameBytes, node.longName);
  packet.writeUInt16BE(universes.length, at.portCount);
  universes.forEach((universe, port) => {
    packet[at.portTypes + port] = packet[at.goodOutput + port] = OUTPUT;
    // Only the low four bits are specified. OLA finds no node beyond subnet 0 unless the others repeat the subnet.
    packet[at.outputs + port] = universe & 0xff;
  });
  packet.set(address, at.bindAddress);
  packet[at.bindIndex] = bindIndex;
  packet[at.status2] = STATUS_2;
  return packet;
}

/** An odd length breaks the specification, but WLED sends them. */
function readDmx(bytes: Uint8Array): ArtNetPacket {
  if (bytes.length < at.data) return SHORT;
  const length = uint16At(bytes, at.length);
  // Padding up to a full universe is let through.
  if (length > UNIVERSE_CHANNELS || bytes.length > at.data + UNIVERSE_CHANNELS) return OVERLONG;
  if (bytes.length < at.data + length) return SHORT;
  const universe = bytes[at.universe] | (bytes[at.universe + 1] << 8);
  if (length === 0 || universe > ARTNET.universes.max) return MALFORMED;
  const data = bytes.subarray(at.data, at.data + length);
  return { kind: "data", universe, sequence: bytes[at.sequence], physical: bytes[at.physical], data };
}

function readPoll(bytes: Uint8Array): ArtPoll {
  if (bytes.length < poll.targetedBytes || !(bytes[poll.at.flags] & poll.targeted))
    return { kind: "poll", ...ARTNET.universes };
  return { kind: "poll", min: uint16At(bytes, poll.at.bottom), max: uint16At(bytes, poll.at.top) };
}

function readReply(bytes: Uint8Array): ArtNetPacket {
  const { at } = reply;
  if (bytes.length < reply.shortestBytes) return SHORT;
  const base = ((bytes[at.net] & 0x7f) << 8) | ((bytes[at.subnet] & 0x0f) << 4);
  const ports = Array.from({ length: Math.min(reply.ports, uint16At(bytes, at.portCount)) }, (_, i) => i);
  return {
    kind: "reply",
    address: bytes.subarray(at.address, at.address + 4).join("."),
    shortName: textAt(bytes, at.shortName, reply.shortNameBytes),
    longName: textAt(bytes, at.longName, reply.longNameBytes),
    universes: ports
      .filter((port) => bytes[at.portTypes + port] & OUTPUT)
      .map((port) => base | (bytes[at.outputs + port] & 0x0f)),
  };
}
