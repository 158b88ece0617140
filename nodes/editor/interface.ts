import { DESCRIPTIONS } from "../../lib/families/descriptions";
import { warnOfSharedDevice } from "./family-fields/clashes";
import { connectionField, connectionOf, connectionSettings } from "./family-fields/connection";
import { textsOf } from "./family-fields/draft";
import { familiesOf, PROTOCOLS } from "./family-fields/families";
import { settingFields } from "./family-fields/fields";
import { protocolOf } from "./form/config";
import { choice, nameField } from "./form/controls";
import { dialog } from "./form/dialog";
import type { State, Values } from "./form/field";
import { asText, t } from "./form/text";

const stateOf = (values: Values): State => ({ values, protocol: protocolOf(values) });

const familySettings = settingFields(
  DESCRIPTIONS.map((family) => family.interface),
  (state) => familiesOf(state).map((family) => family.interface),
);

const form = dialog("node-config-input", {
  stateOf,
  variant: ({ protocol }) => protocol,
  fields: [
    nameField,
    choice("protocol", PROTOCOLS, { icon: "microchip", fallback: PROTOCOLS[0] }),
    connectionField,
    ...connectionSettings.map((field) => warnOfSharedDevice(field, labelOf)),
    ...familySettings,
  ],
});

/** An interface without a name goes by its family and its device. */
function labelOf(node: Values): string {
  const state = stateOf(node);
  const connection = connectionOf(state);
  const family = state.protocol ? t(`family.${state.protocol}`) : asText(node.protocol);
  const device = connection
    ? t(`device.${connection.name}`, { replace: textsOf(connection.settings, node) })
    : asText(node.connection);
  return asText(node.name) || `${family}: ${device}`;
}

RED.nodes.registerType("ledbus-interface", {
  category: "config",
  icon: "ledbus-interface.svg",
  paletteLabel: "interface",
  defaults: form.defaults,
  label() {
    return labelOf(this);
  },
  ...form.hooks,
});
