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
import { collectWords, parseCapabilities, type Reply, statusError } from "./replies";

export interface Request {
  readonly op: number;
  readonly strip: number;
  /** The caller may use these bytes again once they are sent, as they are when `room` next resolves. */
  readonly args: Uint8Array;
  /** How long it keeps the LED line busy. */
  readonly lineMs: number;
  /** How long it may take on the bridge at worst. */
  readonly longestMs: number;
  /** Whether any status but `ok` rejects. */
  readonly mustSucceed: boolean;
}

interface Pending {
  readonly request: Request;
  /** -1 until it is sent. */
  seq: number;
  /** From the replies before the final one. */
  words?: Map<number, number>;
  resolve(reply: Reply): void;
  reject(error: LedbusError): void;
}

/** Allowed on top of a request's own time, for USB, the network and a busy host. */
const REPLY_MARGIN_MS = 500;
/** A bridge may be booting, or finishing a long read for an earlier session. */
const HELLO_WAITS_MS = [250, 500, 1000, 1250];

const NO_DATA = Buffer.alloc(0);
const NO_WORDS: Reply["words"] = new Map();

const wireBytesOf = (argumentBytes: number) => wireBytes(HEADER_BYTES + argumentBytes);

/** The host's side of the bridge protocol on one connection: sequence numbers, flow control and recovery from loss. */
export class Session {
  capabilities!: Capabilities;
  /** Whether a driver call never ended. The bridge says so only after its request has timed out here. */
  stalled = false;
  /** Whether the evaluation driver's quota is used up. */
  exhausted = false;
  /** Once this is set, `notReady` means that the bridge has restarted. */
  driverStarted = false;
  private link!: ByteLink;
  private readonly parser = new FrameParser(MAX_REPLY_BYTES);
  /** Where each request is put together. */
  private body = Buffer.alloc(0);
  private waiting: Pending[] = [];
  private inFlight: Pending[] = [];
  /** The most bytes in flight. A larger buffer is not filled, or the port would count as stalled. */
  private windowBytes = 0;
  private bytesInFlight = 0;
  private seq: number;
  /** Set while a hello is unanswered, when nothing else may be sent. */
  private greeting?: { seq: number; resolve(reply: Reply): void };
  private serialFreeAtMs = -Infinity;
  /** When the oldest request must have its reply. */
  private dueAtMs = Infinity;
  private timer?: { atMs: number; cancel: Cancel };
  private roomWanted?: { argumentBytes: number; leadMs: number; resolve(): void };

