import { hexAndDecimal, invalid } from "../../lib/core/errors";
import { RANGES } from "../../lib/core/ranges";
import { Settings } from "../../lib/core/settings";
import { isBlank, parseInteger, parseNumber, type Range, toNumber } from "../../lib/core/values";
import { DEFAULT_ADDRESS, MAX_MILLIAMPS, MILLIAMPS_PER_STEP } from "../../lib/families/i2c/registers";
import { MAX_DEVICES } from "../../lib/families/iseled/calls";
import { DEVICE_TYPES } from "../../lib/families/iseled/datasheet";
import { LAMP_COUNT } from "../../lib/families/pwm/codec";
import { parseOrder } from "../../lib/light/order";
import { configField, keywordOf, on, stateOnStrip } from "./form/config";
import { choice, flag, heading, nameField, text } from "./form/controls";
import { dialog } from "./form/dialog";
import { attempt, type State } from "./form/field";
import { asText, t } from "./form/text";
import { guardSearchIndex } from "./search-index";
import { addSidebar, removeSidebar } from "./sidebar";
import { identifyField } from "./strip-fields/identify";
import { zonesField } from "./strip-fields/zones";

/** The addresses of each family, and the default. */
const ADDRESSES: Record<string, Range & { first: number }> = {
  iseled: { min: 1, max: MAX_DEVICES, first: 1 },
  pwm: { min: 0, max: LAMP_COUNT - 1, first: 0 },
  i2c: { ...RANGES.i2cAddress, first: DEFAULT_ADDRESS },
};
const ANY_ADDRESS = { min: 0, max: MAX_DEVICES, first: 0 };

const addressesOf = ({ protocol = "" }: State) => ADDRESSES[protocol] ?? ANY_ADDRESS;
const integer = (name: string, range: Range) => (value: unknown) => parseInteger(value, name, range);
const number = (name: string, range: Range) => (value: unknown) => parseNumber(value, name, range);

/** How many addresses there are from the strip's first on. */
function roomOf(state: State): number {
  const addresses = addressesOf(state);
  const first = attempt(() => parseInteger(state.values.address, "address", addresses)) ?? addresses.min;
  return addresses.max + 1 - first;
}

function checkCount(value: unknown, state: State): void {
  if (state.protocol === "i2c" && toNumber(value) !== 1) throw invalid(t("field.count.single"));
  const converters = state.protocol === "iseled" ? (toNumber(state.values.converters) ?? 0) : 0;
  parseInteger(value, "count", { min: 1, max: Math.max(1, roomOf(state) - converters) });
}

function describeAddress(state: State): string | undefined {
  const { address } = state.values;
  const value = isBlank(address) ? ADDRESSES[state.protocol ?? ""]?.first : toNumber(address);
  if (value === undefined) return undefined;
  return t("field.address.reading", { address: hexAndDecimal(value), context: state.protocol });
}

function checkFullScale(fullScaleMilliamps: unknown, { protocol }: State): void {
  const range = protocol === "i2c" ? { min: MILLIAMPS_PER_STEP, max: MAX_MILLIAMPS } : RANGES.lampMilliamps;
  const settings = new Settings(t("field.fullScaleMilliamps.label"), { fullScaleMilliamps });
  settings.perChannel("fullScaleMilliamps", 3, range, range.min);
}

const outputsOf = ({ protocol, values }: State) =>
  protocol === "pwm" || toNumber(values.channels) === 3 ? 3 : 4;
const deviceTypeOf = ({ values }: State) => keywordOf(values, "deviceType", DEVICE_TYPES, "INLC10AQ");

const iseled = on("iseled");

const form = dialog("node-config-input", {
  stateOf: (values) => stateOnStrip(values, values),
  variant: ({ protocol }) => protocol,
  fields: [
    nameField,
    configField("interface"),
    text("count", { icon: "ellipsis-h", when: on("iseled", "pwm"), alwaysRead: true, check: checkCount }),
    text("address", {
      icon: "map-marker",
      check: (value, state) => parseInteger(value, "address", addressesOf(state)),
      hint: describeAddress,
    }),
    identifyField,
    zonesField,

    heading("light"),
    text("gamma", { icon: "adjust", check: number("gamma", RANGES.gamma) }),
    text("limitMilliamps", { icon: "bolt", check: number("limitMilliamps", RANGES.limitMilliamps) }),
    flag("restore", () => true),

    heading("hardware"),
    choice("deviceType", DEVICE_TYPES, { icon: "microchip", fallback: "INLC10AQ", when: iseled }),
    text("channel", { icon: "sitemap", when: iseled, check: integer("channel", RANGES.bridgeChannel) }),
    text("converters", {
      icon: "step-forward",
      when: iseled,
      check: (value, state) => parseInteger(value, "converters", { min: 0, max: roomOf(state) - 1 }),
    }),
    text("timeout", {
      icon: "clock-o",
      when: iseled,
      check: integer("timeout", RANGES.bridgeTimeout),
    }),
    flag("crc", () => true, { when: iseled }),
    flag("temperatureCompensation", (state) => deviceTypeOf(state) !== "INLC10AQ", { when: iseled }),
    flag("phaseShift", () => true, { when: iseled }),
    choice("channels", ["4", "3"], {
      icon: "microchip",
      fallback: "4",
      when: on("i2c"),
      check: integer("channels", RANGES.i2cChannels),
    }),
    text("order", {
      icon: "random",
      when: on("pwm", "i2c"),
      check: (value, state) => parseOrder(value, outputsOf(state)),
    }),
    text("fullScaleMilliamps", { icon: "tachometer", when: on("pwm", "i2c"), check: checkFullScale }),
  ],
});

/** Names a strip by what tells it from the others on its interface. */
function describe({ values, protocol }: State): string {
  const address = asText(values.address) || ADDRESSES[protocol ?? ""]?.first;
  return t("unnamed", { context: protocol, address, channel: asText(values.channel) || 0 });
}

guardSearchIndex();

RED.nodes.registerType("ledbus-strip", {
  category: "config",
  icon: "ledbus-strip.svg",
  paletteLabel: "strip",
  defaults: form.defaults,
  label() {
    return asText(this.name) || describe(stateOnStrip(this, this));
  },
  oneditprepare: form.prepare,
  oneditsave: form.save,
  oneditcancel: form.close,
  oneditdelete: form.close,
  onpaletteadd: addSidebar,
  onpaletteremove: removeSidebar,
});
