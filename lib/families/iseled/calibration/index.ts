import { isDeepStrictEqual } from "node:util";
import { invalid, LedbusError } from "../../../core/errors";
import { isBlank, optional, parseChoice } from "../../../core/values";
import type { Pixels, TargetInput } from "../../../light/target";
import { adcTrims } from "../datasheet";
import type { IseledStrip } from "../strip";
import { Devices } from "./devices";
import { type Measurement, type MeasurementRow, MEASUREMENTS, parseLuminance } from "./measurements";
import {
  CALIBRATION,
  type CalibrationRow,
  type CalibrationValues,
  CURRENTS,
  PWM_MAXIMA,
  type Table,
  toCsv,
  toRows,
} from "./registers";
import { parseRows } from "./rows";
import { parseWhite, type WhiteInput } from "./white";
import { matchWhite, type MeasuredPixel, type Xy } from "./white-point";

export type { CalibrationRow, CalibrationValues, MeasurementRow, WhiteInput };

/** Text and bytes are CSV or JSON. */
export type CalibrationInput = CalibrationValues | readonly CalibrationRow[] | string | Uint8Array;
export type MeasurementInput = MeasurementRow | readonly MeasurementRow[] | string | Uint8Array;

export interface CalibrationOptions {
  /** All pixels by default. */
  target?: TargetInput;
}

export interface CalibrationResult<Pixel = CalibrationRow> {
  readonly ok: true;
  readonly pixels: readonly Pixel[];
  readonly warnings: readonly string[];
}

export interface WhitePointResult extends CalibrationResult {
  readonly white: Xy;
  readonly luminance: number;
  /** The pixel that can give the least of this white. */
  readonly dimmest: number;
}

/** In the order of Set_Trg_Adc_Cal's modes. */
const ADC_MODES = ["offset", "offset-and-gain"] as const;
/** Assumed: no document says how long the ADC takes to calibrate itself. It is seldom asked for, so this is generous. */
const ADC_CALIBRATION_MS = 100;

