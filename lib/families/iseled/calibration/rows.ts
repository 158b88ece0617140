/** One value a pixel, from one object for all, from rows with an index, or from CSV. */
import { invalid, within } from "../../../core/errors";
import { fromJson, isBlank, isList, isRecord, parseInteger, refuse } from "../../../core/values";
import type { Pixels } from "../../../light/target";
import { MAX_DEVICES } from "../calls";
import { type Columns, identify, readCsv, type Row, unknownColumn } from "./csv";
import { toText } from "./text";

export interface Schema<T> extends Columns {
  /** An object that would work, for errors. */
  readonly example: string;
  /** The cells that a nested field such as `pwmMax` stands for, or undefined for a plain one. */
  spread(field: string, value: unknown): [heading: string, cell: unknown][] | undefined;
  parse(cells: Row["cells"]): T;
}

const MOST_FIELDS = 40;

/** Rows for pixels outside the target are checked, and then left out. */
export function parseRows<T>(
  input: unknown,
  schema: Schema<T>,
  count: number,
  target: Pixels,
): Map<number, T> {
  const content = unpack(input);
  if (isRecord(content) && isBlank(content.index)) {
    const { index, ...cells } = cellsOf(content, schema);
    if (index === undefined) {
      const value = schema.parse(cells);
      return new Map(target.map((pixel) => [pixel, value]));
    }
  }
  const all = byIndex(rowsOf(content, schema), schema, count);
  const chosen = new Set(target);
  const rows = new Map([...all].filter(([pixel]) => chosen.has(pixel)).sort(([a], [b]) => a - b));
  if (rows.size === 0 && all.size > 0) throw invalid("no row has an index within the target");
  return rows;
}

/** Reads rows that were stored, when the strip may have had any length. */
export function parseStoredRows<T>(stored: unknown, schema: Schema<T>): Map<number, T> {
  if (!isList(stored)) throw refuse("the rows", "a list", stored);
  return byIndex(rowsOf(stored, schema), schema, MAX_DEVICES);
}

/** The entries of a list of fixed length, under these headings. */
export function spreadList(field: string, value: unknown, headings: readonly string[]): [string, unknown][] {
  if (!isList(value) || value.length !== headings.length)
    throw refuse(field, `a list of ${headings.length} numbers`, value);
  return headings.map((heading, i) => [heading, value[i]]);
}

function unpack(input: unknown): unknown {
  const bytes = ArrayBuffer.isView(input) && new Uint8Array(input.buffer, input.byteOffset, input.byteLength);
  if (!bytes && typeof input !== "string") return input;
  const text = toText(bytes || (input as string));
  // A title above a CSV table may start with a bracket too.
  return /^\s*(\{\s*["}]|\[\s*[{\]])/.test(text) ? fromJson(text) : text;
}

function rowsOf(content: unknown, schema: Schema<unknown>): Row[] {
  if (typeof content === "string" && content.trim()) return readCsv(content, schema);
  const list = isRecord(content) ? [content] : content;
  if (!isList(list))
    throw refuse("payload", `an object such as ${schema.example}, rows with an index, or CSV`, content);
  if (list.length > MAX_DEVICES)
    throw invalid(`the table has ${list.length} rows, and a chain at most ${MAX_DEVICES} pixels`);
  const known = new Map<string, Found>();
  return Array.from(list, (entry, i) => {
    const place = `row ${i + 1}`;
    if (!isRecord(entry)) throw refuse(place, `an object such as ${schema.example} with an index`, entry);
    return { place, cells: within(place, () => cellsOf(entry, schema, known)) };
  });
}

type Found = ReturnType<typeof identify>;

/** `known` spares thousands of rows with the same fields from having each identified. */
function cellsOf(
  record: Record<string, unknown>,
  schema: Schema<unknown>,
  known = new Map<string, Found>(),
): Row["cells"] {
  const fields = Object.entries(record).filter(([, value]) => !isBlank(value));
  if (fields.length > MOST_FIELDS)
    throw invalid(`it has ${fields.length} fields, more than there are columns`);
  const entries = fields.flatMap(
    ([field, value]) => schema.spread(field, value) ?? [[field, value] as const],
  );
  const headings = entries.map(([heading]) => heading.slice(0, 100));
  const cells: Row["cells"] = {};
  const key = JSON.stringify(headings);
  const found = known.get(key) ?? identify(headings, schema);
  known.set(key, found);
  found.forEach((column, i) => {
    if (column === undefined) throw unknownColumn(headings[i], schema);
    if (!isBlank(entries[i][1])) cells[column] = entries[i][1];
  });
  return cells;
}

function byIndex<T>(rows: readonly Row[], schema: Schema<T>, count: number): Map<number, T> {
  const values = new Map<number, T>();
  const places = new Map<number, string>();
  for (const { place, cells } of rows) {
    within(place, () => {
      const { index, ...rest } = cells;
      const pixel = parseInteger(index, "index", { min: 0, max: count - 1 });
      if (places.has(pixel)) throw invalid(`index ${pixel} was already given in ${places.get(pixel)}`);
      places.set(pixel, place);
      values.set(pixel, schema.parse(rest));
    });
  }
  return values;
}
