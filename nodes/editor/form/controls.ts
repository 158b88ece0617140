/** The kinds of field. */
import { isBlank, parseBoolean, parseChoice, toBoolean } from "../../../lib/core/values";
import { readsMessage } from "../../../lib/integrations/other-nodes";
import type { Helper } from "./buttons";
import { keywordOf } from "./config";
import { type Field, fixed, type Rules, type State, type Values } from "./field";
import { asText, t } from "./text";

export function heading(name: string, rules: Rules = {}): Field {
  return { ...rules, name, blank: {}, layout: "heading", mount: () => ({ read: () => ({}) }) };
}

/** Numbers are text too, so that they can be `0x30` or `${VARIABLE}`. */
export function text(name: string, rules: Rules & { helper?: Helper } = {}): Field {
  return {
    ...rules,
    name,
    blank: { [name]: "" },
    mount({ node, box, idOf }) {
      const input = $('<input type="text" autocomplete="off" spellcheck="false">')
        .attr("id", idOf(name))
        .val(asText(node[name]))
        .appendTo(box);
      const follow = rules.helper?.(box, (value) => input.val(value).trigger("change"));
      return {
        read: () => ({ [name]: input.val() }),
        update: (state) => follow?.(fixed(state.values, name), state),
      };
    },
  };
}

export const nameField = text("name", { icon: "tag" });

/** A checkbox that shows its default until it is clicked. */
export function flag(name: string, fallback: (state: State) => boolean, rules: Rules = {}): Field {
  const isKnown = (value: unknown) => isBlank(value) || toBoolean(value) !== undefined;
  return {
    check: (value) => parseBoolean(value, name),
    hint: ({ values }) => (isKnown(values[name]) ? undefined : t("setBy", { source: asText(values[name]) })),
    ...rules,
    name,
    blank: { [name]: "" },
    layout: "checkbox",
    mount({ node, box, idOf }) {
      let value = node[name];
      // Not "change", which Node-RED triggers on every input as the dialog opens.
      const input = $('<input type="checkbox">')
        .attr("id", idOf(name))
        .on("click", () => void (value = input.prop("checked")))
        .appendTo(box);
      return {
        read: () => ({ [name]: value }),
        update: (state) =>
          input.prop({ checked: toBoolean(value) ?? fallback(state), indeterminate: !isKnown(value) }),
      };
    },
  };
}

export interface ChoiceRules extends Rules {
  /** What a blank value means. Without it the field is an input, and blank means "from the message". */
  readonly fallback?: string;
  /** Those of the choices that apply. */
  readonly offered?: (state: State) => readonly string[];
}

/** A select, with `field.NAME.option.VALUE` for its entries. It keeps a value that it does not know. */
export function choice(name: string, choices: readonly string[], rules: ChoiceRules = {}): Field {
  const { fallback, offered = () => choices } = rules;
  const typeName = `${name}Type`;
  const blank = fallback === undefined ? { [name]: "", [typeName]: "" } : { [name]: "" };
  const KEPT = "(kept)";
  /** The message property of the same name, asked for in so many words. */
  const NAMED = "(message)";

  const selected = (values: Values) => {
    const fromMessage = values[typeName] === "msg" && values[name] === name;
    return fromMessage ? NAMED : (keywordOf(values, name, choices, fallback ?? "") ?? KEPT);
  };
  const labelOf = (option: string, node: Values, isRead: boolean) => {
    if (option === "" && !isRead) return t("byDefault");
    if (option === "" || option === NAMED) return t("fromMessage", { property: name });
    if (option !== KEPT) return t(`field.${name}.option.${option}`) || option;
    const source = ["msg", "flow", "global", "env"].find((type) => type === node[typeName]);
    return (source ? `${source}.` : "") + asText(node[name]);
  };

  return {
    check: (value, state) => parseChoice(value, name, offered(state)),
    ...rules,
    name,
    blank,
    mount({ node, box, idOf }) {
      const opened = selected(node);
      const select = $("<select>").attr("id", idOf(name)).appendTo(box);
      let listed = "";
      const list = (options: readonly string[], value: string, isRead: boolean) => {
        const open = isRead ? [value === NAMED ? NAMED : ""] : ["", NAMED];
        const all = new Set([...(fallback === undefined ? open : []), ...options, value]);
        if (opened === KEPT) all.add(KEPT);
        if (listed === [...all].join()) return;
        listed = [...all].join();
        select.empty().append([...all].map((option) => new Option(labelOf(option, node, isRead), option)));
        select.val(value);
      };
      list(choices, opened, readsMessage(node, name));
      return {
        read: () =>
          select.val() === NAMED ? { [name]: name, [typeName]: "msg" } : { ...blank, [name]: select.val() },
        update: (state) => list(offered(state), String(select.val()), readsMessage(state.values, name)),
      };
    },
  };
}

