/**
 * A dialog is a table of fields. Their strings are `field.NAME.label`, `.hint` and `.placeholder` in the catalogue,
 * and for a node on an area those under `field.NAME.onArea` come first.
 */
import { messageOf } from "../../../lib/core/errors";
import { isBlank } from "../../../lib/core/values";
import { isVariable } from "./text";

export type Values = Readonly<Record<string, unknown>>;

export interface State {
  /** The node's properties, as saved or as the open dialog has them. */
  readonly values: Values;
  /** The properties of the strip that the node uses, or is. */
  readonly strip?: Values;
  /** Missing while no interface is chosen, or a variable names its protocol. */
  readonly protocol?: string;
  /** Whether the node uses an area in place of a strip, even if none is chosen yet. */
  readonly onArea?: boolean;
  /** The properties of that area. */
  readonly area?: Values;
}

export interface Rules {
  /** Font Awesome's name, without `fa-`. */
  readonly icon?: string;
  /** Whether the field applies. It must be true whenever the runtime uses the value: saving clears the others. */
  readonly when?: (state: State) => boolean;
  /** Saving keeps the value where the field does not apply, because a message can make it apply. */
  readonly kept?: boolean;
  /** The runtime refuses a bad value even where the field does not apply. */
  readonly alwaysRead?: boolean;
  /** Throws the reason why a fixed value is wrong. */
  readonly check?: (value: unknown, state: State) => unknown;
  /** Whether `check` sees a blank value too. */
  readonly required?: (state: State) => boolean;
  /** Replaces the catalogue's hint, unless it returns nothing. */
  readonly hint?: (state: State) => string | undefined;
  /** Replaces the catalogue's placeholder. */
  readonly placeholder?: (state: State) => string | undefined;
}

export interface Field extends Rules {
  readonly name: string;
  /** The properties that it edits, each with the value that means "the default". */
  readonly blank: Values;
  /** What a new node gets instead. A flow that lacks the property still means the default. */
  readonly initial?: Values;
  /** It steers the dialog, and is not saved. */
  readonly transient?: boolean;
  /** "beside" its label unless it says otherwise. */
  readonly layout?: "heading" | "checkbox" | "wide";
  /** The type of the config node that it chooses. */
  readonly configType?: string;
  /** Something that will not work, but is no reason to mark the node as invalid. */
  readonly warning?: (state: State) => string | undefined;
  mount(place: Place): Control;
}

export interface Place {
  readonly node: EditorNode;
  /** Holds the field's inputs. */
  readonly box: JQuery;
  /** The id that Node-RED gives the input of a property. */
  readonly idOf: (property: string) => string;
}

export interface Control {
  read(): Values;
  /** Follows the rest of the dialog. */
  update?(state: State): void;
  /** For a value that Node-RED saves by itself: comes just before that. `clear` asks for a blank one. */
  handOver?(clear: boolean): void;
}

const FIXED_TYPES: readonly unknown[] = ["str", "num", "bool", "json"];

/** A property's value if the editor can know it, and undefined if it is blank or comes from elsewhere. */
export function fixed(values: Values, name: string): unknown {
  const value = values[name];
  const type = values[`${name}Type`];
  if (isBlank(value) || isVariable(value)) return undefined;
  if (typeof value !== "string" || isBlank(type)) return value;
  if (type === "json") return attempt(() => JSON.parse(value) as unknown);
  return FIXED_TYPES.includes(type) ? value : undefined;
}

/** The result of a parser, or undefined if it refuses. */
export function attempt<T>(parse: () => T): T | undefined {
  try {
    return parse();
  } catch {
    return undefined;
  }
}

export function applies(field: Field, state: State): boolean {
  return field.when?.(state) ?? true;
}

/** Why the runtime would refuse a field's value, if it would. */
export function problemOf({ name, check, required }: Field, state: State): string | undefined {
  const { [name]: raw, [`${name}Type`]: type } = state.values;
  // Node-RED's rule for numbers is not the runtime's, which `check` knows.
  if (typeof raw === "string" && !isBlank(raw) && typeof type === "string" && type !== "num") {
    const verdict = RED.utils.validateTypedProperty(raw, type);
    if (verdict !== true) return verdict;
  }
  const value = fixed(state.values, name);
  try {
    if (value !== undefined || (isBlank(raw) && required?.(state))) check?.(value, state);
    return undefined;
  } catch (error) {
    return messageOf(error);
  }
}
