import { inspect } from "node:util";

export type ErrorCode =
  | "INVALID_INPUT"
  | "INVALID_CONFIG"
  | "UNSUPPORTED"
  | "OFFLINE"
  | "TIMEOUT"
  | "QUEUE_FULL"
  | "NACK"
  | "CRC"
  | "CHAIN_BROKEN"
  | "VERIFY_FAILED"
  | "HARDWARE"
  | "CLOSED";

/** Every failure that ledbus reports. The text names the value, the cause and what would work. */
export class LedbusError extends Error {
  override readonly name = "LedbusError";

  constructor(
    readonly code: ErrorCode,
    message: string,
    options?: ErrorOptions,
  ) {
    super(message, options);
  }
}

/** For settings that clash with another's. */
export function clash(what: string, remedy: string): LedbusError {
  return invalid(`${what}: ${remedy}`);
}

export function invalid(message: string): LedbusError {
  return new LedbusError("INVALID_INPUT", message);
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : quote(error);
}

/** Keeps a LedbusError as it is, and gives anything else the code. */
export function toLedbusError(error: unknown, code: ErrorCode): LedbusError {
  return error instanceof LedbusError ? error : new LedbusError(code, messageOf(error), { cause: error });
}

/** Runs a parser, and says in its error where the value stood. */
export function within<T>(place: string, parse: () => T, code?: ErrorCode): T {
  try {
    return parse();
  } catch (error) {
    if (!(error instanceof LedbusError)) throw error;
    throw new LedbusError(code ?? error.code, place ? `${place}: ${error.message}` : error.message);
  }
}

const QUOTE_LENGTH = 60;
const QUOTED_ITEMS = 8;

/** A value as an error shows it: one short line, and quickly, whatever its size. */
export function quote(value: unknown): string {
  const text =
    typeof value === "string"
      ? JSON.stringify(value.slice(0, QUOTE_LENGTH + 1))
      : inspect(firstFields(value), {
          depth: 0,
          maxArrayLength: QUOTED_ITEMS,
          maxStringLength: QUOTE_LENGTH,
          breakLength: Infinity,
          compact: true,
          customInspect: false,
        }).split("\n", 1)[0];
  return text.length > QUOTE_LENGTH ? `${text.slice(0, QUOTE_LENGTH)}…` : text;
}

/** `inspect` limits lists and text, but would format every field of an object. */
function firstFields(value: unknown): unknown {
  if (Object.prototype.toString.call(value) !== "[object Object]") return value;
  const fields = value as Record<string, unknown>;
  const names = Object.keys(fields).slice(0, QUOTED_ITEMS);
  return Object.fromEntries(names.map((name) => [name.slice(0, QUOTE_LENGTH), fields[name]]));
}

/** The first few of many names, for an error that lists what would work. */
export function listOf(names: readonly string[], most = 12): string {
  const rest = names.length - most;
  return names.slice(0, most).join(", ") + (rest > 0 ? ` and ${rest} more` : "");
}

/** An address both ways, so that 30 is not taken for 0x30. */
export function hexAndDecimal(value: number): string {
  return `0x${value.toString(16).toUpperCase().padStart(2, "0")} (${value})`;
}
