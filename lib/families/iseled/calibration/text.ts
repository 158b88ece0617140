/** Text and numbers as spreadsheets write them. */
import { isUtf8 } from "node:buffer";
import { invalid, quote } from "../../../core/errors";
import { toNumber } from "../../../core/values";

/** Every register of 4079 pixels takes about a third of this as CSV. */
export const MAX_TABLE_CHARACTERS = 1_000_000;

/** ZIP, as in .xlsx and .ods, and the older .xls. */
const WORKBOOK_STARTS = ["504b0304", "d0cf11e0"];
const NOT_TEXT = "the table is not text in UTF-8, UTF-16 or a code page: save it as CSV";

/** The text of a file, without its byte-order mark and with \n between lines. */
export function toText(input: string | Uint8Array): string {
  // Bytes may be UTF-16, two to a character.
  const text = input.length > 2 * MAX_TABLE_CHARACTERS + 2 ? undefined : decode(input);
  if (text === undefined || text.length > MAX_TABLE_CHARACTERS)
    throw invalid(`the table is longer than ${MAX_TABLE_CHARACTERS} characters`);

  if (text.includes("\0")) {
    throw invalid(
      typeof input === "string"
        ? "the table is not plain text: if the file is UTF-16, read it as a Buffer"
        : NOT_TEXT,
    );
  }
  // The second is the mark of a file that was read as Latin-1.
  return text.replace(/^(\uFEFF|ï»¿)+/, "").replace(/\r\n?/g, "\n");
}

function decode(input: string | Uint8Array): string {
  if (typeof input === "string") return input;
  const bytes = Buffer.from(input.buffer, input.byteOffset, input.length);
  const start = bytes.toString("hex", 0, 4);
  if (WORKBOOK_STARTS.includes(start)) throw invalid("this is a workbook: save its sheet as CSV");
  // Without a mark, UTF-16 shows by the zero half of its first ASCII character.
  const zero = bytes.indexOf(0);
  if (start.startsWith("fffe") || (zero % 2 === 1 && !start.startsWith("feff")))
    return fromUtf16(bytes, "le");
  if (start.startsWith("feff") || zero >= 0) return fromUtf16(bytes, "be");
  // Headings and numbers are ASCII in every code page, so it does not matter which one this is.
  return bytes.toString(isUtf8(bytes) ? "utf8" : "latin1");
}

function fromUtf16(bytes: Buffer, order: "le" | "be"): string {
  const text = new TextDecoder(`utf-16${order}`).decode(bytes);
  // Anything else that holds a zero byte comes out without one ASCII letter.
  if (!/[a-z]/i.test(text)) throw invalid(NOT_TEXT);
  return text;
}

const grouped = (separator: string) => `\\d*|[1-9]\\d{0,2}(?:[${separator}\\s'’]\\d{3})+`;
const numeral = (mark: string, separator: string) =>
  new RegExp(`^([+-]?(?:${grouped(separator)}))(?:[${mark}](\\d*))?(e[+-]?\\d+)?$`, "i");
const NOTATIONS = [numeral(".", ","), numeral(",", ".")];
const LONGEST_NUMERAL = 40;

/** What a cell means with a decimal point, and with a decimal comma. */
function meanings(cell: string): (number | undefined)[] {
  if (cell.length > LONGEST_NUMERAL) return [];
  return NOTATIONS.map((notation) => {
    const parts = notation.exec(cell.replace("−", "-"));
    if (!parts) return undefined;
    const [, whole, fraction = "", exponent = ""] = parts;
    // No spreadsheet groups the digits before an exponent.
    if (exponent && /\d\D/.test(whole)) return undefined;
    return toNumber(`${whole.replace(/[^\d-]/g, "")}.${fraction}${exponent}`);
  });
}

/** Whether a cell is a number, also in hex or with a unit that someone might take a register to have. */
export function isNumeral(cell: string): boolean {
  const bare = cell.replace(/(mA|%|°C)$/, "").trimEnd();
  return [toNumber(bare), ...meanings(bare)].some((meaning) => meaning !== undefined);
}

/**
 * Reads the cells of one table. "3.000" is 3 or 3000, and counts only if other cells show which decimal mark
 * the table uses. What is no number stays text.
 */
export function numberReader(cells: readonly string[]): (cell: string, what: string) => number | string {
  const marks = new Set<number>();
  for (const cell of cells) {
    if (!/[.,]/.test(cell)) continue;
    const [point, comma] = meanings(cell);
    if ((point === undefined) !== (comma === undefined)) marks.add(point === undefined ? 1 : 0);
  }
  return (cell, what) => {
    if (/^\d{1,9}$/.test(cell)) return Number(cell);
    const both = meanings(cell);
    const [point, comma] = both;
    if (point === undefined || comma === undefined || point === comma) return point ?? comma ?? cell;
    if (marks.size === 1) return both[[...marks][0]] ?? cell;
    throw invalid(
      `${what} is ${quote(cell)}, which may mean ${point} or ${comma}: write it without a thousands separator`,
    );
  };
}
