/** What the host makes of a bridge's replies. */
import { type ErrorCode, LedbusError } from "../../../core/errors";
import { DeviceFault } from "../../../device/faults";
import { type Capabilities, PROTOCOL_VERSION, Status } from "./protocol";

export interface Reply {
  readonly status: number;
  readonly data: Buffer;
  /** The devices' words by address, from the parts before the final reply. */
  readonly words: ReadonlyMap<number, number>;
}

const CAPABILITY_BYTES = 16;

export function parseCapabilities({ status, data }: Reply): Capabilities {
  if (status !== Status.ok || data[0] !== PROTOCOL_VERSION) {
    const theirs = data.length > 0 ? `version ${data[0]}` : "another version";
    throw new LedbusError(
      "UNSUPPORTED",
      `the bridge speaks ${theirs} of the protocol, and ledbus speaks ${PROTOCOL_VERSION}`,
    );
  }
  if (data.length < CAPABILITY_BYTES || data.readUInt16LE(2) < 256 || data.readUInt16LE(4) < 64) {
    throw new LedbusError(
      "UNSUPPORTED",
      "the bridge's hello is too short, or offers less than the protocol's least buffer",
    );
  }
  return {
    version: data[0],
    strips: data[1],
    bufferBytes: data.readUInt16LE(2),
    maxRequestBytes: data.readUInt16LE(4),
    maxChain: data.readUInt16LE(6),
    operations: data.readBigUInt64LE(8),
    name: data.toString("latin1", CAPABILITY_BYTES).replace(/[^ -~]/g, "?"),
  };
}

/** Adds the words of one `more` reply. A part that comes twice changes nothing. */
export function collectWords(part: Buffer, words: Map<number, number>): void {
  let address = part.length >= 2 ? part.readUInt16LE(0) : 0;
  for (let at = 2; at + 1 < part.length; at += 2) {
    const entry = part.readInt16LE(at);
    address += entry >> 12;
    words.set(address, entry & 0xfff);
  }
}

const FAILURES = new Map<number, [ErrorCode, string]>([
  [Status.badRequest, ["HARDWARE", "the bridge refused the arguments"]],
  [Status.unknownOp, ["UNSUPPORTED", "the bridge's firmware lacks this call"]],
  [Status.badStrip, ["INVALID_CONFIG", "the bridge has no strip with this channel number"]],
  [
    Status.tooLong,
    [
      "UNSUPPORTED",
      "the chain is longer than the bridge's result buffer: build its firmware with a larger one",
    ],
  ],
  [Status.driverError, ["HARDWARE", "the vendor's driver on the bridge refused the call"]],
  [Status.stalled, ["HARDWARE", "the vendor's driver on the bridge did not finish the call"]],
  [Status.timeout, ["TIMEOUT", "the chain did not answer: it may be cut, or have lost power"]],
  [Status.crc, ["CRC", "an answer from the chain was damaged: check the cable and the supply"]],
  [Status.chainLength, ["CHAIN_BROKEN", "another number of devices answered than before"]],
  [
    Status.evaluationOver,
    [
      "HARDWARE",
      "the bridge's evaluation driver has used up its quota of commands: it needs a licensed driver",
    ],
  ],
]);

export function statusError(status: number): LedbusError {
  const [code, text] = FAILURES.get(status) ?? [
    "HARDWARE",
    `the bridge answered with the unknown status ${status}`,
  ];
  if (status === Status.evaluationOver) return new DeviceFault(code, { kind: "evaluation-over", text });
  return new LedbusError(code, text);
}

export function checkOk({ status }: Reply): void {
  if (status !== Status.ok) throw statusError(status);
}

/** False if the driver refused the call. Any other failure is thrown. */
export function isTaken(reply: Reply): boolean {
  if (reply.status === Status.driverError) return false;
  checkOk(reply);
  return true;
}
