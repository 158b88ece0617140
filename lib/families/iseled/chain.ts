import { LedbusError } from "../../core/errors";
import type { Bridge } from "./bridge/bridge";
import { STALL_MS, Status } from "./bridge/protocol";
import { type Reply, statusError } from "./bridge/replies";
import type { IseledBus } from "./bus";
import { type CallName, type CallsOfKind, MAX_DEVICES } from "./calls";
import { PARAMETERS, STATUS_FLAGS } from "./datasheet";
import type { ChainSettings, InitSettings } from "./settings";
import { CURRENT_PULSE_MS, DEVICE_TIMEOUT_MS, initMs, pingMs, readMs, writeMs } from "./timing";

const { encodingError, syncError, commandOverrun, upstreamCrcError, protocolError } = STATUS_FLAGS;
const LOST_COMMAND = encodingError | syncError | commandOverrun | upstreamCrcError | protocolError;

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
  private timeout?: number;
  /** Reading clears the devices' status flags, so they are kept here until the user has seen them. */
  private readonly flags = new Uint16Array(MAX_DEVICES);
  private wasReset = false;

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
    checkOk(
      await this.bridge.call("setTimeout", this.settings.channel, [duration & 0xffff, duration >>> 16]),
    );
    this.timeout = duration;
  }

  /** The LEDs keep their colours. */
  async reset(): Promise<void> {
    await this.awake();
    this.initialised = false;
    this.wasReset = true;
    this.tempOffsets = undefined;
    checkOk(await this.bridge.call("reset", this.settings.channel, [], { lineMs: writeMs(true) }));
  }

  /** Resets and initialises the chain, and counts its devices. Resolves with their configuration words by address. */
  async discover(): Promise<ReadonlyMap<number, number>> {
    const { converters, count, room } = this.settings;
    if (this.timeout !== undefined) await this.setTimeout(this.timeout);

    const guess = this.found || converters + (count ?? room);
    let { reply, found } = await this.enumerate(guess);
    // Assumed: a driver that was told another length has counted the chain, but may not be ready to use it.
    if (found > 0 && found !== guess) ({ reply, found } = await this.enumerate(found));
    this.found = found;
    this.initialised = found > 0;
    return reply.words;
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
      if (name === "setCurGreen" || name === "setCurBlue") await bridge.line.quiet(CURRENT_PULSE_MS.longest);
    }
  }

  async block(records: Uint8Array, commands: number): Promise<void> {
    checkOk(
      await this.bridge.block(this.settings.channel, records, { lineMs: commands * writeMs(this.init.crc) }),
    );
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
      // In case a ping clears the flags as a status read does. On a chain of one, our own reset may have raised one.
      this.flags[found - 1] |= this.wasReset ? status & ~STATUS_FLAGS.undefinedCommand : status;
      return { address, status };
    }
    if (reply.words.size > 0) this.initialised = false;
    throw statusError(reply.words.size > 0 ? Status.chainLength : Status.crc);
  }

  /** Every status flag that was raised since the last call, by device. */
  async takeFlags(): Promise<number[]> {
    await this.read("readStatus");
    return this.takeKeptFlags();
  }

  /** As `takeFlags`, of the reads so far. It needs no job. */
  takeKeptFlags(): number[] {
    const flags = Array.from(this.flags.subarray(0, this.found));
    this.flags.fill(0, 0, this.found);
    return flags;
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

  private keepFlags(words: number[]): void {
    // A chain that has just powered up takes our own reset for an undefined command.
    if (this.wasReset) words[0] &= ~STATUS_FLAGS.undefinedCommand;
    this.wasReset = false;
    words.forEach((word, device) => (this.flags[device] |= word));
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

  private async enumerate(expected: number): Promise<{ reply: Reply; found: number }> {
    const { firstAddress, crc, temperatureCompensation, phaseShift } = this.init;
    const length = Math.min(expected, this.bridge.capabilities.maxChain);
    await this.reset();
    // The vendor's phaseShift is inverted: 0 enables it.
    const args = [firstAddress, Number(crc), Number(temperatureCompensation), Number(!phaseShift), length];
    const reply = await this.ask("initStrip", args, 0, length, DEVICE_TIMEOUT_MS.init.longest);
    if (reply.status === Status.timeout) return { reply, found: 0 };
    if (reply.status !== Status.chainLength) checkOk(reply);
    const found = reply.data.length >= 4 ? reply.data.readUInt16LE(2) : 0;
    this.bridge.line.record(initMs(found));
    return { reply, found: Math.min(found, MAX_DEVICES + 1 - firstAddress) };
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
    // The driver's own time-out is unknown, but the bridge waits no longer than this for it.
    const longestMs = STALL_MS + bridge.uploadMs(words);
    const reply = await bridge.call(name, this.settings.channel, args, { lineMs, longestMs });
    const unanswered = reply.status === Status.timeout;
    if (unanswered || reply.status === Status.chainLength) this.initialised = false;
    // Counted from the reply, because the host cannot know how long the request waited on the bridge.
    if (unanswered) this.deafUntilMs = bridge.line.clock.now() + patienceMs;
    return reply;
  }
}

function checkOk({ status }: Reply): void {
  if (status !== Status.ok) throw statusError(status);
}