export interface InputRules extends Rules {
  /** The typedInput types of a fixed value. */
  readonly types?: readonly string[];
  readonly helper?: Helper;
  /** While it is blank, the runtime does not look in the message. */
  readonly optIn?: boolean | ((node: Values) => boolean);
}

const SOURCES = ["flow", "global", "jsonata", "env"];

/** How a typedInput shows what nodes/runtime/inputs.ts will read. */
function toTyped(value: unknown, type: unknown): { type: string; text: string } {
  if (typeof value === "string")
    return { type: typeof type === "string" && type ? type : "str", text: value };
  return { type: typeof value === "number" ? "num" : "json", text: asText(value) };
}

/** An input of an action node: from the message by default, or fixed, or from context. */
export function input(name: string, rules: InputRules = {}): Field {
  const { types: fixedTypes = ["str"], optIn } = rules;
  const typeName = `${name}Type`;
  return {
    ...rules,
    name,
    blank: { [name]: "", [typeName]: "" },
    mount({ node, box, idOf }) {
      const isOptIn = typeof optIn === "function" ? optIn(node) : optIn;
      const blankFor = (values: Values) =>
        isOptIn || !readsMessage(values, name)
          ? { type: fixedTypes[0], text: "" }
          : { type: "msg", text: name };
      /** How a blank value is shown. That changes when the node is fixed to an effect or an action. */
      let blank = blankFor(node);
      const { type, text } = isBlank(node[name]) ? blank : toTyped(node[name], node[typeName]);
      const types = new Set(["msg", ...fixedTypes, ...SOURCES, type]);
      const typeField = $('<input type="hidden">').attr("id", idOf(typeName)).appendTo(box);
      const element = $('<input type="text" style="width: 100%">')
        .attr("id", idOf(name))
        .val(text)
        .appendTo(box)
        .typedInput({ types: [...types], default: type, typeField });

      // The name of the message's property is no use as a fixed value, and the other way round.
      let shownType = type;
      element.on("change", () => {
        const before = shownType;
        const now = element.typedInput("type");
        shownType = now;
        const value = element.typedInput("value");
        if (before === "msg" && now !== "msg" && value === name) element.typedInput("value", "");
        if (before !== "msg" && now === "msg") element.typedInput("value", name);
      });

      const follow = rules.helper?.(box, (value) => {
        element.typedInput("type", value.startsWith("{") ? "json" : "str");
        element.typedInput("value", value);
      });
      const isLeftBlank = () =>
        isBlank(node[name]) &&
        element.typedInput("type") === blank.type &&
        element.typedInput("value") === blank.text;
      return {
        read: () =>
          isLeftBlank()
            ? { [name]: "", [typeName]: "" }
            : { [name]: element.typedInput("value"), [typeName]: element.typedInput("type") },
        update(state) {
          const next = blankFor(state.values);
          const follows = next.type !== blank.type && isLeftBlank();
          blank = next;
          if (follows) {
            element.typedInput("type", next.type);
            element.typedInput("value", next.text);
          }
          follow?.(fixed(state.values, name), state);
        },
      };
    },
  };
}
