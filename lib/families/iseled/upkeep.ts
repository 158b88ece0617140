import { type LedbusError, toLedbusError } from "../../core/errors";
import { DeviceFault } from "../../device/faults";
import type { Chore } from "../../engine/driver";
import { Status } from "./bridge/protocol";
import { statusError } from "./bridge/replies";
import type { Circumstances } from "./census";
import type { Length } from "./length";
import type { IseledStrip } from "./strip";
import { initMs, pingMs } from "./timing";

const RETRY_MS = 1000;
/** A damaged answer is tried again this often before it counts as a fault. */
const QUICK_RETRIES = 3;
/** On a long chain, checks are spaced out until they take no more than this share of the line. */
const LINE_SHARE = { ping: 0.01, search: 0.1 };

/** Brings a chain up, watches it, and brings it up again after a cut or a power loss. */
export class Upkeep implements Chore {
  private retryAtMs = -Infinity;
  private checkAtMs = Infinity;
  private searchAtMs = Infinity;
  private failures = 0;
  /** `strip.blocksSent` at the last check, and at the last audit. */
  private blocks = { checked: 0, audited: 0 };

  constructor(
    private readonly strip: IseledStrip,
    private readonly length: Length,
    private readonly refreshMs: number,
  ) {}

  get dueAtMs(): number {
    const { chain } = this.strip;
    return chain.initialised
      ? Math.min(this.checkAtMs, this.searchAtMs)
      : Math.max(this.retryAtMs, chain.deafUntilMs);
  }

  /** Whether the chain has LEDs beyond the strip's count, which a broadcast would light. */
  get foreignLeds(): boolean {
    return this.length.longest > this.strip.port.count;
  }

  /** Sets the chain up again as soon as the line is free. */
  restart(): void {
    this.strip.chain.initialised = false;
    this.retryAtMs = -Infinity;
  }

  async run(): Promise<void> {
    const { chain } = this.strip;
    const startMs = this.nowMs;
    try {
      const decided = chain.initialised ? await this.check() : await this.attempt();
      // The next attempt is due as soon as the devices listen again, and other chains have the line until then.
      if (!decided) return this.restart();
      this.failures = 0;
    } catch (cause) {
      chain.bridge.line.check();
      const error = toLedbusError(cause, "HARDWARE");
      const passing = error.code === "CRC" || error.code === "TIMEOUT" || error.code === "CHAIN_BROKEN";
      if (passing && ++this.failures <= QUICK_RETRIES) return;
      if (passing && chain.initialised) {
        // The checks keep failing, which an init may cure.
        this.failures = 0;
        return this.restart();
      }
      this.giveUp(passing ? new DeviceFault(error.code, { kind: "link", text: error.message }) : error);
    }
    if (chain.initialised) return;
    // A chain that is not there blocks the bridge while the driver waits for it.
    this.retryAtMs = this.nowMs + Math.max(RETRY_MS, this.shared ? 3 * (this.nowMs - startMs) : 0);
  }

  /** Stops driving the chain for a while. */
  giveUp(error: LedbusError): void {
    this.strip.chain.initialised = false;
    this.retryAtMs = this.nowMs + RETRY_MS;
    this.strip.port.setReach(0, error);
  }

  /** Initialises the chain and gives it back all it may have lost. Resolves with the configuration words by address. */
  async bringUp(): Promise<ReadonlyMap<number, number>> {
    for (;;) {
      const words = await this.attempt();
      if (words) return words;
    }
  }

  private async attempt(): Promise<ReadonlyMap<number, number> | undefined> {
    const { chain, settings } = this.strip;
    const { bridge } = chain;
    if (settings.channel >= bridge.capabilities.strips) {
      const text = `channel is ${settings.channel}, but the bridge has ${bridge.capabilities.strips} strips, counted from 0`;
      throw new DeviceFault("INVALID_CONFIG", { kind: "configuration", text });
    }
    if (bridge.exhausted) {
      // Not an init. This only finds out whether someone has restarted the bridge.
      await bridge.call("ping", settings.channel, [1]);
      throw statusError(Status.evaluationOver);
    }
    if (bridge.stalled) await this.strip.bus.initInterface();
    const words = await chain.discover(this.circumstances(false));
    if (words) await this.takeStock();
    return words;
  }

