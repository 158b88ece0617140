import { entriesOf } from "./areas/members";
import { membersField } from "./areas/members-field";
import { carryMembers } from "./areas/transfer";
import { countAreasAsUsers } from "./areas/users";
import { nameField } from "./form/controls";
import { dialog } from "./form/dialog";
import { nameIfNew } from "./form/newcomers";
import { asText, t } from "./form/text";
import { identifyField } from "./strip-fields/identify";

const form = dialog("node-config-input", {
  stateOf: (values) => ({ values }),
  fields: [nameField, identifyField, membersField],
});

carryMembers();
countAreasAsUsers();

RED.nodes.registerType("ledbus-area", {
  category: "config",
  icon: "ledbus-area.svg",
  paletteLabel: "area",
  defaults: form.defaults,
  label() {
    return asText(this.name) || t("unnamed", { count: entriesOf(this).length });
  },
  ...form.hooks,
  oneditprepare() {
    nameIfNew(this, "area");
    form.hooks.oneditprepare.call(this);
  },
});
