/** An interface's connection, and the fields that belong to it. */
import { type Connection, SIMULATOR } from "../../../lib/device/connections";
import { DESCRIPTIONS } from "../../../lib/families/descriptions";
import { keywordOf, protocolOf } from "../form/config";
import { choice } from "../form/controls";
import type { Field, State, Values } from "../form/field";
import { t } from "../form/text";
import { familiesOf } from "./families";
import { settingFields } from "./fields";

const ALL = DESCRIPTIONS.flatMap(({ connections }) => connections);

const namesOf = (connections: readonly Connection[]) => [...new Set(connections.map(({ name }) => name))];
const tablesOf = (connections: readonly Connection[]) => connections.map(({ settings }) => settings);
const offeredTo = (state: State) => familiesOf(state).flatMap(({ connections }) => connections);
const chosenIn = (values: Values) => keywordOf(values, "connection", namesOf(ALL), SIMULATOR.name);

/** The family's own comes first, as two families may give one connection different defaults. */
export function connectionOf(state: State): Connection | undefined {
  const chosen = chosenIn(state.values);
  return [...offeredTo(state), ...ALL].find(({ name }) => name === chosen);
}

/** When the protocol changes, real hardware stays real hardware, on a connection that the new family has. */
function followProtocol(field: Field): Field {
  return {
    ...field,
    mount(place) {
      const control = field.mount(place);
      const select = place.box.find("select");
      const protocol = $(`#${place.idOf("protocol")}`).on("change", () => {
        const offered = namesOf(
          offeredTo({ values: {}, protocol: protocolOf({ protocol: protocol.val() }) }),
        );
        const chosen = chosenIn(control.read());
        if (chosen === undefined || offered.includes(chosen)) return;
        select.append(new Option("", offered[1])).val(offered[1]);
      });
      return control;
    },
  };
}

export const connectionField = followProtocol(
  choice("connection", namesOf(ALL), {
    icon: "plug",
    fallback: SIMULATOR.name,
    offered: (state) => namesOf(offeredTo(state)),
    hint: ({ values }) => t("field.connection.hint", { context: chosenIn(values) }),
  }),
);

/** If a variable names the connection, it may be any. */
export const connectionSettings = settingFields(tablesOf(ALL), (state) => {
  const connection = connectionOf(state);
  return tablesOf(connection ? [connection] : ALL);
});
