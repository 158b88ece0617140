import { type Cancel, timeOutAt } from "../../../core/clock";
import { LedbusError } from "../../../core/errors";
import type { Line } from "../../../engine/line";
import { backlogLimit } from "../../../transport/lifecycle";
import type { ByteLink, Connector } from "../../../transport/link";
import { serialTimeMs } from "../../../transport/memory";
import { encodeFrame, FrameParser, wireBytes } from "./framing";
import {
  type Capabilities,
  HEADER_BYTES,
  MAX_REPLY_BYTES,
  Op,
  PROTOCOL_VERSION,
  REPLY_FLAG,
  Status,
} from "./protocol";
import { collectWords, parseCapabilities, type Reply } from "./replies";

export interface Request {
  readonly op: number;
  readonly strip: number;
  readonly args: Uint8Array;
  /** How long it keeps the LED line busy. */
  readonly lineMs: number;
  /** How long it may take on the bridge at worst. */
  readonly longestMs: number;
}

interface Pending extends Request {
  readonly words: Map<number, number>;
  /** -1 until it is sent. */
  seq: number;
  resolve(reply: Reply): void;
  reject(error: LedbusError): void;
}

/** Allowed on top of a request's own time, for USB, the network and a busy host. */
const REPLY_MARGIN_MS = 500;
/** A bridge may be booting, or finishing a long read for an earlier session. */
const HELLO_WAITS_MS = [250, 500, 1000, 1250];

/** The host's side of the bridge protocol on one connection: sequence numbers, flow control and recovery from loss. */
export class Session {
  capabilities!: Capabilities;
  /** Whether a driver call never ended. The bridge says so only after its request has timed out here. */
  stalled = false;
  /** Once this is set, `notReady` means that the bridge has restarted. */
  driverStarted = false;
  private link!: ByteLink;
  private readonly parser = new FrameParser(MAX_REPLY_BYTES);
  private waiting: Pending[] = [];
  private inFlight: Pending[] = [];
  /** The most bytes in flight. A larger buffer is not filled, or the port would count as stalled. */
  private windowBytes = 0;
  private seq: number;
  /** Set while a hello is unanswered, when nothing else may be sent. */
  private greeting?: { seq: number; resolve(reply: Reply): void };
  private serialFreeAtMs = -Infinity;
  /** When the oldest request must have its reply. */
  private dueAtMs = Infinity;
  private timer?: { atMs: number; cancel: Cancel };
  private onProgress?: () => void;

  private constructor(
    readonly line: Line,
    readonly baud: number,
  ) {
    // Not from 0, so that a reply left over from the last connection matches nothing.
    this.seq = Math.floor(line.clock.now() * 31) & 0xffff;
    line.onFailure((failure) => this.failAll(failure));
  }

  static async open(line: Line, connector: Connector<ByteLink>, baud: number): Promise<Session> {
    const session = new Session(line, baud);
    session.link = await line.open(connector, (bytes) => session.receive(bytes));
    await session.greet();
    return session;
  }

  get isIdle(): boolean {
    return this.inFlight.length === 0;
  }

  /** Resolves with the final reply, whatever its status. A request that was lost rejects, and is not repeated. */
  request({ op, strip, args, lineMs, longestMs }: Request): Promise<Reply> {
    return new Promise((resolve, reject) => {
      this.line.check();
      // Not a spread: Node 20 gives each such object a new hidden class, which only a full collection frees.
      this.waiting.push({ op, strip, args, lineMs, longestMs, words: new Map(), seq: -1, resolve, reject });
      this.pump();
    });
  }

  /**
   * Waits until a request with this many bytes of arguments would be sent at once, and no more than `leadMs` of work
   * is ahead of it. Replies wake it, so a long frame needs no timers.
   */
  async room(argumentBytes: number, leadMs: number): Promise<void> {
    const { line } = this;
    const farAhead = () => this.inFlight.length > 1 && line.freeAtMs - line.clock.now() > leadMs;
    while (this.waiting.length > 0 || !this.fits(argumentBytes) || farAhead()) {
      line.check();
      await new Promise<void>((resolve) => (this.onProgress = resolve));
    }
  }

  private fits(argumentBytes: number): boolean {
    const size = (bytes: number) => wireBytes(HEADER_BYTES + bytes);
    const used = this.inFlight.reduce((sum, { args }) => sum + size(args.length), 0);
    return !this.greeting && used + size(argumentBytes) <= this.windowBytes;
  }

