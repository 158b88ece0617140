import type { Line } from "../../../engine/line";
import type { ByteLink, Connector } from "../../../transport/link";
import { serialTimeMs } from "../../../transport/memory";
import { CALLS, type CallName } from "../calls";
import { writeMs } from "../timing";
import { LightBlock } from "./block";
import { wireBytes } from "./framing";
import { type Capabilities, HEADER_BYTES, Op, STALL_MS, Status } from "./protocol";
import { type Reply, statusError } from "./replies";
import { Session } from "./session";
import { TimeoutUnit } from "./timeout-unit";

export interface Timing {
  /** How long the call keeps the LED line busy. */
  readonly lineMs: number;
  /** How long it may take at worst, if that is more than twice as long. */
  readonly longestMs?: number;
}

/** On a slow link, a request is kept this short so that a newer colour never waits long behind it. */
const LONGEST_TRANSMISSION_MS = 12;
const LEAST_ARGUMENT_BYTES = 60;
/** One on the LED line, one arriving, and one to cover the delay of the first one's reply. */
const REQUESTS_IN_WINDOW = 3;
const JITTER_MS = 2;
/** What NXP's demo configures, so a value that the driver takes. */
const DEMO_TIMEOUT = 3000;

/** A connected bridge, as `digLED_*` calls. */
export class Bridge {
  /** The most bytes of arguments to put in one request. */
  readonly argumentBytes: number;
  readonly timeoutUnit = new TimeoutUnit();
  private readonly leadMs: number;
  private readonly lightBlock: LightBlock;
  /** By `op`. */
  private readonly implemented: readonly boolean[];

  private constructor(private readonly session: Session) {
    const { capabilities, baud } = session;
    const share = Math.floor(capabilities.bufferBytes / REQUESTS_IN_WINDOW);
    const bodyBytes = Math.min(
      capabilities.maxRequestBytes,
      share - (wireBytes(share) - share),
      Math.floor(LONGEST_TRANSMISSION_MS / serialTimeMs(1, baud)),
    );
    this.argumentBytes = Math.max(LEAST_ARGUMENT_BYTES, bodyBytes - HEADER_BYTES);
    this.lightBlock = new LightBlock(this.argumentBytes);
    this.implemented = Array.from(
      { length: 64 },
      (_, op) => ((capabilities.operations >> BigInt(op)) & 1n) === 1n,
    );
    // Enough work must be queued to last until the next reply, and until the block sent on it has arrived.
    const transmitMs = serialTimeMs(wireBytes(HEADER_BYTES + this.argumentBytes), baud);
    this.leadMs = Math.max(transmitMs, (this.argumentBytes / 3) * writeMs(true)) + transmitMs + JITTER_MS;
  }

  static async open(line: Line, connector: Connector<ByteLink>, baud: number): Promise<Bridge> {
    return new Bridge(await Session.open(line, connector, baud));
  }

  get capabilities(): Capabilities {
    return this.session.capabilities;
  }

  /** Whether a call never ended. The bridge then makes no other until `initInterface`. */
  get stalled(): boolean {
    return this.session.stalled;
  }

  /** Whether the evaluation driver's quota is used up. That is a licence limit, so nothing is done to get round it. */
  get exhausted(): boolean {
    return this.session.exhausted;
  }

  get line(): Line {
    return this.session.line;
  }

  /** The one block of light, emptied: call it after `room`. An idle line starts with a short one, which arrives sooner. */
  nextLightBlock(): LightBlock {
    const { argumentBytes, lightBlock, session } = this;
    return lightBlock.restart(
      session.isIdle ? Math.max(LEAST_ARGUMENT_BYTES, Math.floor(argumentBytes / 3)) : argumentBytes,
    );
  }

  /**
   * Starts the driver, unless it still runs from an earlier connection. A second start may be refused, or make the
   * driver refuse the next reset, which costs every chain 1.45 s. Set_Timeout tells, and touches no LED.
   */
  async start(): Promise<void> {
    const asked =
      this.offers("setTimeout") && this.setTimeout(0, DEMO_TIMEOUT, { lineMs: 0, longestMs: STALL_MS });
    const status = asked ? (await asked).status : Status.notReady;
    if (status === Status.ok) this.session.driverStarted = true;
    else await this.initInterface({ mayRefuse: status === Status.driverError });
  }

  async initInterface({ mayRefuse = false } = {}): Promise<void> {
    this.session.driverStarted = true;
    if (this.exhausted) return;
    this.session.stalled = false;
    const { status } = await this.call("initInterface", 0, []);
    if (mayRefuse && status === Status.driverError) return;
    if (status !== Status.ok && status !== Status.evaluationOver) throw statusError(status);
  }

  setTimeout(strip: number, duration: number, timing?: Timing): Promise<Reply> {
    return this.call("setTimeout", strip, [duration & 0xffff, duration >>> 16], timing);
  }

  /** Whether the bridge's firmware has this call. */
  offers(name: CallName): boolean {
    return this.implemented[CALLS[name].op];
  }

  /** Waits until a full block would be sent at once. */
  room(): Promise<void> {
    return this.session.room(this.argumentBytes, this.leadMs);
  }

  /** How long the words of this many devices take to reach the host. */
  uploadMs(devices: number): number {
    return serialTimeMs(2.25 * devices, this.session.baud);
  }

  call(
    name: CallName,
    strip: number,
    numbers: readonly number[],
    timing: Timing = { lineMs: 0 },
  ): Promise<Reply> {
    const args = Buffer.allocUnsafe(2 * numbers.length);
    numbers.forEach((number, i) => args.writeUInt16LE(number, 2 * i));
    return this.send(CALLS[name].op, strip, args, timing);
  }

  /** Rejects unless all of it was sent. */
  block(strip: number, records: Uint8Array, timing: Timing): Promise<Reply> {
    return this.send(Op.block, strip, records, timing);
  }

  private send(
    op: number,
    strip: number,
    args: Uint8Array,
    { lineMs, longestMs = 0 }: Timing,
  ): Promise<Reply> {
    if (!this.implemented[op]) return Promise.reject(statusError(Status.unknownOp));
    if (this.stalled) return Promise.reject(statusError(Status.stalled));
    return this.session.request({
      op,
      strip,
      args,
      lineMs,
      longestMs: Math.max(longestMs, 2 * lineMs),
      mustSucceed: op === Op.block,
    });
  }
}
