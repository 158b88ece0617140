/** What the dialogs of the controls share. Their settings come from the dialog alone. */
import { parseDuration } from "../../../lib/core/values";
import { lightDialog, TARGET } from "./action";
import { heading, input, text } from "./controls";
import type { Dialog } from "./dialog";
import type { Field, Rules } from "./field";

/** A setting that the runtime reads with this parser. */
export function setting(
  name: string,
  icon: string,
  parse: (value: unknown, what: string) => unknown,
  rules: Rules = {},
): Field {
  return text(name, { icon, check: (value) => parse(value, name), ...rules });
}

export function timeSetting(name: string, icon = "clock-o"): Field {
  return setting(name, icon, parseDuration);
}

export function controlDialog(fields: readonly Field[]): Dialog {
  const source = [heading("wiring"), text("target", TARGET), input("payload", { icon: "sign-in" })];
  return lightDialog([...fields, ...source]);
}
