/**
 * From tables of settings to the fields of a dialog. Besides a field's usual strings, the catalogue may give
 * `field.NAME.icon`, `.reading` for a hint that shows the `__number__` in hex and decimal, and `.errorPrefix`.
 */
import { hexAndDecimal, invalid, messageOf } from "../../../lib/core/errors";
import { isBlank, toNumber } from "../../../lib/core/values";
import { parseSetting, type Setting } from "../../../lib/device/setting";
import type { Table } from "../../../lib/device/table";
import { choice, flag, text } from "../form/controls";
import type { Field, Rules, State } from "../form/field";
import { asText, t } from "../form/text";
import { DEVICE_LISTS } from "./devices";
import { settingOf } from "./draft";

/** The names of all the tables. One that is new goes before the next known name of its table, or else last. */
function namesOf(tables: readonly Table[]): string[] {
  const names: string[] = [];
  for (const table of tables) {
    let next = names.length;
    for (const name of Object.keys(table).reverse()) {
      if (names.includes(name)) next = names.indexOf(name);
      else names.splice(next, 0, name);
    }
  }
  return names;
}

/** A value is wrong only if every table that may apply refuses it. */
function check(settings: readonly Setting[], name: string, value: unknown): void {
  const errors: unknown[] = [];
  for (const setting of settings) {
    try {
      return void parseSetting(setting, name, value);
    } catch (error) {
      errors.push(error);
    }
  }
  const prefix = t(`field.${name}.errorPrefix`);
  if (errors.length > 0) throw invalid((prefix && `${prefix}: `) + messageOf(errors[0]));
}

/** The default, if the tables agree on it. */
function defaultOf(settings: readonly Setting[]): string | undefined {
  const [first, ...others] = new Set(settings.map(({ fallback }) => asText(fallback)));
  return (others.length === 0 && first) || undefined;
}

function settingField(
  name: string,
  all: readonly Table[],
  tablesOf: (state: State) => readonly Table[],
): Field {
  const settingsIn = (tables: readonly Table[], { values }: State) =>
    tables.filter((table) => name in table).map((table) => settingOf(table, name, values));
  const settingsOf = (state: State) => settingsIn(tablesOf(state), state);

  const rules: Rules = {
    icon: t(`field.${name}.icon`),
    when: (state) => settingsOf(state).some(({ refusal }) => !refusal),
    alwaysRead: true,
    required: (state) => tablesOf(state).every((table) => name in table),
    check: (value, state) => check(settingsOf(state), name, value),
  };
  const reading = (state: State) => {
    const given = state.values[name];
    const number = toNumber(isBlank(given) ? defaultOf(settingsOf(state)) : given);
    if (number === undefined) return undefined;
    return (
      t(`field.${name}.reading`, { number: hexAndDecimal(number), context: state.protocol }) || undefined
    );
  };

  // Tables that share a name share its field, so the first decides what kind it is.
  const [{ fallback, choices, suggestions }] = settingsIn(all, { values: {} });
  if (choices) return choice(name, choices, { ...rules, fallback: asText(fallback) });
  if (typeof fallback === "boolean")
    return flag(name, (state) => settingsOf(state)[0]?.fallback === true, rules);
  return text(name, {
    ...rules,
    hint: reading,
    placeholder: (state) => defaultOf(settingsOf(state)),
    helper: suggestions && DEVICE_LISTS[suggestions],
  });
}

/** One field for each setting of `all` the tables. `tablesOf` gives those that may apply to a node. */
export function settingFields(all: readonly Table[], tablesOf: (state: State) => readonly Table[]): Field[] {
  return namesOf(all).map((name) => settingField(name, all, tablesOf));
}