  private circumstances(answering: boolean): Circumstances {
    const { converters, count = 0 } = this.strip.settings;
    const pixels = Math.max(count, this.length.longest);
    return { known: pixels && converters + pixels, shared: this.shared, answering };
  }

  private get shared(): boolean {
    return this.strip.bus.strips.size > 1;
  }

  private async takeStock(): Promise<void> {
    const { chain, port, settings } = this.strip;
    const reachable = Math.max(0, chain.found - settings.converters);
    this.length.note(reachable);
    const expected = settings.count ?? this.length.longest;
    const short = reachable < expected || reachable === 0;
    port.setReach(
      reachable,
      short ? cut(reachable, expected, settings.count !== undefined, chain.timeout) : undefined,
      expected || port.count,
    );
    this.strip.power.update();
    this.checkAtMs = this.nextCheckMs;
    this.searchAtMs = short ? this.nextSearchMs : Infinity;
    if (chain.found === 0) return;

    // Until it is restored, the chain counts as not set up.
    chain.initialised = chain.lostCommands = false;
    await this.strip.restore();
    chain.initialised = true;
  }

  /** Resolves with false if the chain was reset, and has yet to be counted. */
  private async check(): Promise<boolean> {
    const { chain } = this.strip;
    const searching = this.nowMs >= this.searchAtMs;
    const { found } = chain;
    this.checkAtMs = this.nextCheckMs;
    if (searching) this.searchAtMs = this.nextSearchMs;
    await chain.ping();
    // The last device before a cut has learnt that it is the end, so only an init finds a mended chain.
    if (searching && !(await chain.discover(this.circumstances(true)))) return false;
    if (chain.found === found) await this.audit();
    if (chain.found !== found || chain.lostCommands) await this.takeStock();
    return true;
  }

  /** Once the light has come to rest, the flags tell whether noise has cost any of it. */
  private async audit(): Promise<void> {
    const { chain, blocksSent } = this.strip;
    const resting = blocksSent === this.blocks.checked;
    this.blocks.checked = blocksSent;
    if (!resting || blocksSent === this.blocks.audited || !chain.isReadable) return;

    this.blocks.audited = blocksSent;
    await chain.read("readStatus");
  }

  private get nextCheckMs(): number {
    const { found, init } = this.strip.chain;
    return this.nowMs + Math.max(this.refreshMs, pingMs(found, init.crc) / LINE_SHARE.ping);
  }

  private get nextSearchMs(): number {
    return this.nowMs + Math.max(RETRY_MS, initMs(this.strip.chain.found) / LINE_SHARE.search);
  }

  private get nowMs(): number {
    return this.strip.port.clock.now();
  }
}

function cut(reachable: number, expected: number, hasCount: boolean, timeout?: number): DeviceFault {
  const otherwise = hasCount
    ? "the strip's count is too high"
    : "it was shortened and the strip needs a count";
  const counts = expected > 0 ? `${reachable} of ${expected} pixels answer` : "no pixel answers";
  const tooShort =
    timeout === undefined
      ? ""
      : `, or clear the strip's time-out, as ${timeout} may be too short for this chain`;
  const advice =
    reachable > 0
      ? `the chain is cut after pixel ${reachable - 1}, or ${otherwise}`
      : `check the chain's supply and its cable to the bridge${tooShort}`;
  const last = reachable > 0 ? { index: reachable - 1 } : {};
  return new DeviceFault("CHAIN_BROKEN", {
    kind: "cut",
    text: `${counts}: ${advice}`,
    ...last,
    after: reachable,
    expected,
  });
}
