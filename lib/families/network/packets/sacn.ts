/** Streaming ACN, ANSI E1.31. All numbers are big-endian. */
import {
  ascii,
  type BadPacket,
  holdsAt,
  MALFORMED,
  OTHER,
  type OtherPacket,
  OVERLONG,
  SHORT,
  textAt,
  uint16At,
  uint32At,
  UNIVERSE_CHANNELS,
} from "./common";

export const SACN = {
  port: 5568,
  universes: { min: 1, max: 63999 },
  priorities: { min: 0, max: 200 },
  usualPriority: 100,
  /** A source that is silent for this long has gone. */
  timeoutMs: 2500,
  /** Every packet begins with these bytes. */
  preamble: ascii("\x00\x10\x00\x00ASC-E1.17\0\0\0"),
  /** Each of the three layers begins with these flags, and its length up to the end of the packet in the low 12 bits. */
  lengthFlags: 0x7000,
  at: {
    rootLength: 16,
    rootVector: 18,
    cid: 22,
    framingLength: 38,
    framingVector: 40,
    name: 44,
    priority: 108,
    syncAddress: 109,
    sequence: 111,
    options: 112,
    universe: 113,
    dmpLength: 115,
    dmpHeader: 117,
    /** Counts the start code too. */
    count: 123,
    startCode: 125,
    data: 126,
  },
  /** "Set property", the type of the addresses, first address 0, and increment 1. */
  dmpHeader: Uint8Array.of(0x02, 0xa1, 0, 0, 0, 1),
  cidBytes: 16,
  nameBytes: 64,
  sync: { bytes: 49, at: { sequence: 44, address: 45 } },
  rootVector: { data: 4, extended: 8 },
  framingVector: { data: 2, sync: 1 },
  option: { preview: 0x80, terminated: 0x40, forceSync: 0x20 },
  startCode: { levels: 0, priorities: 0xdd },
} as const;

export interface SacnData {
  readonly kind: "data";
  readonly universe: number;
  readonly priority: number;
  readonly sequence: number;
  /** The universe on which sync packets say when to show this, or 0. */
  readonly syncAddress: number;
  /** For a visualiser, and not for lamps. */
  readonly preview: boolean;
  /** The source has left this universe, and the data means nothing. */
  readonly terminated: boolean;
  /** Whether data may be shown as it comes once sync packets have stopped. */
  readonly forceSync: boolean;
  readonly startCode: number;
  /** A view of the datagram, without the start code. */
  readonly data: Uint8Array;
}

export interface SacnSync {
  readonly kind: "sync";
  readonly sequence: number;
  readonly syncAddress: number;
}

export type SacnPacket = SacnData | SacnSync | OtherPacket | BadPacket;

const { at, option } = SACN;

/** The layers' own lengths are not checked: they only repeat the count, and lamps ignore them too. */
export function readSacn(bytes: Uint8Array): SacnPacket {
  if (bytes.length < SACN.sync.bytes) return SHORT;
  if (!holdsAt(bytes, 0, SACN.preamble)) return MALFORMED;
  const root = uint32At(bytes, at.rootVector);
  const framing = uint32At(bytes, at.framingVector);
  if (root === SACN.rootVector.extended) return framing === SACN.framingVector.sync ? readSync(bytes) : OTHER;
  return root === SACN.rootVector.data && framing === SACN.framingVector.data ? readData(bytes) : MALFORMED;
}

/** The identity of the source of a data or sync packet, as a view of the datagram. */
export function cidOf(bytes: Uint8Array): Uint8Array {
  return bytes.subarray(at.cid, at.cid + SACN.cidBytes);
}

/** Of a data packet. */
export function sourceNameOf(bytes: Uint8Array): string {
  return textAt(bytes, at.name, SACN.nameBytes);
}

export function multicastAddressOf(universe: number): string {
  return `239.255.${universe >> 8}.${universe & 0xff}`;
}

/** Whether a packet is a repeat, or was overtaken. One that is far behind is from a source that has started again. */
export function isOutOfSequence(sequence: number, last: number): boolean {
  const ahead = ((sequence - last) << 24) >> 24;
  return ahead <= 0 && ahead > -20;
}

function isUniverse(number: number): boolean {
  return number >= SACN.universes.min && number <= SACN.universes.max;
}

function readData(bytes: Uint8Array): SacnPacket {
  if (bytes.length < at.data) return SHORT;
  const channels = uint16At(bytes, at.count) - 1;
  // Padding up to a full universe is let through.
  if (channels > UNIVERSE_CHANNELS || bytes.length > at.data + UNIVERSE_CHANNELS) return OVERLONG;
  if (bytes.length < at.data + channels) return SHORT;
  const universe = uint16At(bytes, at.universe);
  const priority = bytes[at.priority];
  const syncAddress = uint16At(bytes, at.syncAddress);
  if (channels < 0 || !holdsAt(bytes, at.dmpHeader, SACN.dmpHeader)) return MALFORMED;
  if (!isUniverse(universe) || priority > SACN.priorities.max || syncAddress > SACN.universes.max)
    return MALFORMED;
  const options = bytes[at.options];
  return {
    kind: "data",
    universe,
    priority,
    sequence: bytes[at.sequence],
    syncAddress,
    preview: (options & option.preview) !== 0,
    terminated: (options & option.terminated) !== 0,
    forceSync: (options & option.forceSync) !== 0,
    startCode: bytes[at.startCode],
    data: bytes.subarray(at.data, at.data + channels),
  };
}

function readSync(bytes: Uint8Array): SacnPacket {
  if (bytes.length > SACN.sync.bytes) return OVERLONG;
  const syncAddress = uint16At(bytes, SACN.sync.at.address);
  if (!isUniverse(syncAddress)) return MALFORMED;
  return { kind: "sync", sequence: bytes[SACN.sync.at.sequence], syncAddress };
}
