/** From an interface's settings to the link that they describe. */
import type { Settings } from "../core/settings";
import { refuse } from "../core/values";
import { i2cConnector } from "../transport/i2c";
import type { ByteLink, Connector, I2cLink, Link } from "../transport/link";
import { deviceKey } from "../transport/ports";
import { serialConnector } from "../transport/serial";
import { tcpConnector } from "../transport/tcp";
import { I2C_BUS, SERIAL, SIMULATOR, TCP } from "./connections";
import type { Description } from "./description";
import { readTable } from "./table";

export interface Endpoint<L extends Link = Link> {
  /** As a person would name it. */
  readonly label: string;
  /** Equal for two endpoints that are the same device now. A replug can move a symlink to another. */
  readonly key?: string;
  /** Missing for a simulator, which the family provides. */
  readonly connector?: Connector<L>;
}

export function parseConnection(settings: Settings, { connections }: Description): string {
  const names = connections.map(({ name }) => name);
  return settings.choice("connection", names, SIMULATOR.name);
}

export function parseByteEndpoint(settings: Settings, family: Description, baud: number): Endpoint<ByteLink> {
  const connection = parseConnection(settings, family);
  if (connection === SERIAL.name) {
    const { path } = readTable(SERIAL.settings, settings);
    return {
      label: path,
      get key() {
        return SERIAL.key({ path: deviceKey(path) });
      },
      connector: serialConnector({ path, baud }),
    };
  }
  if (connection === TCP.name) {
    const server = readTable(TCP.settings, settings);
    return { label: `${server.host}:${server.port}`, key: TCP.key(server), connector: tcpConnector(server) };
  }
  return customOrSimulator(settings);
}

export function parseI2cEndpoint(settings: Settings, family: Description): Endpoint<I2cLink> {
  if (parseConnection(settings, family) !== I2C_BUS.name) return customOrSimulator(settings);
  const { bus } = readTable(I2C_BUS.settings, settings);
  return { label: `/dev/i2c-${bus}`, key: I2C_BUS.key({ bus }), connector: i2cConnector({ bus }) };
}

/** Programs may bring their own transport. */
export function customOrSimulator<L extends Link>(settings: Settings): Endpoint<L> {
  if (!settings.has("connector")) return { label: "simulator" };
  const connector = settings.read("connector", (value) => {
    if (typeof value !== "function") throw refuse("connector", "a function that opens a link", value);
    return value as Connector<L>;
  });
  return { label: "custom link", connector };
}
