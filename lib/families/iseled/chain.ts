import { LedbusError } from "../../core/errors";
import type { Bridge } from "./bridge/bridge";
import { STALL_MS, Status } from "./bridge/protocol";
import { checkOk, isTaken, type Reply, statusError } from "./bridge/replies";
import type { IseledBus } from "./bus";
import type { CallName, CallsOfKind } from "./calls";
import { Census, type Circumstances } from "./census";
import { PARAMETERS, STATUS_FLAGS } from "./datasheet";
import type { ChainSettings, InitSettings } from "./settings";
import { KeptFlags } from "./status-flags";
import { CURRENT_PULSE_MS, DEVICE_TIMEOUT_MS, longestAnswerMs, pingMs, readMs, writeMs } from "./timing";

const { encodingError, syncError, commandOverrun, upstreamCrcError, protocolError } = STATUS_FLAGS;
const LOST_COMMAND = encodingError | syncError | commandOverrun | upstreamCrcError | protocolError;
/** For the driver's own work. It also keeps a fitted time-out above the 3000 of NXP's demo. */
const DRIVER_MARGIN_MS = 5;

/**
 * The devices on one of a bridge's strips, converters included, and the rules for talking to them.
 * Its methods must run inside a job or a chore.
 */
export class Chain {
  /** Devices that the last init counted. */
  found = 0;
  /** False from anything that calls for a new init: a connection, a reset, or an answer that did not come. */
  initialised = false;
  /** Until then the devices wait for a lost response, and take no command. */
  deafUntilMs = -Infinity;
  /** Whether the status flags have shown, or may have, that a device dropped a command. */
  lostCommands = false;
  /** How many status reads have shown that, or may have. */
  losses = 0;
  /** Each device's temperature offset as last read, until an init or a write may have changed it. */
  tempOffsets?: readonly number[];
  init: InitSettings;
  /** The user's own argument for Set_Timeout. Without one, the time-out is fitted to the chain. */
  timeout?: number;
  /** How long the fitted time-out is meant to be, or 0 if the driver has another. */
  waitMs = 0;
  private readonly flags = new KeptFlags();
  private readonly census = new Census(this);

  constructor(
    private readonly bus: IseledBus,
    private readonly settings: ChainSettings,
  ) {
    this.init = settings.init;
    this.timeout = settings.timeout;
  }

  get bridge(): Bridge {
    return this.bus.bridge;
  }

  /** Whether the bridge's result buffer can hold a word of every device. */
  get isReadable(): boolean {
    return this.found <= this.bridge.capabilities.maxChain;
  }

  async setTimeout(duration: number): Promise<void> {
    checkOk(await this.bridge.setTimeout(this.settings.channel, duration));
    this.timeout = duration;
    this.waitMs = 0;
  }

  /** Lets the driver wait for this many devices, unless the user gave a time-out. Resolves with false if it refuses. */
  async fitTimeout(devices: number): Promise<boolean> {
    const { bridge, timeout } = this;
    if (timeout === undefined && !bridge.offers("setTimeout")) return true;
    const waitMs = longestAnswerMs(devices) + DRIVER_MARGIN_MS;
    const duration = timeout ?? bridge.timeoutUnit.durationOf(waitMs);
    const taken = isTaken(await bridge.setTimeout(this.settings.channel, duration));
    this.waitMs = taken && timeout === undefined ? waitMs : 0;
    return taken;
  }

  /** The LEDs keep their colours. */
  async reset(): Promise<void> {
    checkOk(await this.sendReset());
  }

  /** Resolves with false if the driver refuses, as it may before its first init. */
  async tryReset(): Promise<boolean> {
    return isTaken(await this.sendReset());
  }

  async initStrip(expected: number): Promise<Reply> {
    const { firstAddress, crc, temperatureCompensation, phaseShift } = this.init;
    // The vendor's phaseShift is inverted: 0 enables it.
    const args = [firstAddress, Number(crc), Number(temperatureCompensation), Number(!phaseShift), expected];
    const reply = await this.ask("initStrip", args, 0, expected, DEVICE_TIMEOUT_MS.init.longest);
    if (reply.status === Status.timeout) this.flags.excuseInit();
    return reply;
  }

  /**
   * Resets and initialises the chain, and counts its devices. Resolves with their configuration words by address, or
   * with nothing if only another attempt can tell.
   */
  async discover(circumstances: Circumstances): Promise<ReadonlyMap<number, number> | undefined> {
    const count = await this.census.take(circumstances);
    if (!count) return undefined;
    this.found = count.found;
    this.initialised = count.found > 0;
    return count.words;
  }

