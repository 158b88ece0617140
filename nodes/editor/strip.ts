import { RANGES } from "../../lib/core/ranges";
import { parseNumber, type Range } from "../../lib/core/values";
import { BASIC_SETTINGS } from "../../lib/device/description";
import { DESCRIPTIONS } from "../../lib/families/descriptions";
import { PRESETS } from "../../lib/light/primaries";
import { parseMinLevel, parseOnColour, parseStripPrimaries, parseVolts } from "../../lib/light/settings";
import { warnOfOverlap } from "./family-fields/clashes";
import { textsOf } from "./family-fields/draft";
import { familiesOf, familyOf } from "./family-fields/families";
import { settingFields } from "./family-fields/fields";
import { colourPicker, suggestions } from "./form/buttons";
import { configField, stateOnStrip } from "./form/config";
import { flag, heading, nameField, text } from "./form/controls";
import { dialog } from "./form/dialog";
import type { Field, State, Values } from "./form/field";
import { nameIfNew, NEW_STRIP } from "./form/newcomers";
import { asText, t } from "./form/text";
import { guardSearchIndex } from "./search-index";
import { addSidebar, removeSidebar } from "./sidebar";
import { identifyField } from "./strip-fields/identify";
import { zonesField } from "./strip-fields/zones";

const number = (name: string, range: Range) => (value: unknown) => parseNumber(value, name, range);
const stateOf = (values: Values): State => stateOnStrip(values, values);

const familySettings = settingFields(
  DESCRIPTIONS.map((family) => family.strip),
  (state) => familiesOf(state).map((family) => family.strip),
).map((field) => warnOfOverlap(field, labelOf));
const basicNames = [...BASIC_SETTINGS, ...DESCRIPTIONS.flatMap(({ alsoBasic = [] }) => alsoBasic)];
const isBasic = (field: Field) => basicNames.includes(field.name);

const canBeMeasured = (state: State) => familiesOf(state).some((family) => family.canBeMeasured);
const primariesOf = (state: State) =>
  [...Object.keys(PRESETS), ...(canBeMeasured(state) ? ["measured"] : [])].map((value) => ({ value }));

const form = dialog("node-config-input", {
  stateOf,
  variant: ({ protocol }) => protocol,
  fields: [
    nameField,
    configField("interface"),
    ...familySettings.filter(isBasic),
    identifyField,
    zonesField,

    heading("light"),
    {
      ...text("onColor", { icon: "power-off", check: parseOnColour, helper: colourPicker }),
      initial: { onColor: NEW_STRIP.onColor },
    },
    {
      ...text("minLevel", { icon: "level-down", check: parseMinLevel }),
      initial: { minLevel: NEW_STRIP.minLevel },
    },
    text("primaries", {
      icon: "crosshairs",
      check: (value, state) => parseStripPrimaries(value, canBeMeasured(state)),
      helper: suggestions("primaries", primariesOf, canBeMeasured),
    }),
    text("gamma", { icon: "adjust", check: number("gamma", RANGES.gamma) }),
    text("limitMilliamps", { icon: "bolt", check: number("limitMilliamps", RANGES.limitMilliamps) }),
    text("volts", { icon: "plug", check: parseVolts }),
    flag("restore", () => true),

    heading("hardware"),
    ...familySettings.filter((field) => !isBasic(field)),
  ],
});

/** A strip without a name goes by what tells it from the others on its interface. */
function labelOf(node: Values): string {
  const family = familyOf(stateOf(node));
  const replace = textsOf(family?.strip ?? {}, node);
  return asText(node.name) || t("unnamed", { context: family?.protocol, replace });
}

guardSearchIndex();

RED.nodes.registerType("ledbus-strip", {
  category: "config",
  icon: "ledbus-strip.svg",
  paletteLabel: "strip",
  defaults: form.defaults,
  label() {
    return labelOf(this);
  },
  ...form.hooks,
  oneditprepare() {
    nameIfNew(this, "strip");
    form.hooks.oneditprepare.call(this);
  },
  onpaletteadd: addSidebar,
  onpaletteremove: removeSidebar,
});
