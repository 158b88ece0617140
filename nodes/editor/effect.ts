import { isBlank, parseInteger, refuse, toBoolean, toKeyword } from "../../lib/core/values";
import { applyOptions, DEFAULTS, type OptionName, PRIORITIES } from "../../lib/light/effects/options";
import { PALETTES } from "../../lib/light/effects/palettes";
import { COMMON_OPTIONS, EFFECTS, parseEffectName, toEffectName } from "../../lib/light/effects/table";
import { readMessage } from "../../lib/surface/effects/message";
import { lightDialog, targetField } from "./form/action";
import { colourPicker, suggestions } from "./form/buttons";
import { configNode } from "./form/config";
import { choice, flag, heading, input, type InputRules, text } from "./form/controls";
import { fixed, type Rules, type State } from "./form/field";
import { inPalette, labelOf } from "./form/palette";
import { t } from "./form/text";

const isStop = (value: unknown) => toKeyword(value) === "stop" || toBoolean(value) === false;
const starts = ({ values }: State) => !isStop(fixed(values, "effect"));
const nameOf = ({ values }: State) => toEffectName(fixed(values, "effect"));

const isOpen = (state: State) => starts(state) && !nameOf(state);

/** While the message names the effect, any option may apply. Those that have a value show, and the rest on request. */
function takes(option: OptionName) {
  return (state: State) => {
    const name = nameOf(state);
    if (name) return [...COMMON_OPTIONS, ...EFFECTS[name].options].includes(option);
    const { values } = state;
    const isSet = [values, configNode(values.id)].some((node) => !isBlank(node?.[option]));
    return starts(state) && (COMMON_OPTIONS.includes(option) || isSet || values.allOptions === true);
  };
}

const SENSOR_OPTIONS = [
  "min",
  "max",
  "smoothing",
  "hysteresis",
  "interval",
  "staleAfter",
  "staleColor",
] as const;

/** Either of a pair may come with the message, so it is held against the other only if that is fixed too. */
const OPEN_ENDED = {
  ...DEFAULTS,
  min: -Infinity,
  max: Infinity,
  sunriseHour: NaN,
  sunsetHour: NaN,
  latitude: 0,
  longitude: 0,
};
const PARTNERS: Partial<Record<OptionName, OptionName>> = { max: "min", sunset: "sunrise" };

function rulesOf(name: OptionName, icon: string): Rules {
  const partner = PARTNERS[name];
  return {
    icon,
    when: takes(name),
    // A payload can name another effect.
    kept: true,
    check: (value, { values }) =>
      applyOptions(OPEN_ENDED, { [name]: value, ...(partner && { [partner]: fixed(values, partner) }) }),
  };
}

const option = (name: OptionName, icon: string, rules: InputRules = {}) =>
  input(name, { ...rulesOf(name, icon), ...rules });
const number = { types: ["num"] };
const palette = {
  types: ["str", "json"],
  helper: suggestions("palettes", () => Object.keys(PALETTES).map((value) => ({ value }))),
};

/** Neither half is read from the message unless the dialog says so, so one alone can never work. */
function halfOfPlace(name: OptionName, other: OptionName): InputRules {
  const { check } = rulesOf(name, "");
  return {
    optIn: true,
    required: ({ values }) => !isBlank(values[other]),
    check(value, state) {
      if (isBlank(value)) throw refuse(name, "a number of degrees", value);
      return check?.(value, state);
    },
  };
}

function variantOf(state: State): string | undefined {
  const name = nameOf(state);
  if (name === "stairs") return name;
  return name && (EFFECTS[name].sensor ? "sensor" : "animation");
}

const form = lightDialog(
  [
    choice("effect", [...Object.keys(EFFECTS), "stop"], {
      icon: "magic",
      check: (value) => isStop(value) || parseEffectName(value),
      hint: (state) => t("field.effect.hint", { context: starts(state) ? nameOf(state) : "stop" }),
    }),
    input("payload", {
      icon: "envelope",
      types: ["num", "str", "json"],
      when: starts,
      kept: true,
      check: (value, state) => nameOf(state) && readMessage(value, { effect: nameOf(state) }),
    }),
    targetField(),
    input("priority", {
      icon: "sort-amount-desc",
      types: ["num", "str"],
      check: (value, state) =>
        (toKeyword(value) === "all" && !nameOf(state)) || parseInteger(value, "priority", PRIORITIES),
    }),
    option("duration", "clock-o"),
    choice("ignoreDimmer", ["true", "false"], rulesOf("ignoreDimmer", "lightbulb-o")),
    { ...flag("keep", () => false, { when: starts, kept: true }), initial: { keep: true } },
    { ...flag("allOptions", () => false, { when: isOpen }), blank: {}, transient: true },

    heading("sensor", { when: (state) => SENSOR_OPTIONS.some((name) => takes(name)(state)) }),
    option("min", "step-backward", { ...number, optIn: true }),
    option("max", "step-forward", { ...number, optIn: true }),
    option("smoothing", "area-chart"),
    option("hysteresis", "arrows-v", number),
    option("interval", "history", { optIn: true }),
    option("staleAfter", "hourglass-end"),
    option("staleColor", "paint-brush", { helper: colourPicker }),

    heading("stairs", { when: takes("hold") }),
    text("farTopic", { icon: "exchange", when: takes("hold") }),
    option("hold", "hourglass-half", { optIn: true }),

    heading("look", { when: starts }),
    option("color", "paint-brush", { helper: colourPicker }),
    option("colors", "th", palette),
    // Another name for `colors`, shown for flows that use it.
    option("palette", "th", {
      ...palette,
      when: (state) => starts(state) && !isBlank(configNode(state.values.id)?.palette),
    }),
    option("bands", "bars", { types: ["str", "json"] }),
    option("background", "square", { helper: colourPicker, optIn: true }),
    option("speed", "tachometer", number),
    choice("direction", ["forward", "reverse"], rulesOf("direction", "exchange")),
    option("size", "arrows-h", { ...number, optIn: true }),
    option("latitude", "globe", { ...number, ...halfOfPlace("latitude", "longitude") }),
    option("longitude", "globe", { ...number, ...halfOfPlace("longitude", "latitude") }),
    option("sunrise", "arrow-up", { optIn: true }),
    option("sunset", "arrow-down", { optIn: true }),
    flag("baseLight", () => false, { when: takes("baseLight"), kept: true }),
  ],
  { variant: variantOf },
);

RED.nodes.registerType("ledbus-effect", {
  ...inPalette("light"),
  icon: "ledbus-effect.svg",
  inputs: 1,
  outputs: 1,
  defaults: form.defaults,
  label() {
    return labelOf(this, "effect", "target");
  },
  ...form.hooks,
});
