/** The ways to reach hardware that descriptions choose from. A family may describe another in its own folder. */
import { integer, text } from "./setting";
import type { Table, ValuesOf } from "./table";

export interface Connection {
  readonly name: string;
  readonly settings: Table;
  /** Equal for two interfaces on one device. Missing if any number of them may share it. */
  key?(values: ValuesOf<Table>): string;
}

export const SIMULATOR = { name: "simulator", settings: {} } as const satisfies Connection;

export const SERIAL = {
  name: "serial",
  settings: { path: { ...text("a serial device such as /dev/ttyUSB0 or COM3"), suggestions: "serialPorts" } },
  // Windows has several spellings of one port.
  key: ({ path }: { path: string }) => `serial ${path.replace(/^(\\\\\.\\)?com(?=\d+$)/i, "COM")}`,
} as const satisfies Connection;

/** One spelling of a host and a port. */
export function socketKey({ host, port }: { host: string; port: number }): string {
  return `${host.toLowerCase().replace(/^localhost$/, "127.0.0.1")} ${port}`;
}

export const TCP = {
  name: "tcp",
  settings: { host: text("a host name or an IP address"), port: integer({ min: 1, max: 65535 }) },
  key: (server: { host: string; port: number }) => `tcp ${socketKey(server)}`,
} as const satisfies Connection;

export const I2C_BUS = {
  name: "i2c",
  settings: { bus: { ...integer({ min: 0, max: 1023 }, 1), suggestions: "i2cBuses" } },
  key: ({ bus }: { bus: number }) => `i2c ${bus}`,
} as const satisfies Connection;
