/** A simulated bridge, as docs/internals/bridge-protocol.md specifies it, at the pace of its UART and LED lines. */
import type { Cancel, Clock } from "../../../core/clock";
import type { ByteDevice } from "../../../transport/link";
import { serialTimeMs } from "../../../transport/memory";
import { CRC_BYTES } from "../bridge/framing";
import { type Capabilities, HEADER_BYTES, Op, PROTOCOL_VERSION, STALL_MS, Status } from "../bridge/protocol";
import { CALLS, MAX_DEVICES } from "../calls";
import type { SimulatedChain } from "./chain";
import { SimulatedDriver } from "./driver";
import { Receiver } from "./receiver";
import { encodeCapabilities, encodeReplies, type Outcome } from "./replies";
import { decodeRequest, OPERATIONS, type SingleCall, type Writes } from "./requests";
import { type DriverTraits, HARSH_DRIVER } from "./traits";

export interface BridgeOptions {
  readonly clock: Clock;
  readonly chains?: (SimulatedChain | undefined)[];
  readonly strips?: number;
  readonly baud?: number;
  readonly maxChain?: number;
  readonly bufferBytes?: number;
  readonly maxRequestBytes?: number;
  /** LED commands until the driver answers `evaluationOver`. Unlimited by default. */
  readonly evaluationQuota?: number;
  /** Where the driver differs from `HARSH_DRIVER`. */
  readonly driver?: Partial<DriverTraits>;
}

/** The request being run. */
interface Running {
  readonly frames: readonly Buffer[];
  readonly apply: Outcome["apply"];
  readonly heldBytes: number;
  /** When the last byte of its final reply reaches the host. */
  readonly repliedMs: number;
}

/** The CRC, two delimiters and the first COBS code. */
const LEAST_FRAMING_BYTES = CRC_BYTES + 3;

/**
 * Every time here is worked out from the one before it, never from when a timer fired.
 * So a late timer delays a reply, but not the requests that wait behind it.
 */
export class SimulatedBridge implements ByteDevice {
  onReply?: (bytes: Uint8Array) => void;
  /** By strip number, and may be filled at any time. A strip without a chain is as one cut at 0. */
  readonly chains: (SimulatedChain | undefined)[];
  readonly capabilities: Capabilities;

  private readonly clock: Clock;
  private readonly byteMs: number;
  private readonly evaluationQuota: number;
  private readonly traits: DriverTraits;
  private readonly receiver: Receiver;
  private driver: SimulatedDriver;
  /** Undefined outside a session. */
  private nextSeq: number | undefined;
  private running: Running | undefined;
  private cancelTimer: Cancel | undefined;
  /** The next request may start as soon as the UART has taken the last final reply. */
  private freeMs = -Infinity;
  private uartFreeMs = -Infinity;
  /** When the driver ends a call that was reported as stalled. */
  private lateCallbackMs = -Infinity;

  constructor(options: BridgeOptions) {
    const { strips = 8, maxChain = MAX_DEVICES, bufferBytes = 2048, maxRequestBytes = 672 } = options;
    this.clock = options.clock;
    this.chains = options.chains ?? [];
    this.byteMs = serialTimeMs(1, options.baud ?? 1_000_000);
    this.evaluationQuota = options.evaluationQuota ?? Infinity;
    this.receiver = new Receiver(this.byteMs, bufferBytes, maxRequestBytes);
    this.traits = { ...HARSH_DRIVER, ...options.driver };
    this.driver = new SimulatedDriver(this.evaluationQuota, this.traits);
    this.capabilities = {
      version: PROTOCOL_VERSION,
      strips,
      bufferBytes,
      maxRequestBytes,
      maxChain,
      operations: OPERATIONS.reduce((mask, op) => mask | (1n << BigInt(op)), 0n),
      name: "ledbus simulator",
    };
  }

  /** Bytes lost because the host overran the flow-control window. */
  get overflowedBytes(): number {
    return this.receiver.overflowedBytes;
  }

  /** The most bytes held at once, those of the running request included. */
  get peakBufferedBytes(): number {
    return this.receiver.peakBufferedBytes;
  }

