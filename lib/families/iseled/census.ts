/**
 * Counts a chain with a driver that must be told the length beforehand.
 *
 * An init that expects too many devices may time out, and after a time-out the devices must be left alone for 1.45 s.
 * So the count starts from too few. The last device answers first, and its address gives the length.
 * Assumed: an init that expects too few ends in something other than a time-out. If not, only an exact count works.
 */
import { LedbusError } from "../../core/errors";
import { Status } from "./bridge/protocol";
import { type Reply, statusError } from "./bridge/replies";
import { MAX_DEVICES } from "./calls";
import type { Chain } from "./chain";
import { initMs, longestAnswerMs } from "./timing";

export interface Circumstances {
  /** The devices that the chain should have, converters included. 0 if nobody knows. */
  readonly known: number;
  /** Whether other chains stand still while the driver waits for this one. */
  readonly shared: boolean;
  /** Whether the devices of the last count have just answered a ping. */
  readonly answering: boolean;
}

export interface Count {
  readonly found: number;
  /** The configuration words by address. */
  readonly words: ReadonlyMap<number, number>;
}

/**
 * A silent chain may be longer than it should be. Beside other chains, it is given the time for that only this often,
 * unless it answers a ping.
 */
const LONG_WAIT_EVERY_MS = 60_000;
/** How many time-outs in a row may be put down to something other than the chain. */
const EXCUSES = 2;
/** Enough to halve 4079 down to one, after two guesses. */
const MOST_INITS = 16;

export class Census {
  /** What the last attempt first expected, unless it succeeded. */
  private failedWith?: number;
  private excuses = EXCUSES;
  private answersTooFew = false;
  private longWaitAtMs = -Infinity;
  /** Whether the last attempt gave up on a silent chain without the time that a longer one needs. */
  private hurried = false;

  constructor(private readonly chain: Chain) {}

  /** Resets and initialises the chain. Resolves with nothing if that must be tried again once the devices listen. */
  async take(circumstances: Circumstances): Promise<Count | undefined> {
    const { chain, most } = this;
    const { shared, answering } = circumstances;
    const known = Math.min(circumstances.known, most);
    if (this.hurried) {
      this.hurried = false;
      // A longer chain has finished that init by itself, and answers a ping in a twentieth of the time.
      if (!(await chain.answersPing())) return undefined;
      this.longWaitAtMs = -Infinity;
    }
    const overdue = chain.found === 0 && this.nowMs >= this.longWaitAtMs;
    const waitsLong = answering || !shared || known === 0 || overdue;
    const fitted = await chain.fitTimeout(waitsLong ? most : known);
    const prepared = (await chain.tryReset()) && fitted;

    const expected = (this.failedWith = answering ? chain.found : this.firstGuess(known, prepared));
    const startMs = this.nowMs;
    const reply = await this.init(expected);
    const silent = reply.status === Status.timeout;
    const cutShort = silent && chain.bridge.timeoutUnit.noteTimeout(chain.waitMs, this.nowMs - startMs);
    const count = silent ? undefined : await this.narrow(reply, expected, known, startMs);

    if (count) {
      this.failedWith = undefined;
      this.excuses = EXCUSES;
      await chain.fitTimeout(count.found);
      return count;
    }
    // Devices that no reset has reached ignore an init. Those are all if the driver refused it, and may be those
    // beyond a mended cut. The init has opened the way for the next reset.
    const excusable = !prepared || answering || cutShort || !silent;
    if (excusable && this.excuses-- > 0) return undefined;
    if (waitsLong || chain.found > 0) this.longWaitAtMs = this.nowMs + LONG_WAIT_EVERY_MS;
    this.hurried = !waitsLong && chain.waitMs > 0;
    return { found: 0, words: new Map() };
  }

  /** A driver's first init is given the known length, as in the vendor's demo. So is one that may take no other. */
  private firstGuess(known: number, prepared: boolean): number {
    const exact = this.failedWith === undefined ? !prepared : this.failedWith === 1 && !this.answersTooFew;
    return exact ? Math.max(1, known) : 1;
  }

  /**
   * Repeats an answered init until it has expected the right length, as a driver may not be ready to use any other.
   * If the driver says only that the length was wrong, the range is halved each time.
   */
  private async narrow(
    reply: Reply,
    expected: number,
    known: number,
    startMs: number,
  ): Promise<Count | undefined> {
    const { chain } = this;
    const { line, timeoutUnit } = chain.bridge;
    let [low, high] = [1, this.most];
    let counted: number | undefined;
    for (let inits = 1; inits < MOST_INITS; inits++) {
      if (reply.status !== Status.timeout) {
        counted = this.lengthIn(reply, expected);
        line.record(initMs(counted ?? expected));
        if (counted && this.fitting(counted) === this.fitting(expected))
          return { found: counted, words: reply.words };
        if (!counted) low = expected + 1;
        else if (counted > expected) this.answersTooFew = true;
        // The driver may have stopped listening while devices were still answering.
        await line.until(startMs + longestAnswerMs(counted ?? high));
      } else if (counted) {
        timeoutUnit.forget();
        return undefined;
      } else {
        // The chain does answer, so its devices wait for nothing: the driver waited for too many.
        chain.deafUntilMs = -Infinity;
        high = expected - 1;
      }
      if (!counted && low > high) break;
      expected = counted ?? (known >= low && known <= high ? known : (low + high) >> 1);
      await chain.fitTimeout(counted ?? high);
      // Without a reset the devices would ignore another init, so the last one has to do.
      if (!(await chain.tryReset()) && counted) return { found: counted, words: reply.words };
      startMs = this.nowMs;
      reply = await this.init(expected);
    }
    throw new LedbusError(
      "HARDWARE",
      "devices answer, but the bridge's driver does not say how many: give the strip its exact count",
    );
  }

  private async init(expected: number): Promise<Reply> {
    const reply = await this.chain.initStrip(this.fitting(expected));
    const { status } = reply;
    if (status === Status.ok || status === Status.chainLength || status === Status.timeout) return reply;
    throw statusError(status);
  }

  /** A driver that stops at the expected number of answers may call that success, so the addresses count too. */
  private lengthIn({ status, data, words }: Reply, expected: number): number | undefined {
    const said = data.length >= 4 ? data.readUInt16LE(2) : 0;
    if (status === Status.chainLength)
      return said === 0 || said === this.fitting(expected) ? undefined : Math.min(said, this.most);
    const byAddress = Math.max(...words.keys()) + 1 - this.chain.init.firstAddress;
    return Math.min(Math.max(said || this.fitting(expected), byAddress), this.most);
  }

  /** The bridge takes no length beyond its result buffer. */
  private fitting(devices: number): number {
    return Math.min(devices, this.chain.bridge.capabilities.maxChain);
  }

  /** The devices that there are addresses for. */
  private get most(): number {
    return MAX_DEVICES + 1 - this.chain.init.firstAddress;
  }

  private get nowMs(): number {
    return this.chain.bridge.line.clock.now();
  }
}
