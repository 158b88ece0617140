/** Reads the arguments of bridge requests, as the table of calls and the block format lay them out. */
import type { Range } from "../../../core/values";
import { BlockKind, Op } from "../bridge/protocol";
import { type Call, CALLS, type CallName } from "../calls";
import type { WriteName } from "./device";

/** `args` is valid only during the call. */
export type WriteVisitor = (name: WriteName, args: readonly number[]) => void;

export interface Writes {
  readonly kind: "write";
  readonly count: number;
  forEach(visit: WriteVisitor): void;
}

export interface SingleCall {
  readonly kind: Exclude<Call["kind"], "write">;
  readonly name: CallName;
  readonly args: readonly number[];
}

const CALLS_BY_OP = new Map(
  Object.entries<Call>(CALLS).map(([name, { op, kind, args }]) => [
    op,
    { name: name as CallName, kind, ranges: Object.values(args) },
  ]),
);

export const OPERATIONS: readonly number[] = [...Object.values(Op), ...CALLS_BY_OP.keys()];

const RECORD_HEADER_BYTES = 3;
const LAST_ADDRESS = 0xfff;
const HIGHEST_DIM_BYTE = 0x3f;

/** Undefined if the length is wrong or an argument is out of range. */
export function decodeRequest(op: number, bytes: Buffer): Writes | SingleCall | undefined {
  const call = CALLS_BY_OP.get(op);
  if (!call) return op === Op.block ? checkWrites((visit) => walkBlock(bytes, visit)) : undefined;
  const { name, kind, ranges } = call;
  if (kind === "write") return checkWrites((visit) => walkRepeats(name as WriteName, ranges, bytes, visit));
  const args: number[] = [];
  return bytes.length === 2 * ranges.length && readArgs(ranges, bytes, 0, args)
    ? { kind, name, args }
    : undefined;
}

/** Walks the writes once without running them, so that a bad one stops them all. */
function checkWrites(walk: (visit: WriteVisitor) => boolean): Writes | undefined {
  let count = 0;
  return walk(() => count++) && count > 0 ? { kind: "write", count, forEach: walk } : undefined;
}

function readArgs(ranges: readonly Range[], bytes: Buffer, offset: number, args: number[]): boolean {
  for (let i = 0; i < ranges.length; i++) {
    args[i] = bytes.readUInt16LE(offset + 2 * i);
    if (args[i] < ranges[i].min || args[i] > ranges[i].max) return false;
  }
  return true;
}

function walkRepeats(name: WriteName, ranges: readonly Range[], bytes: Buffer, visit: WriteVisitor): boolean {
  const size = 2 * ranges.length;
  if (bytes.length % size !== 0) return false;
  const args: number[] = [];
  for (let offset = 0; offset < bytes.length; offset += size) {
    if (!readArgs(ranges, bytes, offset, args)) return false;
    visit(name, args);
  }
  return true;
}

function walkBlock(bytes: Buffer, visit: WriteVisitor): boolean {
  const args = [0, 0, 0, 0];
  for (let offset = 0; offset < bytes.length;) {
    if (offset + RECORD_HEADER_BYTES > bytes.length) return false;
    const head = bytes.readUInt16LE(offset);
    const count = bytes[offset + 2];
    const first = head & LAST_ADDRESS;
    const isRgb = head >> 12 === BlockKind.rgb;
    const size = isRgb ? 3 : 1;
    offset += RECORD_HEADER_BYTES;
    if (!isRgb && head >> 12 !== BlockKind.dim) return false;
    if (count === 0 || first + count - 1 > LAST_ADDRESS || offset + count * size > bytes.length) return false;
    for (let address = first; address < first + count; address++, offset += size) {
      if (!isRgb && bytes[offset] > HIGHEST_DIM_BYTE) return false;
      for (let channel = 0; channel < 3; channel++) {
        args[channel] = isRgb ? bytes[offset + channel] : (bytes[offset] >> (2 * channel)) & 3;
      }
      args[3] = address;
      visit(isRgb ? "setRgb" : "setDim", args);
    }
  }
  return true;
}
