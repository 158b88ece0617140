/** From an interface's settings to the link that they describe. */
import { RANGES } from "../core/ranges";
import type { Settings } from "../core/settings";
import { refuse } from "../core/values";
import { i2cConnector } from "./i2c";
import type { ByteLink, Connector, I2cLink, Link } from "./link";
import { deviceKey } from "./ports";
import { serialConnector } from "./serial";
import { tcpConnector } from "./tcp";

export interface Endpoint<L extends Link = Link> {
  /** As a person would name it. */
  readonly label: string;
  /** Equal for two endpoints that are the same device now. A replug can move a symlink to another. */
  readonly key?: string;
  /** Missing for a simulator, which the family provides. */
  readonly connector?: Connector<L>;
}

export function parseBaud(settings: Settings, fallback: number): number {
  return settings.integer("baud", RANGES.baud, fallback);
}

export function parseByteEndpoint(settings: Settings, baud: number): Endpoint<ByteLink> {
  const connection = settings.choice("connection", ["simulator", "serial", "tcp"], "simulator");
  if (connection === "serial") {
    const path = settings.text("path", "a serial device such as /dev/ttyUSB0 or COM3");
    return {
      label: path,
      get key() {
        return `serial ${deviceKey(path)}`;
      },
      connector: serialConnector({ path, baud }),
    };
  }
  if (connection === "tcp") {
    const host = settings.text("host", "a host name or an IP address");
    const port = settings.integer("port", RANGES.tcpPort);
    const key = `tcp ${host.toLowerCase().replace(/^localhost$/, "127.0.0.1")} ${port}`;
    return { label: `${host}:${port}`, key, connector: tcpConnector({ host, port }) };
  }
  return customOrSimulator(settings);
}

export function parseI2cEndpoint(settings: Settings): Endpoint<I2cLink> {
  if (settings.choice("connection", ["simulator", "i2c"], "simulator") === "simulator") {
    return customOrSimulator(settings);
  }
  const bus = settings.integer("bus", RANGES.i2cBus, 1);
  return { label: `/dev/i2c-${bus}`, key: `i2c ${bus}`, connector: i2cConnector({ bus }) };
}

/** Programs may bring their own transport. */
function customOrSimulator<L extends Link>(settings: Settings): Endpoint<L> {
  if (!settings.has("connector")) return { label: "simulator" };
  const connector = settings.read("connector", (value) => {
    if (typeof value !== "function") throw refuse("connector", "a function that opens a link", value);
    return value as Connector<L>;
  });
  return { label: "custom link", connector };
}
