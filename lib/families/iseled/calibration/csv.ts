/** Finds the table in a CSV file, whatever a spreadsheet has put around it. */
import { CsvError, parse } from "csv-parse/sync";
import { invalid, listOf, quote, within } from "../../../core/errors";

import { isNumeral, numberReader } from "./text";

/** The columns of one kind of table, beside `index`. */
export interface Columns {
  /** For errors. */
  readonly names: readonly string[];
  /** The column under each of these headings, where there is one. */
  identify(headings: readonly string[]): (string | undefined)[];
}

export interface Row {
  /** "line 4" or "row 3", for errors. */
  readonly place: string;
  /** By column. Blank cells are left out. */
  readonly cells: Record<string, unknown>;
}

const DELIMITERS = [",", ";", "\t", "|"];
const HEADER_WITHIN_LINES = 50;
const MAX_LINE_CHARACTERS = 2000;
const MAX_COLUMNS = 100;
/** Room for an empty row after each pixel's, and more. */
const MAX_LINES = 10_000;
const LENIENT = { relax_column_count: true, relax_quotes: true, trim: true } as const;

/** A heading without case, spaces or punctuation. */
export function toKey(heading: string): string {
  return heading
    .normalize("NFKC")
    .toLowerCase()
    .replace(/[^\p{L}\d%]/gu, "");
}

/** Refuses two headings for one column. */
export function identify(headings: readonly string[], columns: Columns): (string | undefined)[] {
  const found = columns.identify(headings).map((column, i) => (isIndex(headings[i]) ? "index" : column));
  found.forEach((column, i) => {
    const first = found.indexOf(column);
    if (column !== undefined && first < i)
      throw invalid(`${quote(headings[first])} and ${quote(headings[i])} both give ${column}: keep one`);
  });
  return found;
}

function isIndex(heading: string): boolean {
  return /^(pixel|(pixel|led)?(index|idx))$/.test(toKey(heading));
}

export function unknownColumn(heading: string, { names }: Columns): Error {
  return invalid(`${quote(heading)} is not known: use index, ${listOf(names, 16)}`);
}

export function readCsv(text: string, columns: Columns): Row[] {
  const lines = text.trimEnd().split("\n", MAX_LINES + 1);
  if (lines.length > MAX_LINES) throw invalid(`the table has more than ${MAX_LINES} lines`);
  const long = lines.findIndex((line) => line.length > MAX_LINE_CHARACTERS);
  if (long >= 0) throw invalid(`line ${long + 1} is longer than ${MAX_LINE_CHARACTERS} characters`);
  const { skipped, delimiter } = findHeader(lines, columns);
  const [header, ...records] = split(lines.slice(skipped).join("\n"), delimiter, skipped);
  const headings = header.fields;
  if (headings.length > MAX_COLUMNS) throw invalid(`${header.place} has more than ${MAX_COLUMNS} columns`);
  const found = within(header.place, () => identify(headings, columns));
  const width = found.findLastIndex((column) => column !== undefined) + 1;
  const toNumber = numberReader(records.flatMap(({ fields }) => fields.filter((_, i) => found[i])));

  const readCells = (fields: string[]) => {
    if (fields.length < width || fields.slice(headings.length).some(Boolean)) {
      const hint =
        delimiter === "," && fields.length > width ? ". Between commas, a decimal comma needs quotes" : "";
      throw invalid(`it has ${fields.length} cells, but the header has ${headings.length}${hint}`);
    }
    const cells: Row["cells"] = {};
    found.forEach((column, i) => {
      const cell = fields.at(i);
      if (!cell) return;
      if (column) cells[column] = toNumber(cell, column);
      // Remarks are skipped, but numbers under an unknown heading are likely a misspelt column.
      else if (isNumeral(cell) && !REMARKS.test(toKey(headings[i]))) {
        if (headings[i]) throw unknownColumn(headings[i], columns);
        throw invalid(`${quote(cell)} stands in column ${i + 1}, which has no heading`);
      }
    });
    return cells;
  };
  const hasValues = (fields: string[]) =>
    fields.some((cell, i) => cell && (found[i] || i >= headings.length));
  return records
    .filter(({ fields }) => hasValues(fields))
    .map(({ place, fields }) => ({ place, cells: within(place, () => readCells(fields)) }));
}

const REMARKS = /^(notes?|comments?|remarks?|name|label|zone|address|serial\w*|batch|date|time(stamp)?)$/;

/** The first line with an index and another known column. That also settles the delimiter. */
function findHeader(lines: readonly string[], columns: Columns): { skipped: number; delimiter: string } {
  const declared = /^"?sep=(.)/i.exec(lines[0])?.[1];
  let nearest: { line: number; headings: string[] } | undefined;
  for (let skipped = 0; skipped < Math.min(lines.length, HEADER_WITHIN_LINES); skipped++) {
    // A quoted heading may run over several lines.
    const start = lines.slice(skipped, skipped + HEADER_WITHIN_LINES).join("\n");
    for (const delimiter of declared ? [declared, ...DELIMITERS] : DELIMITERS) {
      const headings = firstRecord(start.slice(0, MAX_LINE_CHARACTERS), delimiter).slice(0, MAX_COLUMNS);
      const [hasIndex, hasValues] = [headings.some(isIndex), columns.identify(headings).some(Boolean)];
      if (hasIndex && hasValues) return { skipped, delimiter };
      if (hasIndex || hasValues) nearest ??= { line: skipped + 1, headings };
    }
  }
  const seen = nearest
    ? `line ${nearest.line} has ${quote(nearest.headings.join(", "))}`
    : `it starts ${quote(lines[0])}`;
  throw invalid(
    `the table needs a header with index and some of ${listOf(columns.names, 16)} in its first ${HEADER_WITHIN_LINES} lines, but ${seen}`,
  );
}

function firstRecord(text: string, delimiter: string): string[] {
  try {
    return parse(text, { ...LENIENT, delimiter, to: 1 }).at(0) ?? [];
  } catch {
    // A title may hold a stray quote.
    return [];
  }
}

/** The records that are not empty, each with the line on which it starts. */
function split(text: string, delimiter: string, skipped: number): { place: string; fields: string[] }[] {
  const records: { place: string; fields: string[] }[] = [];
  let line = skipped + 1;
  const keep = (record: string[], { lines }: { lines: number }) => {
    const fields = record.map((field) => field.trim());
    if (fields.some(Boolean)) records.push({ place: `line ${line}`, fields });
    line = skipped + lines + 1;
    return null;
  };
  try {
    parse(text, { ...LENIENT, delimiter, on_record: keep });
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    throw invalid(`line ${line}: a quote is not closed, or has text after it`);
  }
  return records;
}
