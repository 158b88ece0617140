/**
 * Other nodes set `msg.duration`, `msg.action` or `msg.target` for their own ends. These rules say when a node
 * passes them over. The runtime and the dialogs share them.
 */
import { isBlank, toBoolean } from "../core/values";

type Properties = Readonly<Record<string, unknown>>;

/** The inputs that choose what a node does. */
export const SELECTORS: readonly string[] = ["effect", "action"];

const CHANGING_TYPES: readonly unknown[] = ["msg", "flow", "global", "jsonata"];

/** Whether the dialog gives an input the same value for every message. */
export function isFixed(properties: Properties, name: string): boolean {
  return !isBlank(properties[name]) && !CHANGING_TYPES.includes(properties[`${name}Type`]);
}

export function isDialogOnly(properties: Properties): boolean {
  return toBoolean(properties.dialogOnly) === true && SELECTORS.some((name) => isFixed(properties, name));
}

/** Whether an input that is blank in the dialog comes from the message property of its name. */
export function readsMessage(properties: Properties, name: string): boolean {
  return name === "payload" || SELECTORS.includes(name) || !isDialogOnly(properties);
}
