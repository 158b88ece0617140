/** What the simulated bridge sends back. */
import { encodeFrame } from "../bridge/framing";
import { type Capabilities, HEADER_BYTES, MAX_REPLY_BYTES, REPLY_FLAG, Status } from "../bridge/protocol";

/** How a request ends. */
export interface Outcome {
  readonly status: number;
  /** How long the LED line is in use. */
  readonly lineMs?: number;
  /** A read's `address << 12 | data` words, from consecutive addresses downwards. */
  readonly words?: readonly number[];
  /** The data of the final reply. */
  readonly data?: Buffer;
  /** Runs the request's writes. They wait for the reply, so that no light shows sooner than it could. */
  readonly apply?: () => void;
}

const ENTRIES_PER_PART = (MAX_REPLY_BYTES - HEADER_BYTES) / 2 - 1;
const STEP_DOWN = 0xf000;

export function encodeNumbers(numbers: readonly number[]): Buffer {
  const bytes = Buffer.alloc(2 * numbers.length);
  numbers.forEach((number, i) => bytes.writeUInt16LE(number, 2 * i));
  return bytes;
}

export function encodeCapabilities(capabilities: Capabilities): Buffer {
  const { version, strips, bufferBytes, maxRequestBytes, maxChain, operations, name } = capabilities;
  const mask = Buffer.alloc(8);
  mask.writeBigUInt64LE(operations);
  const sizes = encodeNumbers([bufferBytes, maxRequestBytes, maxChain]);
  return Buffer.concat([Buffer.of(version, strips), sizes, mask, Buffer.from(name, "ascii")]);
}

/** The frames that answer a request, the final reply last. */
export function encodeReplies(request: Buffer, { status, words = [], data }: Outcome): Buffer[] {
  const reply = (status: number, data: Buffer = Buffer.alloc(0)) =>
    encodeFrame(Buffer.concat([Buffer.of(request[0], request[1], request[2] | REPLY_FLAG, status), data]));
  const frames = [];
  for (let first = 0; first < words.length; first += ENTRIES_PER_PART) {
    const part = words.slice(first, first + ENTRIES_PER_PART);
    const entries = part.map((word, i) => (i === 0 ? 0 : STEP_DOWN) | (word & 0xfff));
    frames.push(reply(Status.more, encodeNumbers([part[0] >> 12, ...entries])));
  }
  return [...frames, reply(status, data)];
}
