import { parseInteger } from "../../lib/core/values";
import { isLoopback, parseAllow, parseBind } from "../../lib/integrations/streams/addresses";
import {
  CHANNELS_PER_UNIVERSE,
  parseChannelOrder,
  parseOffset,
  parseTimeout,
  PORTS,
  PROTOCOL_FACTS,
  STREAM_PROTOCOLS,
  USUAL_BIND,
  usualChannels,
} from "../../lib/integrations/streams/settings";
import { PRIORITIES } from "../../lib/light/effects/options";
import { lightDialog, TARGET } from "./form/action";
import { keywordOf } from "./form/config";
import { choice, flag, heading, text } from "./form/controls";
import { attempt, fixed, type State, type Values } from "./form/field";
import { inPalette, labelOf } from "./form/palette";
import { asText, t } from "./form/text";

/** Undefined while a variable names it. */
const protocolOf = ({ values }: { values: Values }) => keywordOf(values, "protocol", STREAM_PROTOCOLS, "ddp");
const factsOf = (state: State) => PROTOCOL_FACTS[protocolOf(state) ?? "artnet"];
const hasUniverses = (state: State) => protocolOf(state) !== "ddp";
const usual = (fact: (state: State) => unknown) => (state: State) => protocolOf(state) && asText(fact(state));

const channelsOf = ({ values }: State) =>
  usualChannels(attempt(() => parseChannelOrder(fixed(values, "order") ?? "rgb")) ?? "rgbw");
const parseChannels = (value: unknown) => parseInteger(value, "channelsPerUniverse", CHANNELS_PER_UNIVERSE);

function checkOffset(value: unknown, state: State): void {
  const given = state.values.channelsPerUniverse || channelsOf(state);
  const channels = attempt(() => parseChannels(given)) ?? CHANNELS_PER_UNIVERSE.max;
  parseOffset(value, factsOf(state).universes && protocolOf(state) ? channels : Infinity);
}

const bindOf = ({ values }: State) => asText(values.bind).trim() || USUAL_BIND;
const isOpenToAll = (state: State) => !isLoopback(bindOf(state)) && asText(state.values.allow).trim() === "";

const form = lightDialog(
  [
    text("target", TARGET),
    choice("protocol", STREAM_PROTOCOLS, { icon: "exchange", fallback: "ddp" }),
    text("bind", { icon: "sitemap", check: parseBind }),
    text("port", {
      icon: "plug",
      placeholder: usual((state) => factsOf(state).port),
      check: (value) => parseInteger(value, "port", PORTS),
    }),
    {
      ...flag("multicast", () => false, { when: (state) => (protocolOf(state) ?? "sacn") === "sacn" }),
      warning: (state) =>
        state.values.multicast === true && isLoopback(bindOf(state))
          ? t("field.multicast.loopback")
          : undefined,
    },
    {
      ...text("allow", { icon: "lock", check: parseAllow }),
      warning: (state) => (isOpenToAll(state) ? t("field.allow.open") : undefined),
    },
    heading("channels"),
    text("universe", {
      icon: "globe",
      when: hasUniverses,
      placeholder: usual((state) => factsOf(state).universes?.min),
      check: (value, state) =>
        protocolOf(state) && parseInteger(value, "universe", factsOf(state).universes ?? PORTS),
    }),
    text("channelsPerUniverse", {
      icon: "arrows-h",
      when: hasUniverses,
      placeholder: (state) => String(channelsOf(state)),
      check: parseChannels,
    }),
    text("offset", { icon: "indent", check: checkOffset }),
    text("order", { icon: "sort-alpha-asc", check: parseChannelOrder }),
    heading("layer"),
    text("priority", {
      icon: "sort-amount-desc",
      check: (value) => parseInteger(value, "priority", PRIORITIES),
    }),
    text("timeout", {
      icon: "clock-o",
      placeholder: usual((state) => `${factsOf(state).silenceMs / 1000}s`),
      check: parseTimeout,
    }),
    flag("ignoreDimmer", () => false),
  ],
  { variant: protocolOf },
);

RED.nodes.registerType("ledbus-stream", {
  ...inPalette("light"),
  icon: "ledbus-stream.svg",
  inputs: 0,
  outputs: 1,
  defaults: form.defaults,
  label() {
    const protocol = protocolOf({ values: this });
    return labelOf(
      { ...this, protocol: protocol && t(`field.protocol.option.${protocol}`) },
      "protocol",
      "target",
    );
  },
  ...form.hooks,
});
