/** The constants of the bridge protocol, as docs/internals/bridge-protocol.md specifies them. */

export const PROTOCOL_VERSION = 1;
export const HEADER_BYTES = 4;
export const REPLY_FLAG = 0x80;
export const MAX_REPLY_BYTES = 250;
/** A bridge gives a driver call this long to end. */
export const STALL_MS = 2000;

/** Operations that are not a row of `CALLS`. */
export const Op = { hello: 0x01, block: 0x06 } as const;

export const BlockKind = { rgb: 1, dim: 2 } as const;

export const Status = {
  ok: 0,
  more: 1,
  badRequest: 2,
  unknownOp: 3,
  badVersion: 4,
  noSession: 5,
  outOfSequence: 6,
  badStrip: 7,
  notReady: 8,
  tooLong: 9,
  driverError: 10,
  stalled: 11,
  timeout: 12,
  crc: 13,
  chainLength: 14,
  evaluationOver: 15,
} as const;

/** What a bridge says of itself in reply to `hello`. */
export interface Capabilities {
  readonly version: number;
  readonly strips: number;
  readonly bufferBytes: number;
  readonly maxRequestBytes: number;
  readonly maxChain: number;
  /** Bit n is set when operation n is implemented. */
  readonly operations: bigint;
  readonly name: string;
}