  private pump(): void {
    while (this.waiting.length > 0 && this.fits(this.waiting[0].args.length)) {
      const request = this.waiting.shift() as Pending;
      const frame = this.frame(request.op, request.strip, request.args);
      request.seq = this.seq;
      this.line.book(request.lineMs, this.serialFreeAtMs);
      if (this.inFlight.push(request) === 1) this.watchOldest();
      this.link.write(frame);
    }
    this.onProgress?.();
  }

  /** Takes the next sequence number and the next turn on the serial line. Write it last: a link may answer at once. */
  private frame(op: number, strip: number, args: Uint8Array): Buffer {
    const seq = (this.seq = (this.seq + 1) & 0xffff);
    const frame = encodeFrame(Buffer.concat([Uint8Array.of(seq, seq >> 8, op, strip), args]));
    this.serialFreeAtMs =
      Math.max(this.serialFreeAtMs, this.line.clock.now()) + serialTimeMs(frame.length, this.baud);
    return frame;
  }

  private receive(bytes: Uint8Array): void {
    for (const body of this.parser.push(bytes)) {
      if (body.length < HEADER_BYTES || !(body[2] & REPLY_FLAG)) continue;
      this.accept(body.readUInt16LE(0), body[2] & ~REPLY_FLAG, body[3], body.subarray(HEADER_BYTES));
    }
  }

  private accept(seq: number, op: number, status: number, data: Buffer): void {
    if (op === Op.hello && seq === this.greeting?.seq)
      return this.greeting.resolve({ status, data, words: new Map() });

    if (status === Status.stalled) this.stalled = true;
    const place = this.inFlight.findIndex((request) => request.seq === seq && request.op === op);
    if (place < 0) return;
    if (status === Status.noSession || (status === Status.notReady && this.driverStarted)) {
      return this.line.fail(new LedbusError("OFFLINE", "the bridge restarted"));
    }
    if (place > 0 || status === Status.outOfSequence) {
      return this.resynchronise(
        new LedbusError("CRC", "a frame between host and bridge was lost: check the cable and the baud rate"),
      );
    }

    const [request] = this.inFlight;
    if (status === Status.more) return collectWords(data, request.words);
    this.inFlight.shift();
    this.watchOldest();
    request.resolve({ status, data, words: request.words });
    this.pump();
  }

  /** Runs for every reply, so a timer that is early enough is left as it is, and looks again when it fires. */
  private watchOldest(): void {
    const oldest = this.inFlight.at(0);
    const startMs = Math.max(this.line.clock.now(), this.serialFreeAtMs);
    this.dueAtMs = oldest ? startMs + oldest.longestMs + REPLY_MARGIN_MS : Infinity;
    if (!oldest || this.dueAtMs < (this.timer?.atMs ?? Infinity)) this.setTimer();
  }

  private setTimer(): void {
    const { dueAtMs: atMs } = this;
    const expire = () => {
      if (this.dueAtMs > atMs) this.setTimer();
      else this.resynchronise(new LedbusError("TIMEOUT", "the bridge did not answer in time"));
    };
    this.timer?.cancel();
    this.timer = atMs < Infinity ? { atMs, cancel: timeOutAt(this.line.clock, atMs, expire) } : undefined;
  }

  /** Waiting requests fail too, because they may depend on the one that was lost. */
  private resynchronise(cause: LedbusError): void {
    this.failAll(cause);
    this.greet().catch((error: LedbusError) => this.line.fail(error));
  }

  private failAll(error: LedbusError): void {
    for (const request of [...this.inFlight, ...this.waiting]) request.reject(error);
    this.inFlight = [];
    this.waiting = [];
    this.watchOldest();
    this.onProgress?.();
  }

  private async greet(): Promise<void> {
    const { line } = this;
    for (const waitMs of HELLO_WAITS_MS) {
      const reply = await line.wait<Reply | undefined>((resolve) => {
        const hello = this.frame(Op.hello, 0, Uint8Array.of(PROTOCOL_VERSION, 0));
        this.greeting = { seq: this.seq, resolve };
        this.link.write(hello);
        return line.clock.at(this.serialFreeAtMs + waitMs, () => resolve(undefined));
      });
      if (!reply) continue;
      this.capabilities = parseCapabilities(reply);
      this.windowBytes = Math.min(this.capabilities.bufferBytes, backlogLimit(this.baud));
      this.greeting = undefined;
      return this.pump();
    }
    throw new LedbusError(
      "OFFLINE",
      `no ledbus bridge answers at ${this.baud} baud: check its firmware, cable and baud rate`,
    );
  }
}
