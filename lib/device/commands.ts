/** Device commands by name. A family describes its own as a table; checking and running them follow from it. */
import { invalid, LedbusError, listOf, quote, within } from "../core/errors";
import {
  checkFields,
  fromJson,
  isBlank,
  isList,
  isRecord,
  parseBoolean,
  parseInteger,
  type Range,
  refuse,
  toBoolean,
  toKeyword,
} from "../core/values";

export interface CommandRequest {
  readonly command: string;
  readonly [argument: string]: unknown;
}

export type CommandResult = Record<string, unknown> | void;

/** A command whose arguments have been checked. */
export interface ReadyCommand {
  /** How many values it sends or reads. */
  readonly size: number;
  run(): Promise<CommandResult> | CommandResult;
}

type Request = Record<string, unknown>;

/** Commands by name. Each checks a request's arguments, and sends nothing until it is run. */
export type Commands = ReadonlyMap<string, (request: Request) => ReadyCommand>;

export type Field<V> = (value: unknown, name: string) => V;
type Fields = Record<string, Field<unknown>>;
type Args<F extends Fields> = { [Name in keyof F]: ReturnType<F[Name]> };

export type CommandTable<Device> = Record<string, (device: Device, request: Request) => ReadyCommand>;

export interface CommandSpec<Device, F extends Fields> {
  readonly fields: F;
  /** Throws if the arguments do not fit this device. */
  readonly check?: (device: Device, args: Args<F>) => void;
  /** The harm that the command can do with these arguments, if any. It then needs `confirm: true`. */
  readonly danger?: (args: Args<F>) => string | undefined;
  /** For a command that sends or reads many values: how many. */
  readonly size?: (device: Device, args: Args<F>) => number;
  readonly run: (device: Device, args: Args<F>) => Promise<CommandResult> | CommandResult;
}

/** Enough for one command for each device of the longest chain. */
export const MAX_COMMANDS = 5000;
/** Bounds a message's memory and time. Enough to read all 12 parameters of the longest chain. */
export const MAX_VALUES = 60_000;

export function command<Device, F extends Fields>(
  spec: CommandSpec<Device, F>,
): CommandTable<Device>[string] {
  const names = Object.keys(spec.fields);
  return (device, { confirm, ...request }) => {
    checkFields(request, "it", names);
    const args = Object.fromEntries(
      names.map((name) => [name, spec.fields[name](request[name], name)]),
    ) as Args<F>;
    spec.check?.(device, args);
    const danger = spec.danger?.(args);
    if (danger && toBoolean(confirm) !== true) throw invalid(`${danger}: add "confirm": true if you mean it`);
    return { size: spec.size?.(device, args) ?? 1, run: () => spec.run(device, args) };
  };
}

export function bind<Device>(table: CommandTable<Device>, device: Device): Commands {
  return new Map(
    Object.entries(table).map(([name, prepare]) => [name, (request) => prepare(device, request)]),
  );
}

export function integer(range: Range): Field<number> {
  return (value, name) => parseInteger(value, name, range);
}

export const flag: Field<boolean> = parseBoolean;

/** Makes a field optional. */
export function orElse<V, const D>(field: Field<V>, fallback: D): Field<V | D> {
  return (value, name) => (isBlank(value) ? fallback : field(value, name));
}

/**
 * Checks a request against the command that its `key` names. Case, separators and the vendor's `digLED_` prefix
 * do not matter. A name from `elsewhere` exists, but not on this hardware.
 */
export function prepare(
  request: unknown,
  key: string,
  commands: Commands,
  elsewhere: readonly string[],
): ReadyCommand {
  if (!isRecord(request))
    throw refuse("a command", `like {"command": "${[...commands.keys()][0]}", ...}`, request);
  const { [key]: name, ...args } = request;
  const keyword = toKeyword(name)?.replace(/^digled/, "");
  for (const [known, check] of commands)
    if (toKeyword(known) === keyword) return within(known, () => check(args));

  const choices = listOf([...commands.keys()], 40);
  if (!elsewhere.some((other) => toKeyword(other) === keyword)) throw refuse(key, `one of ${choices}`, name);
  throw new LedbusError("UNSUPPORTED", `this strip has no ${key} ${quote(name)}: it has ${choices}`);
}

/** Checks one request or a list of them. If any is bad, none is returned. */
export function prepareAll(
  input: unknown,
  commands: Commands,
  elsewhere: readonly string[],
): ReadyCommand | ReadyCommand[] {
  const value = fromJson(input);
  let values = 0;
  const prepareNext = (request: unknown) => {
    const ready = prepare(request, "command", commands, elsewhere);
    if ((values += ready.size) <= MAX_VALUES) return ready;
    throw invalid(`the message would send or read more than ${MAX_VALUES} values: split it into several`);
  };

  if (!isList(value)) return prepareNext(value);
  if (value.length === 0 || value.length > MAX_COMMANDS) {
    throw invalid(`a list holds 1 to ${MAX_COMMANDS} commands, but this one has ${value.length}`);
  }
  return Array.from(value, (request, i) => within(`command ${i} of the list`, () => prepareNext(request)));
}
