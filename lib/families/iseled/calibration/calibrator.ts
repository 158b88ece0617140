/** Keeps a chain's devices and its stored calibration in step. */
import { LedbusError, toLedbusError } from "../../../core/errors";
import { isRecord, refuse } from "../../../core/values";
import type { Fault } from "../../../device/reading";
import type { Store } from "../../../store/store";
import { tcTable } from "../datasheet";
import type { IseledStrip } from "../strip";
import type { Devices } from "./devices";
import { type Measurement, MEASUREMENTS, toMeasurementRows } from "./measurements";
import { CALIBRATION, isReadable, type Register, type Table, TC_TABLE, toRows } from "./registers";
import { parseStoredRows } from "./rows";

/** The devices should hold `applied`, and where that says nothing, `before`. */
export interface Kept {
  readonly applied: Table;
  /** What each register held before its first write. It is forgotten once it is back on the device. */
  readonly before: Table;
  /** The last white-point measurement of each pixel, with the maxima that were in force. */
  readonly measured: ReadonlyMap<number, Measurement>;
}

/** Its methods must run inside a job or a chore. */
export class Calibrator {
  kept: Kept;
  /** Why the stored calibration is not on the devices. */
  faults: readonly Fault[] = [];

  constructor(
    private readonly strip: IseledStrip,
    private readonly store: Store,
  ) {
    const none = { applied: new Map(), before: new Map(), measured: new Map() };
    // A simulator's made-up factory values must never be "put back" on real devices.
    const section = strip.bus.simulator ? "simulatedCalibration" : "iseledCalibration";
    this.kept = store.section(section, parseKept, () => dump(this.kept)) ?? none;
  }

  /** A device that refuses its calibration still gets its light. */
  async restore(devices: Devices): Promise<void> {
    const { applied, before } = this.kept;
    try {
      await this.load(devices, [...new Set([...applied.keys(), ...before.keys()])]);
      this.faults = [];
    } catch (error) {
      if (!(error instanceof LedbusError) || error.code !== "VERIFY_FAILED") throw error;
      this.faults = [
        { kind: "calibration", text: `the calibration could not be restored: ${error.message}` },
      ];
    }
  }

  async apply(devices: Devices, table: Table, measured: Kept["measured"] = new Map()): Promise<void> {
    const [applied, before] = [new Map(this.kept.applied), new Map(this.kept.before)];
    for (const [pixel, values] of table) {
      const original = { ...before.get(pixel) };
      for (const register of Object.keys(values) as Register[])
        original[register] ??= await held(devices, pixel, register);
      before.set(pixel, original);
      applied.set(pixel, { ...applied.get(pixel), ...values });
    }
    const next = { applied, before, measured: new Map([...this.kept.measured, ...measured]) };
    await this.commit(next, () => devices.load(table));
  }

  /** Pixels beyond a cut get their old values when they are back. */
  async clear(devices: Devices, pixels: readonly number[]): Promise<void> {
    const cleared = new Set(pixels);
    const rest = <T>(map: ReadonlyMap<number, T>) =>
      new Map([...map].filter(([pixel]) => !cleared.has(pixel)));
    const { applied, before, measured } = this.kept;
    const next = { applied: rest(applied), before, measured: rest(measured) };
    await this.commit(next, () => this.load(devices, pixels));
  }

  /** Saves first: whenever the process dies, the next start finds what to finish and what the devices had. */
  private async commit(next: Kept, write: () => Promise<void>): Promise<void> {
    const previous = this.kept;
    this.kept = next;
    await this.store.save().catch((cause: unknown) => {
      this.kept = previous;
      throw amend(cause, "The calibration was not changed");
    });
    try {
      await write();
    } catch (cause) {
      this.kept = { ...previous, before: next.before };
      this.strip.chore.restart();
      const outcome = await this.store.save().then(
        () => "The earlier calibration stays, and is put back as soon as the chain answers",
        ({ code }: LedbusError) =>
          code === "CLOSED"
            ? "The new calibration is stored, and is completed when the strip starts again"
            : "The earlier calibration is put back, but the file could not be and still holds the new one",
      );
      throw amend(cause, outcome);
    } finally {
      this.strip.power.update();
      this.strip.port.redraw();
    }
    // The change may have ended the fault, which only a whole restore can tell.
    if (this.faults.length > 0) this.strip.chore.restart();
  }

  private async load(devices: Devices, pixels: readonly number[]): Promise<void> {
    const { applied, before } = this.kept;
    const reachable = pixels.filter((pixel) => pixel < this.strip.port.reach);
    await devices.load(
      new Map(reachable.map((pixel) => [pixel, { ...before.get(pixel), ...applied.get(pixel) }])),
    );

    const needed = new Map(before);
    for (const pixel of reachable) {
      const inUse = Object.entries(before.get(pixel) ?? {}).filter(
        ([register]) => register in (applied.get(pixel) ?? {}),
      );
      if (inUse.length > 0) needed.set(pixel, Object.fromEntries(inUse));
      else needed.delete(pixel);
    }
    this.kept = { ...this.kept, before: needed };
    if (countValues(needed) < countValues(before)) this.store.saveSoon();
  }
}

/** The table cannot be read, but a device builds it from two parameters that can. */
async function held(devices: Devices, pixel: number, register: Register): Promise<number> {
  if (isReadable(register)) return (await devices.read(register))[pixel];
  const [bases, offsets] = [await devices.read("tcBase"), await devices.read("tcOffset")];
  return tcTable(bases[pixel], offsets[pixel])[TC_TABLE.indexOf(register)];
}

function countValues(table: Table): number {
  return [...table.values()].reduce((sum, values) => sum + Object.keys(values).length, 0);
}

function amend(cause: unknown, outcome: string): LedbusError {
  const { code, message } = toLedbusError(cause, "HARDWARE");
  return new LedbusError(code, `${message}. ${outcome}`, { cause });
}

function dump({ applied, before, measured }: Kept): unknown {
  if (applied.size + before.size + measured.size === 0) return undefined;
  return { applied: toRows(applied), before: toRows(before), measured: toMeasurementRows(measured) };
}

function parseKept(stored: unknown): Kept {
  if (!isRecord(stored)) throw refuse("the calibration", "an object of three tables", stored);
  return {
    applied: parseStoredRows(stored.applied, CALIBRATION),
    before: parseStoredRows(stored.before, CALIBRATION),
    measured: parseStoredRows(stored.measured, MEASUREMENTS),
  };
}