/** The calibration of one chain. Each change is one job, and resolves when the light has been repainted. */
export class Calibration {
  private latest: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly strip: IseledStrip,
    private readonly select: (target: unknown) => Pixels,
  ) {}

  /** Sets the values that it is given, and keeps the others. */
  async apply(input: CalibrationInput, { target }: CalibrationOptions = {}): Promise<CalibrationResult> {
    const table = parseRows(input, CALIBRATION, this.strip.port.count, this.select(target));
    await this.change([...table.keys()], (devices) => this.strip.calibrator.apply(devices, table));
    return { ok: true, pixels: toRows(table), warnings: this.warningsFor(table) };
  }

  /** Gives all measured pixels the same white: D65, as bright as all can reach, unless told otherwise. */
  async whitePoint(
    input: MeasurementInput,
    options: CalibrationOptions & { white?: WhiteInput; luminance?: number } = {},
  ): Promise<WhitePointResult> {
    const { chain, port, calibrator } = this.strip;
    if (!chain.init.phaseShift)
      throw new LedbusError("UNSUPPORTED", "with phase shift off, a chain has one colour and no white point");
    const white = parseWhite(options.white);
    const wanted = optional(options.luminance, (value) => parseLuminance(value, "luminance"));
    const measurements = parseRows(input, MEASUREMENTS, port.count, this.select(options.target));
    if (measurements.size === 0) throw invalid("the table has no measurement: give a row for each pixel");

    return this.change([...measurements.keys()], async (devices) => {
      const measured = new Map<number, MeasuredPixel>();
      for (const [pixel, each] of measurements)
        measured.set(pixel, { ...each, pwmMax: await this.maximaDuring(each, pixel, devices) });
      const { luminance, dimmest, pwmMax } = matchWhite(measured, white, wanted);
      const table = new Map(
        Array.from(pwmMax, ([pixel, [pwmMaxRed, pwmMaxGreen, pwmMaxBlue]]) => [
          pixel,
          { pwmMaxRed, pwmMaxGreen, pwmMaxBlue },
        ]),
      );
      await calibrator.apply(devices, table, measured);
      return { ok: true, white, luminance, dimmest, pixels: toRows(table), warnings: [] };
    });
  }

  /** Lets each ADC trim itself. The trims cannot be written, so they last only until the power goes. */
  async adc({ target, mode }: CalibrationOptions & { mode?: (typeof ADC_MODES)[number] } = {}): Promise<
    CalibrationResult<{ index: number; adcOffset: number; adcGain: number }>
  > {
    const pixels = this.select(target);
    const code = ADC_MODES.indexOf(
      optional(mode, (value) => parseChoice(value, "mode", ADC_MODES)) ?? "offset",
    );
    const trims = await this.change(pixels, async (devices) => {
      await devices.confirmed("the ADC calibration", async () => {
        await devices.send("setTrgAdcCal", new Map(pixels.map((pixel) => [pixel, code])));
        await this.strip.chain.bridge.line.quiet(ADC_CALIBRATION_MS);
      });
      return devices.read("adcTrim");
    });
    return { ok: true, pixels: pixels.map((index) => ({ index, ...adcTrims(trims[index]) })), warnings: [] };
  }

  /** The stored calibration, in a form that `apply` takes. It needs no link. */
  export(options?: CalibrationOptions & { format?: "json" }): Promise<CalibrationRow[]>;
  export(options: CalibrationOptions & { format: "csv" }): Promise<string>;
  export(options: CalibrationOptions & { format?: "json" | "csv" }): Promise<CalibrationRow[] | string>;
  async export({ target, format }: CalibrationOptions & { format?: unknown } = {}): Promise<unknown> {
    const pixels = new Set(this.select(target));
    const asCsv = optional(format, (value) => parseChoice(value, "format", ["json", "csv"])) === "csv";
    await this.latest;
    const table = new Map([...this.strip.calibrator.kept.applied].filter(([pixel]) => pixels.has(pixel)));
    return asCsv ? toCsv(table) : toRows(table);
  }

  /** Returns to the values that the devices had before, and resolves with them. */
  async clear({ target }: CalibrationOptions = {}): Promise<CalibrationResult> {
    const { calibrator, port } = this.strip;
    const chosen = new Set(this.select(target));
    return this.change([], async (devices) => {
      // Without a target, also what is stored from a time when the strip was longer.
      const before = new Map(
        [...calibrator.kept.before].filter(([pixel]) => isBlank(target) || chosen.has(pixel)),
      );
      await calibrator.clear(devices, [...before.keys()]);
      const waiting = [...before.keys()].filter((pixel) => pixel >= port.reach).length;
      const warnings =
        waiting > 0 ? [`${waiting} pixels do not answer, and are cleared when they are back`] : [];
      return { ok: true, pixels: toRows(before), warnings };
    });
  }

  /** Runs work that needs these pixels to answer. */
  private async change<T>(pixels: Pixels, work: (devices: Devices) => Promise<T>): Promise<T> {
    const { port } = this.strip;
    let started = false;
    const job = port.run(() => {
      started = true;
      this.checkReach(pixels);
      return work(new Devices(this.strip));
    });
    this.latest = Promise.allSettled([this.latest, job]).then(() => {});
    try {
      return await job;
    } finally {
      // The next job waits for the repaint, or for the restore that undoes a failure.
      if (started) await port.run(() => port.delivery()).catch(() => {});
    }
  }

  private checkReach(pixels: Pixels): void {
    const { chain, port } = this.strip;
    if (port.fault && pixels.some((pixel) => pixel >= port.reach)) {
      const advice = port.reach > 0 ? `: mend that, or give the target "0-${port.reach - 1}"` : "";
      throw new LedbusError(port.fault.code, `${port.fault.message}. Nothing was calibrated${advice}`);
    }
    const missing = pixels.find((pixel) => pixel >= port.reach);
    if (missing !== undefined) throw new LedbusError("CHAIN_BROKEN", `pixel ${missing} does not answer`);
    if (pixels.length > 0 && !chain.isReadable) {
      throw new LedbusError(
        "UNSUPPORTED",
        `calibration reads the chain, but its ${chain.found} devices do not fit the bridge's result buffer of ${chain.bridge.capabilities.maxChain}: build its firmware with a larger one`,
      );
    }
  }

  /** A measurement that was used before dates from before its own result, so the devices' maxima are not its. */
  private async maximaDuring(
    measurement: Measurement,
    pixel: number,
    devices: Devices,
  ): Promise<readonly number[]> {
    const earlier = this.strip.calibrator.kept.measured.get(pixel);
    const same = isDeepStrictEqual(earlier?.primaries, measurement.primaries);
    const known = measurement.pwmMax ?? (same ? earlier?.pwmMax : undefined);
    if (known) return known;
    const maxima = [];
    for (const register of PWM_MAXIMA) maxima.push((await devices.read(register))[pixel]);
    return maxima;
  }

  private warningsFor(table: Table): string[] {
    if (table.size === 0) return ["the table has no rows, so nothing was set"];
    const { chain, settings } = this.strip;
    const sets = (register: string) => [...table.values()].some((values) => register in values);
    const warnings = [];
    if (sets("tc0") && !chain.init.temperatureCompensation)
      warnings.push(
        "the temperature table has no effect until temperatureCompensation is turned on for this strip",
      );
    if (CURRENTS.some(sets) && settings.profile.factoryCurrent === undefined)
      warnings.push(
        `new currents undo a ${settings.deviceType}'s factory calibration of colour and intensity`,
      );
    return warnings;
  }
}
