import { within } from "./errors";
import { isBlank, parseBoolean, parseChoice, parseInteger, parseNumber, type Range } from "./values";

/** Reads the properties of an interface or a strip. A blank one takes its default; a bad one is INVALID_CONFIG. */
export class Settings {
  private readonly values: Readonly<Record<string, unknown>>;

  constructor(
    /** Who these belong to, such as `strip "Lobby"`. A dialog, which shows an error beside its field, gives "". */
    readonly owner: string,
    values: object,
  ) {
    this.values = { ...values };
  }

  /** Runs a check of these settings, and blames them for its error. */
  check<T>(parse: () => T): T {
    return within(this.owner, parse, "INVALID_CONFIG");
  }

  /** Without a default, the property is required. */
  read<T>(key: string, parse: (value: unknown) => T, fallback?: T): T {
    const value = this.values[key];
    return fallback !== undefined && isBlank(value) ? fallback : this.check(() => parse(value));
  }

  has(key: string): boolean {
    return !isBlank(this.values[key]);
  }

  integer(key: string, range: Range, fallback?: number): number {
    return this.read(key, (value) => parseInteger(value, key, range), fallback);
  }

  number(key: string, range: Range, fallback?: number): number {
    return this.read(key, (value) => parseNumber(value, key, range), fallback);
  }

  boolean(key: string, fallback: boolean): boolean {
    return this.read(key, (value) => parseBoolean(value, key), fallback);
  }

  choice<T extends string>(key: string, choices: readonly T[], fallback: T): T {
    return this.read(key, (value) => parseChoice(value, key, choices), fallback);
  }
}
