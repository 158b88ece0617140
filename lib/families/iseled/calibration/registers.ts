/** The registers that calibration sets, and how tables name them. */
import { invalid } from "../../../core/errors";
import { checkFields, isRecord, parseInteger } from "../../../core/values";
import { CALLS } from "../calls";
import { TC_ENTRIES, TC_MAX, tcStep } from "../datasheet";
import { toKey } from "./csv";
import { type Schema, spreadList } from "./rows";

export const CURRENTS = ["currentGreen", "currentBlue"] as const;
export const PWM_MAXIMA = ["pwmMaxRed", "pwmMaxGreen", "pwmMaxBlue"] as const;
export const TC_TABLE = Array.from({ length: TC_ENTRIES }, (_, entry) => `tc${entry}` as const);

/** The call that sets each register that Read_Param can read back. The table cannot be read. */
export const SETTERS = {
  currentGreen: "setCurGreen",
  currentBlue: "setCurBlue",
  pwmMaxRed: "setPwmRed",
  pwmMaxGreen: "setPwmGreen",
  pwmMaxBlue: "setPwmBlue",
  tempOffset: "setTempOffset",
} as const;
export type Readable = keyof typeof SETTERS;
export type Register = Readable | `tc${number}`;

/**
 * In the order of writing. Currents shift the wavelengths on which the white point rests, and
 * Set_Temp_Offset runs a new compensation, which should find the new table.
 */
export const REGISTERS: readonly Register[] = [...CURRENTS, ...PWM_MAXIMA, ...TC_TABLE, "tempOffset"];

export function isReadable(register: Register): register is Readable {
  return register in SETTERS;
}

export type Values = Partial<Record<Register, number>>;
/** By pixel. */
export type Table = ReadonlyMap<number, Values>;

export interface CalibrationValues {
  pwmMax?: readonly number[];
  pwmMaxRed?: number;
  pwmMaxGreen?: number;
  pwmMaxBlue?: number;
  currentGreen?: number;
  currentBlue?: number;
  tempOffset?: number;
  tcTable?: readonly number[] | { base: number; step: number };
}

export interface CalibrationRow extends CalibrationValues {
  index: number;
}

const BY_KEY = new Map<string, string>([
  ...[...REGISTERS, "tcBase", "tcStep", "tcOffset"].map((column) => [toKey(column), column] as const),
  ...TC_TABLE.flatMap((column, i) => [`tctable${i}`, `tclookup${i}`].map((key) => [key, column] as const)),
  ["temperatureoffset", "tempOffset"],
  ...["Red", "Green", "Blue"].flatMap((colour) => {
    const names = [colour.toLowerCase(), colour[0].toLowerCase()];
    const keys = names.flatMap((name) => [
      `pwmmax${name}`,
      `${name}pwmmax`,
      `maxpwm${name}`,
      `pwm${name}max`,
    ]);
    return keys.map((key) => [key, `pwmMax${colour}`] as const);
  }),
  ...["Green", "Blue"].flatMap((colour) =>
    [`${colour}current`, `peakcurrent${colour}`, `${colour}peakcurrent`].map(
      (key) => [toKey(key), `current${colour}`] as const,
    ),
  ),
]);

/** A range such as "(0-4095)" may follow a heading. A unit may not: the cells are register values. */
export function registerUnder(heading: string): string | undefined {
  return BY_KEY.get(toKey(heading.replace(/[([]\d{1,4}\D{1,4}\d{1,4}[)\]]/, "")));
}

export function parseRegister(register: Register, value: unknown): number {
  const call = isReadable(register) ? SETTERS[register] : "setTcLookup";
  return parseInteger(value, register, CALLS[call].args.value);
}

export const CALIBRATION: Schema<Values> = {
  names: [...PWM_MAXIMA, ...CURRENTS, "tempOffset", "tc0 to tc10", "tcBase", "tcStep"],
  example: "{pwmMax: [3000, 2800, 2600]}",
  identify: (headings) => headings.map(registerUnder),

  spread(field, value) {
    if (field === "pwmMax") return spreadList(field, value, PWM_MAXIMA);
    if (field !== "tcTable") return undefined;
    if (!isRecord(value)) return spreadList(field, value, TC_TABLE);
    checkFields(value, field, ["base", "step"]);
    return Object.entries({ tcBase: value.base, tcStep: value.step });
  },

  parse(cells) {
    const values: Values = {};
    for (const register of REGISTERS)
      if (register in cells) values[register] = parseRegister(register, cells[register]);
    const entries = TC_TABLE.filter((register) => register in values).length;
    if ("tcBase" in cells || "tcStep" in cells || "tcOffset" in cells) {
      if (entries > 0) throw invalid("give the table's entries or its base and step, not both");
      return { ...values, ...linearTable(cells) };
    }
    if (entries > 0 && entries < TC_ENTRIES)
      throw invalid(`the table needs all ${TC_ENTRIES} entries, tc0 to tc10, but has ${entries}`);
    if (Object.keys(values).length === 0)
      throw invalid(
        "there is no value to set: give pwmMax, currentGreen, currentBlue, tempOffset or tcTable",
      );
    return values;
  },
};

/** `tcOffset` is the step as the device's own register holds it. */
function linearTable(cells: Record<string, unknown>): Values {
  if ("tcStep" in cells && "tcOffset" in cells) throw invalid("give tcStep or tcOffset, not both");
  const base = parseInteger(cells.tcBase, "tcBase", CALLS.setTcBase.args.value);
  const step =
    "tcOffset" in cells
      ? tcStep(parseInteger(cells.tcOffset, "tcOffset", CALLS.setTcOffset.args.value))
      : parseInteger(cells.tcStep, "tcStep", { min: -256, max: 255 });
  const last = base + (TC_ENTRIES - 1) * step;
  if (last < 0 || last > TC_MAX)
    throw invalid(`a table from ${base} in steps of ${step} ends at ${last}, outside 0 to ${TC_MAX}`);
  return Object.fromEntries(TC_TABLE.map((register, i) => [register, base + i * step]));
}

export function toRows(table: Table): CalibrationRow[] {
  return [...table]
    .sort(([a], [b]) => a - b)
    .map(([index, values]) => {
      const list = (registers: readonly Register[]) =>
        registers.flatMap((register) => values[register] ?? []);
      const [pwmMax, tcTable] = [list(PWM_MAXIMA), list(TC_TABLE)];
      const row: CalibrationRow = pwmMax.length === PWM_MAXIMA.length ? { index, pwmMax } : { index };
      for (const register of [...(row.pwmMax ? [] : PWM_MAXIMA), ...CURRENTS, "tempOffset"] as const)
        if (register in values) row[register] = values[register];
      return tcTable.length > 0 ? { ...row, tcTable } : row;
    });
}

/** Cells are fixed names and whole numbers from 0, so none needs quotes and none can pass for a formula. */
export function toCsv(table: Table): string {
  const rows = [...table].sort(([a], [b]) => a - b);
  const optional = [...CURRENTS, "tempOffset", ...TC_TABLE] as const;
  const columns = [
    ...PWM_MAXIMA,
    ...optional.filter((column) => rows.some(([, values]) => column in values)),
  ];
  const lines = rows.map(([index, values]) => [index, ...columns.map((column) => values[column] ?? "")]);
  return [["index", ...columns], ...lines].map((cells) => `${cells.join(",")}\r\n`).join("");
}