  private constructor(
    readonly line: Line,
    readonly baud: number,
  ) {
    // Not from 0, so that a reply left over from the last connection matches nothing.
    this.seq = Math.floor(line.clock.now() * 31) & 0xffff;
    line.onFailure((failure) => {
      this.failAll(failure);
      this.offerRoom();
    });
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

  /** Resolves with the final reply. A request that was lost rejects, and is not repeated. */
  request(request: Request): Promise<Reply> {
    return new Promise((resolve, reject) => {
      this.line.check();
      const pending = { request, seq: -1, resolve, reject };
      if (this.hasRoomFor(request.args.length)) this.send(pending);
      else this.waiting.push(pending);
    });
  }

  /**
   * Waits until a request with this many bytes of arguments would be sent at once, and no more than `leadMs` of work
   * is ahead of it, or until the line fails. Replies wake it, so a long frame needs no timers.
   */
  room(argumentBytes: number, leadMs: number): Promise<void> {
    return new Promise((resolve) => {
      this.roomWanted = { argumentBytes, leadMs, resolve };
      this.offerRoom();
    });
  }

  private offerRoom(): void {
    const { line, roomWanted } = this;
    if (!roomWanted) return;
    const isFarAhead = this.inFlight.length > 1 && line.freeAtMs - line.clock.now() > roomWanted.leadMs;
    if (!line.failure && (isFarAhead || !this.hasRoomFor(roomWanted.argumentBytes))) return;
    this.roomWanted = undefined;
    roomWanted.resolve();
  }

  private hasRoomFor(argumentBytes: number): boolean {
    return this.waiting.length === 0 && this.fits(argumentBytes);
  }

  private fits(argumentBytes: number): boolean {
    return !this.greeting && this.bytesInFlight + wireBytesOf(argumentBytes) <= this.windowBytes;
  }

  private pump(): void {
    while (this.waiting.length > 0 && this.fits(this.waiting[0].request.args.length))
      this.send(this.waiting.shift() as Pending);
    this.offerRoom();
  }

  private send(pending: Pending): void {
    const { op, strip, args, lineMs } = pending.request;
    const frame = this.frame(op, strip, args);
    pending.seq = this.seq;
    this.line.book(lineMs, this.serialFreeAtMs);
    this.bytesInFlight += wireBytesOf(args.length);
    if (this.inFlight.push(pending) === 1) this.watchOldest();
    this.link.write(frame);
  }

  /** Takes the next sequence number and the next turn on the serial line. Write it last: a link may answer at once. */
  private frame(op: number, strip: number, args: Uint8Array): Buffer {
    const size = HEADER_BYTES + args.length;
    if (size > this.body.length) this.body = Buffer.alloc(size);
    const { body } = this;
    this.seq = (this.seq + 1) & 0xffff;
    body[0] = this.seq;
    body[1] = this.seq >> 8;
    body[2] = op;
    body[3] = strip;
    body.set(args, HEADER_BYTES);
    const frame = encodeFrame(body, size);
    this.serialFreeAtMs =
      Math.max(this.serialFreeAtMs, this.line.clock.now()) + serialTimeMs(frame.length, this.baud);
    return frame;
  }

  /** Nothing is sent until all these bytes are read, as a link that answers at once would overtake the rest. */
  private receive(bytes: Uint8Array): void {
    this.parser.read(bytes, this.onBody);
    this.pump();
  }

  private readonly onBody = (body: Buffer, size: number): void => {
    if (size < HEADER_BYTES || !(body[2] & REPLY_FLAG)) return;
    const data = size === HEADER_BYTES ? NO_DATA : Buffer.from(body.subarray(HEADER_BYTES, size));
    this.accept(body[0] | (body[1] << 8), body[2] & ~REPLY_FLAG, body[3], data);
  };

  private accept(seq: number, op: number, status: number, data: Buffer): void {
    if (op === Op.hello && seq === this.greeting?.seq)
      return this.greeting.resolve({ status, data, words: NO_WORDS });

    if (status === Status.stalled) this.stalled = true;
    const place = this.inFlight.findIndex((pending) => pending.seq === seq && pending.request.op === op);
    if (place < 0) return;
    if (status === Status.noSession || (status === Status.notReady && this.driverStarted)) {
      return this.line.fail(new LedbusError("OFFLINE", "the bridge restarted"));
    }
    if (place > 0 || status === Status.outOfSequence) {
      return this.resynchronise(
        new LedbusError("CRC", "a frame between host and bridge was lost: check the cable and the baud rate"),
      );
    }

    const oldest = this.inFlight[0];
    if (status === Status.more) return collectWords(data, (oldest.words ??= new Map<number, number>()));
    if (status === Status.evaluationOver) this.exhausted = true;
    this.inFlight.shift();
    this.bytesInFlight -= wireBytesOf(oldest.request.args.length);
    this.watchOldest();
    if (oldest.request.mustSucceed && status !== Status.ok) oldest.reject(statusError(status));
    else oldest.resolve({ status, data, words: oldest.words ?? NO_WORDS });
  }

  /** Runs for every reply, so a timer that is early enough is left as it is, and looks again when it fires. */
  private watchOldest(): void {
    const oldest = this.inFlight.at(0);
    const startMs = Math.max(this.line.clock.now(), this.serialFreeAtMs);
    this.dueAtMs = oldest ? startMs + oldest.request.longestMs + REPLY_MARGIN_MS : Infinity;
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
    for (const pending of [...this.inFlight, ...this.waiting]) pending.reject(error);
    this.bytesInFlight = 0;
    this.inFlight = [];
    this.waiting = [];
    this.watchOldest();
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
