/** The Distributed Display Protocol. All numbers are big-endian, and count bytes, not pixels. */
import { isRecord } from "../../../core/values";
import {
  type BadPacket,
  MALFORMED,
  OTHER,
  type OtherPacket,
  OVERLONG,
  SHORT,
  uint16At,
  uint32At,
} from "./common";

export const DDP = {
  port: 4048,
  at: { flags: 0, sequence: 1, type: 2, destination: 3, offset: 4, length: 8, data: 10 },
  /** A timecode stands between the header and the data, and the length leaves it out. */
  timecodeBytes: 4,
  /** What senders put in one packet at most, unless told otherwise. It holds whole pixels of either width. */
  usualDataBytes: 1440,
  flag: { version: 0x40, timecode: 0x10, storage: 0x08, reply: 0x04, query: 0x02, push: 0x01 },
  versionMask: 0xc0,
  type: { rgb: 0x0b, rgbw: 0x1b },
  destination: { display: 1, status: 251, all: 255 },
} as const;

export interface DdpData {
  readonly kind: "data";
  /** 1-15, or 0 for none. Senders count by packet or by frame, so it cannot tell a repeat. */
  readonly sequence: number;
  /** Only `DDP.type.rgbw` can be relied on: senders use the others for any pixels. */
  readonly type: number;
  readonly offset: number;
  /** Whether the frame is complete. A push may carry no data. */
  readonly push: boolean;
  /** A view of the datagram. */
  readonly data: Uint8Array;
}

/** What a device says of itself. */
export interface DdpStatus {
  readonly manufacturer: string;
  readonly model: string;
  readonly version: string;
}

export type DdpPacket =
  DdpData | { readonly kind: "query" } | ({ readonly kind: "status" } & DdpStatus) | OtherPacket | BadPacket;

const { at, flag } = DDP;

export function readDdp(bytes: Uint8Array): DdpPacket {
  if (bytes.length < at.data) return SHORT;
  const flags = bytes[at.flags];
  const destination = bytes[at.destination];
  if ((flags & DDP.versionMask) !== flag.version) return MALFORMED;
  // A query's length is what it asks for, not what it carries.
  if (flags & flag.query) return destination === DDP.destination.status ? { kind: "query" } : OTHER;

  const start = at.data + (flags & flag.timecode ? DDP.timecodeBytes : 0);
  const end = start + uint16At(bytes, at.length);
  if (bytes.length !== end) return bytes.length < end ? SHORT : OVERLONG;
  const data = bytes.subarray(start);
  if (flags & flag.reply) return destination === DDP.destination.status ? readStatus(data) : OTHER;
  // With the storage flag, the data is the name of something that the device has stored.
  if (flags & flag.storage) return OTHER;
  if (destination !== DDP.destination.display && destination !== DDP.destination.all) return OTHER;
  return {
    kind: "data",
    sequence: bytes[at.sequence] & 0x0f,
    type: bytes[at.type],
    offset: uint32At(bytes, at.offset),
    push: (flags & flag.push) !== 0,
    data,
  };
}

/** Asks a device who it is. */
export function ddpQuery(): Buffer {
  return statusPacket(flag.query, "");
}

export function ddpStatus({ manufacturer, model, version }: DdpStatus): Buffer {
  const status = { man: manufacturer, mod: model, ver: version };
  return statusPacket(flag.reply | flag.push, JSON.stringify({ status }));
}

function statusPacket(flags: number, json: string): Buffer {
  const packet = Buffer.concat([Buffer.alloc(at.data), Buffer.from(json)]);
  packet[at.flags] = flag.version | flags;
  packet[at.destination] = DDP.destination.status;
  packet.writeUInt16BE(packet.length - at.data, at.length);
  return packet;
}

function readStatus(data: Uint8Array): DdpPacket {
  let json: unknown;
  try {
    json = JSON.parse(new TextDecoder().decode(data).split("\0", 1)[0]);
  } catch {
    return MALFORMED;
  }
  if (!isRecord(json) || !isRecord(json.status)) return MALFORMED;
  const text = (value: unknown) => (typeof value === "string" ? value : "");
  const { man, mod, ver } = json.status;
  return { kind: "status", manufacturer: text(man), model: text(mod), version: text(ver) };
}