  receive(bytes: Uint8Array): void {
    this.receiver.send(bytes, this.clock.now());
    if (this.running) return;
    this.startNext();
    this.arm();
  }

  /** Restarts the microcontroller. The chains keep their power, and so their light and addresses. */
  reboot(): void {
    this.stop();
    this.nextSeq = undefined;
    this.driver = new SimulatedDriver(this.evaluationQuota, this.traits);
  }

  /** Drops every unanswered request, which leaves no timer. */
  stop(): void {
    this.cancelTimer?.();
    this.cancelTimer = this.running = undefined;
    this.freeMs = this.uartFreeMs = this.lateCallbackMs = -Infinity;
    this.receiver.clear();
  }

  private arm(): void {
    if (!this.running || this.cancelTimer) return;
    this.cancelTimer = this.clock.at(this.running.repliedMs, () => {
      this.cancelTimer = undefined;
      const nowMs = this.clock.now();
      while (this.running && this.running.repliedMs <= nowMs) this.finish(this.running);
      this.arm();
    });
  }

  private startNext(): void {
    this.running = undefined;
    const request = this.receiver.nextRequest();
    if (!request) return;
    const startMs = Math.max(request.atMs, this.freeMs);
    const outcome = this.execute(request.body, startMs);
    const frames = encodeReplies(request.body, outcome);
    for (const frame of frames) {
      this.freeMs = Math.max(this.uartFreeMs, startMs + (outcome.lineMs ?? 0));
      this.uartFreeMs = this.freeMs + frame.length * this.byteMs;
    }
    const heldBytes = request.body.length + LEAST_FRAMING_BYTES;
    this.running = { frames, apply: outcome.apply, heldBytes, repliedMs: this.uartFreeMs };
  }

  private finish(running: Running): void {
    this.receiver.bufferUntil(this.freeMs, running.heldBytes);
    running.apply?.();
    // A listener may stop or reboot the bridge.
    for (const frame of running.frames) if (this.running === running) this.onReply?.(frame);
    if (this.running === running) this.startNext();
  }

  /** Makes the protocol's checks in their order, and hands what passes to the driver. */
  private execute(body: Buffer, startMs: number): Outcome {
    const seq = body.readUInt16LE(0);
    const [, , op, strip] = body;
    const args = body.subarray(HEADER_BYTES);
    if (op === Op.hello) return this.hello(seq, args);
    if (this.nextSeq === undefined) return { status: Status.noSession };
    if (seq !== this.nextSeq) return { status: Status.outOfSequence };
    this.accept(seq);
    if (!OPERATIONS.includes(op)) return { status: Status.unknownOp };
    const { strips, maxChain } = this.capabilities;
    if (strip >= strips && op !== CALLS.initInterface.op) return { status: Status.badStrip };
    const call = decodeRequest(op, args);
    if (!call) return { status: Status.badRequest };
    if ((call.kind === "init" || call.kind === "read") && call.args[call.args.length - 1] > maxChain) {
      return { status: Status.tooLong };
    }
    if (op === CALLS.initInterface.op) this.lateCallbackMs = -Infinity;
    return this.callDriver(call, strip, startMs);
  }

  private callDriver(call: Writes | SingleCall, strip: number, startMs: number): Outcome {
    const waitMs = Math.max(0, this.lateCallbackMs - startMs);
    if (waitMs >= STALL_MS) return { status: Status.stalled, lineMs: STALL_MS };
    const outcome = this.driver.run(call, strip, this.chains[strip], startMs + waitMs);
    const callMs = outcome.lineMs ?? 0;
    if (callMs <= STALL_MS) return { ...outcome, lineMs: waitMs + callMs };
    this.lateCallbackMs = startMs + waitMs + callMs;
    return { status: Status.stalled, lineMs: waitMs + STALL_MS };
  }

  private hello(seq: number, args: Buffer): Outcome {
    if (args.length < 2) return { status: Status.badRequest };
    const data = encodeCapabilities(this.capabilities);
    if (args.readUInt16LE(0) < PROTOCOL_VERSION) return { status: Status.badVersion, data };
    this.accept(seq);
    return { status: Status.ok, data };
  }

  private accept(seq: number): void {
    this.nextSeq = (seq + 1) & 0xffff;
  }
}
