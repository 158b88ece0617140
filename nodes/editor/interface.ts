import { RANGES } from "../../lib/core/ranges";
import { Settings } from "../../lib/core/settings";
import { parseInteger, refuse, toBoolean } from "../../lib/core/values";
import { get } from "./api";
import { suggestions } from "./form/buttons";
import { keywordOf, on, protocolOf, PROTOCOLS } from "./form/config";
import { choice, flag, nameField, text } from "./form/controls";
import { dialog } from "./form/dialog";
import type { Field, State, Values } from "./form/field";
import { asText, isVariable, t } from "./form/text";

const CONNECTIONS = ["simulator", "serial", "tcp", "i2c"] as const;

const connectionOf = (values: Values) => keywordOf(values, "connection", CONNECTIONS, "simulator");
const over = (connection: string) => (state: State) =>
  (connectionOf(state.values) ?? connection) === connection;
/** If a variable names the connection, no field can be missed. */
const isKnown = (state: State) => connectionOf(state.values) !== undefined;

function connectionsOf({ protocol }: State): readonly string[] {
  if (protocol === undefined) return CONNECTIONS;
  return protocol === "i2c" ? ["simulator", "i2c"] : ["simulator", "serial", "tcp"];
}

/** When the protocol changes, real hardware stays real hardware, on a connection that the new family has. */
function followProtocol(field: Field): Field {
  return {
    ...field,
    mount(place) {
      const control = field.mount(place);
      const select = place.box.find("select");
      const protocol = $(`#${place.idOf("protocol")}`).on("change", () => {
        const offered = connectionsOf({ values: {}, protocol: protocolOf({ protocol: protocol.val() }) });
        const connection = connectionOf(control.read());
        if (connection === undefined || offered.includes(connection)) return;
        select.append(new Option("", offered[1])).val(offered[1]);
      });
      return control;
    },
  };
}

function checkText(name: string) {
  return (value: unknown) => {
    if (typeof value !== "string" || value.includes("${"))
      throw refuse(name, t(`field.${name}.expected`), value);
  };
}

const serialPorts = suggestions("serialPorts", async () =>
  (await get("serial-ports")).map(({ path, label }) => ({
    value: path,
    label: label ? `${path} (${label})` : path,
  })),
);

const i2cBuses = suggestions("i2cBuses", async () =>
  (await get("i2c-buses")).map((bus) => ({ value: String(bus), label: `/dev/i2c-${bus}` })),
);

const form = dialog("node-config-input", {
  stateOf: (values) => ({ values, protocol: protocolOf(values) }),
  variant: ({ protocol }) => protocol,
  fields: [
    nameField,
    choice("protocol", PROTOCOLS, { icon: "microchip", fallback: "iseled" }),
    followProtocol(
      choice("connection", CONNECTIONS, {
        icon: "plug",
        fallback: "simulator",
        offered: connectionsOf,
        hint: ({ values }) => t("field.connection.hint", { context: connectionOf(values) }),
      }),
    ),
    text("path", {
      icon: "usb",
      when: over("serial"),
      required: isKnown,
      helper: serialPorts,
      check: checkText("path"),
    }),
    text("host", {
      icon: "globe",
      when: over("tcp"),
      required: isKnown,
      check: checkText("host"),
    }),
    text("port", {
      icon: "sign-in",
      when: over("tcp"),
      required: isKnown,
      check: (value) => parseInteger(value, "port", RANGES.tcpPort),
    }),
    text("bus", {
      icon: "exchange",
      when: over("i2c"),
      helper: i2cBuses,
      check: (value) => parseInteger(value, "bus", RANGES.i2cBus),
    }),
    text("baud", {
      icon: "tachometer",
      when: on("iseled", "pwm"),
      check: (value) => parseInteger(value, "baud", RANGES.baud),
    }),
    text("refresh", {
      icon: "refresh",
      check: (refresh) => new Settings(t("field.refresh.label"), { refresh }).refreshMs(0),
    }),
    flag("exclusive", () => false, { when: on("pwm") }),
    flag("tearFree", () => false, {
      when: (state) =>
        on("pwm")(state) && (toBoolean(state.values.exclusive) ?? isVariable(state.values.exclusive)),
    }),
  ],
});

function deviceOf(node: Values): string {
  const devices = {
    simulator: t("simulator"),
    serial: asText(node.path),
    tcp: `${asText(node.host)}:${asText(node.port)}`,
    i2c: `/dev/i2c-${asText(node.bus) || 1}`,
  };
  const connection = connectionOf(node);
  return connection ? devices[connection] : asText(node.connection);
}

RED.nodes.registerType("ledbus-interface", {
  category: "config",
  icon: "ledbus-interface.svg",
  paletteLabel: "interface",
  defaults: form.defaults,
  label() {
    const protocol = protocolOf(this);
    return (
      asText(this.name) || `${protocol ? t(`family.${protocol}`) : asText(this.protocol)}: ${deviceOf(this)}`
    );
  },
  oneditprepare: form.prepare,
  oneditsave: form.save,
  oneditcancel: form.close,
  oneditdelete: form.close,
});
