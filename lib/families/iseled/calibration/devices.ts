/** Brings the devices' registers to given values. All of it runs inside a job or a chore. */
import { isDeepStrictEqual } from "node:util";
import { LedbusError } from "../../../core/errors";
import { NONE } from "../../../engine/gap";
import { BROADCAST, type CallsOfKind } from "../calls";
import { type ParameterName, PARAMETERS } from "../datasheet";
import { isCurrent } from "../power";
import type { IseledStrip } from "../strip";
import { isReadable, type Readable, REGISTERS, SETTERS, type Table, TC_TABLE } from "./registers";

/** Noise may cost a write or an answer. What fails this often is a fault. */
const ATTEMPTS = 3;

/** The devices during one transaction, in which no parameter is read twice unless it was written. */
export class Devices {
  private readonly known = new Map<ParameterName, number[]>();

  constructor(private readonly strip: IseledStrip) {}

  /** By pixel. */
  async read(parameter: ParameterName): Promise<number[]> {
    const known = this.known.get(parameter);
    if (known) return known;
    const { settings, port, power } = this.strip;
    const values = (await retried(() => this.ask(parameter))).slice(settings.converters);
    this.known.set(parameter, values);
    if (isCurrent(parameter)) power.noteRead(parameter, port.pixels.slice(0, values.length), values);
    return values;
  }

  /**
   * Writes what the devices do not hold yet, and checks it. Pixels that were written are repainted.
   * A register that fails its check does not stop the rest: without its table, a whole chain may lose its red.
   */
  async load(table: Table): Promise<void> {
    let failure: LedbusError | undefined;
    for (const register of REGISTERS) {
      if (![...table.values()].some((values) => register in values)) continue;
      try {
        if (isReadable(register)) await this.loadRegister(register, column(table, register));
        else if (register === TC_TABLE[0]) await this.loadTcTable(table);
      } catch (error) {
        if (!(error instanceof LedbusError) || error.code !== "VERIFY_FAILED") throw error;
        failure ??= error;
      }
    }
    if (failure) throw failure;
  }

  /** Makes one call for each pixel, or a broadcast where that reaches the same devices with the same value. */
  async send(
    name: CallsOfKind<"write">,
    values: ReadonlyMap<number, number>,
    ...first: number[]
  ): Promise<void> {
    const { chain, port, firstAddress } = this.strip;
    const distinct = new Set(values.values());
    const everyone = values.size === chain.found && distinct.size === 1 && !this.strip.chore.foreignLeds;
    const calls = everyone
      ? [[...first, ...distinct, BROADCAST]]
      : Array.from(values, ([pixel, value]) => [...first, value, firstAddress + pixel]);
    for (const pixel of values.keys()) port.gap.show(pixel, NONE);
    for (const [parameter, setter] of Object.entries(SETTERS))
      if (setter === name) this.known.delete(parameter as Readable);
    await chain.write(name, calls);
  }

  /** Writes that cannot be read back count as done when no device has flagged a lost command. */
  async confirmed(what: string, write: () => Promise<void>): Promise<void> {
    const { chain } = this.strip;
    if (!chain.isReadable) return write();
    for (let attempt = 0; attempt < ATTEMPTS; attempt++) {
      const { losses } = chain;
      await write();
      await retried(() => chain.read("readStatus"));
      if (chain.losses === losses) return;
    }
    throw new LedbusError(
      "VERIFY_FAILED",
      `the chain lost commands in each of ${ATTEMPTS} attempts to send ${what}: check the cable and the supply`,
    );
  }

  /** What is read may be stored as the device's own value. Without a CRC, only a second answer vouches for it. */
  private async ask(parameter: ParameterName): Promise<number[]> {
    const { chain } = this.strip;
    const read = () => chain.read("readParam", PARAMETERS[parameter]);
    const words = await read();
    if (chain.init.crc || isDeepStrictEqual(words, await read())) return words;
    throw new LedbusError("CRC", `two reads of ${parameter} differ: check the cable, and turn the CRC on`);
  }

  private async loadRegister(register: Readable, wanted: ReadonlyMap<number, number>): Promise<void> {
    if (!this.strip.chain.isReadable) return this.set(register, wanted);
    for (let attempt = 0; ; attempt++) {
      const held = await this.read(register);
      const stale = [...wanted].filter(([pixel, value]) => held[pixel] !== value);
      if (stale.length === 0) return;
      if (attempt === ATTEMPTS) {
        const [[pixel, value]] = stale;
        const others = stale.length > 1 ? `, and ${stale.length - 1} more pixels differ` : "";
        throw new LedbusError(
          "VERIFY_FAILED",
          `pixel ${pixel} reads back ${register} ${held[pixel]} instead of ${value}${others}`,
        );
      }
      if (attempt > 0 && isCurrent(register)) {
        // One device's pulse may have cost the others their command, so each now gets a hold-off of its own.
        for (const each of stale) await this.set(register, new Map([each]));
        continue;
      }
      // Setting a current blanks the LED, so only those that need it get one. A first try of the rest may broadcast.
      const uniform = attempt === 0 && !isCurrent(register) && new Set(wanted.values()).size === 1;
      await this.set(register, uniform ? wanted : new Map(stale));
    }
  }

  private set(register: Readable, values: ReadonlyMap<number, number>): Promise<void> {
    const write = () => this.send(SETTERS[register], values);
    return isCurrent(register) ? this.strip.power.setting(register, values, write) : write();
  }

  private loadTcTable(table: Table): Promise<void> {
    return this.confirmed("the temperature table", async () => {
      for (const [entry, register] of TC_TABLE.entries())
        await this.send("setTcLookup", column(table, register), entry);
    });
  }
}

function column(table: Table, register: (typeof REGISTERS)[number]): Map<number, number> {
  const values = new Map<number, number>();
  for (const [pixel, { [register]: value }] of table) if (value !== undefined) values.set(pixel, value);
  return values;
}

async function retried<T>(read: () => Promise<T>): Promise<T> {
  for (let attempt = 1; ; attempt++) {
    try {
      return await read();
    } catch (error) {
      if (attempt === ATTEMPTS || !(error instanceof LedbusError) || error.code !== "CRC") throw error;
    }
  }
}
