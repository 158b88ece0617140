/** A table of settings by name, in the order of the dialog. The values and their types follow from it. */
import type { Settings } from "../core/settings";
import { parseSetting, type Setting } from "./setting";

/** A setting whose range, default or use depends on others is a function of their values. */
type Row<Others = never> = Setting | ((others: Others) => Setting);
type SettingOf<R> = R extends (others: never) => infer S ? S : R;

export type Table = Readonly<Record<string, Row>>;

export type ValuesOf<T> = {
  readonly [Name in keyof T]: SettingOf<T[Name]> extends Setting<infer Value> ? Value : never;
};

type NameIn<Tables> = Tables extends unknown ? keyof Tables : never;
type RowIn<Tables, Name> = Tables extends unknown ? Tables[Name & keyof Tables] : never;
type InputOf<S> = S extends Setting<unknown, infer Input> ? Input : never;

/** What a program may give for any of a union of tables. */
export type OptionsOf<Tables> = { [Name in NameIn<Tables>]?: InputOf<SettingOf<RowIn<Tables, Name>>> };

/** Has the compiler check that each row asks only for values that the table has. */
export function table<T extends { [Name in keyof T]: Row<ValuesOf<T>> }>(rows: T): T {
  return rows;
}

export function settingIn<T extends Table>(rows: T, name: string, values: ValuesOf<T>): Setting {
  const row: Row = rows[name];
  return typeof row === "function" ? row(values as never) : row;
}

/** Each value is read when it is asked for, so a row may depend on one below it. */
export function lazyValues<T extends Table>(
  rows: T,
  read: (setting: Setting, name: string) => unknown,
): ValuesOf<T> {
  const values = {} as ValuesOf<T>;
  for (const name of Object.keys(rows)) {
    const get = () => read(settingIn(rows, name, values), name);
    Object.defineProperty(values, name, { get, enumerable: true });
  }
  return values;
}

/** Reads every setting of a table. A bad one is INVALID_CONFIG. */
export function readTable<T extends Table>(rows: T, settings: Settings): ValuesOf<T> {
  return {
    ...lazyValues(rows, (setting, name) =>
      settings.read(name, (given) => parseSetting(setting, name, given)),
    ),
  };
}
