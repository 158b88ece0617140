/** Reads a table from a node in the editor, whose values may be half typed, or variables that only the runtime knows. */
import { parseSetting, type Setting } from "../../../lib/device/setting";
import { lazyValues, settingIn, type Table, type ValuesOf } from "../../../lib/device/table";
import { attempt, type Values } from "../form/field";
import { asText } from "../form/text";

/** Asking for a value that is wrong or unknown throws. The others can still be asked for. */
export function exactValues<T extends Table>(table: T, node: Values): ValuesOf<T> {
  return lazyValues(table, (setting, name) => parseSetting(setting, name, node[name]));
}

/** A value that is wrong or unknown counts as its default. */
function guessedValues(table: Table, node: Values): Values {
  return lazyValues(table, (setting, name) => {
    const parse = (value: unknown) => attempt(() => parseSetting(setting, name, value));
    return parse(node[name]) ?? parse(undefined);
  });
}

/** A setting as the node's other values make it. If that takes a guess, it applies, so that saving keeps it. */
export function settingOf(table: Table, name: string, node: Values): Setting {
  return (
    attempt(() => settingIn(table, name, exactValues(table, node))) ?? {
      ...settingIn(table, name, guessedValues(table, node)),
      refusal: undefined,
    }
  );
}

/** Each value as it was typed, or else its default, for the placeholders of a string. */
export function textsOf(table: Table, node: Values): Record<string, string> {
  const values = Object.entries(guessedValues(table, node));
  return Object.fromEntries(values.map(([name, value]) => [name, asText(node[name]) || asText(value)]));
}