  /** Makes one call for each list of arguments, in order, and holds off after those that need it. */
  async write(name: CallsOfKind<"write">, calls: readonly (readonly number[])[]): Promise<void> {
    if (calls.length === 0) return;
    await this.listening();
    if (name === "setTempOffset") this.tempOffsets = undefined;
    const { bridge } = this;
    const perRequest = Math.floor(bridge.argumentBytes / (2 * calls[0].length));
    const replies = [];
    for (let first = 0; first < calls.length; first += perRequest) {
      const batch = calls.slice(first, first + perRequest);
      replies.push(
        bridge.call(name, this.settings.channel, batch.flat(), {
          lineMs: batch.length * writeMs(this.init.crc),
        }),
      );
    }
    try {
      (await Promise.all(replies)).forEach(checkOk);
    } finally {
      // Assumed: a current pulse concerns only the device that fires it, so one hold-off serves the whole list.
      // Calibration reads the currents back, and sends those that were lost one at a time.
      if (name === "setCurGreen" || name === "setCurBlue") await bridge.line.quiet(CURRENT_PULSE_MS.longest);
    }
  }

  block(records: Uint8Array, commands: number): Promise<unknown> {
    return this.bridge.block(this.settings.channel, records, { lineMs: commands * writeMs(this.init.crc) });
  }

  /** Resolves with each device's word, in chain order. */
  async read(name: CallsOfKind<"read">, ...args: number[]): Promise<number[]> {
    await this.listening();
    const words = await this.collect(name, args).catch((error: unknown) => {
      // A status read that fails has cleared the flags all the same.
      if (name === "readStatus") this.noteLoss();
      throw error;
    });
    if (name === "readStatus") this.keepFlags(words);
    if (name === "readParam" && args[0] === PARAMETERS.tempOffset) this.tempOffsets = words;
    return words;
  }

  /** Resolves with the last device's address and status. */
  async ping(): Promise<{ address: number; status: number }> {
    await this.listening();
    const { found, init } = this;
    const reply = await this.ask("ping", [found], pingMs(found, init.crc), 1, DEVICE_TIMEOUT_MS.ping.longest);
    checkOk(reply);
    const address = init.firstAddress + found - 1;
    const status = reply.words.get(address);
    if (status !== undefined) {
      // In case a ping clears the flags as a status read does.
      this.flags.keep(found - 1, status);
      return { address, status };
    }
    if (reply.words.size > 0) this.initialised = false;
    throw statusError(reply.words.size > 0 ? Status.chainLength : Status.crc);
  }

  /** Whether anything answers on a chain that has not been counted. */
  async answersPing(): Promise<boolean> {
    await this.awake();
    const { status } = await this.ask("ping", [1], 0, 1, DEVICE_TIMEOUT_MS.ping.longest);
    return status === Status.ok || status === Status.chainLength || status === Status.crc;
  }

  /** Every status flag that was raised since the last call, by device. */
  async takeFlags(): Promise<number[]> {
    await this.read("readStatus");
    return this.takeKeptFlags();
  }

  /** As `takeFlags`, of the reads so far. It needs no job. */
  takeKeptFlags(): number[] {
    return this.flags.take(this.found);
  }

  /** Waits until the devices take commands, and throws if there are none. */
  async listening(): Promise<void> {
    if (this.found === 0)
      throw new LedbusError(
        "CHAIN_BROKEN",
        "no device answers on this chain: check its supply and its cable",
      );
    await this.awake();
  }

  private awake(): Promise<void> {
    return this.bridge.line.until(this.deafUntilMs);
  }

  private async sendReset(): Promise<Reply> {
    await this.awake();
    this.initialised = false;
    this.flags.excuseReset();
    this.tempOffsets = undefined;
    return this.bridge.call("reset", this.settings.channel, [], { lineMs: writeMs(true) });
  }

  private keepFlags(words: number[]): void {
    this.flags.keepAll(words);
    if (words.some((word) => word & LOST_COMMAND)) this.noteLoss();
  }

  private noteLoss(): void {
    this.lostCommands = true;
    this.losses++;
  }

  private async collect(name: CallsOfKind<"read">, args: number[]): Promise<number[]> {
    const { found, init } = this;
    const patienceMs = DEVICE_TIMEOUT_MS.read.longest;
    const reply = await this.ask(name, [...args, found], readMs(found, init.crc), found, patienceMs);
    checkOk(reply);
    const words = Array.from(
      { length: found },
      (_, device) => reply.words.get(init.firstAddress + device) ?? -1,
    );
    if (words.includes(-1))
      throw new LedbusError("CRC", "part of the chain's answer was lost on its way to the host");
    return words;
  }

  /** Makes a call that the devices answer. They give up on a lost answer after `patienceMs`. */
  private async ask(
    name: CallName,
    args: number[],
    lineMs: number,
    words: number,
    patienceMs: number,
  ): Promise<Reply> {
    const { bridge } = this;
    const { clock } = bridge.line;
    // The driver's own time-out is unknown, but the bridge waits no longer than this for it.
    const longestMs = STALL_MS + bridge.uploadMs(words);
    const sentMs = clock.now();
    const reply = await bridge.call(name, this.settings.channel, args, { lineMs, longestMs });
    const unanswered = reply.status === Status.timeout;
    if (unanswered || reply.status === Status.chainLength) this.initialised = false;
    // Counted back from the reply, because the host cannot know how long the request waited on the bridge.
    if (unanswered) this.deafUntilMs = Math.max(sentMs, clock.now() - this.waitMs) + patienceMs;
    if (reply.status === Status.stalled && this.waitMs > 0) bridge.timeoutUnit.noteStall();
    return reply;
  }
}
