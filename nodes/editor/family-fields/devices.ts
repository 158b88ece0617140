/** Buttons that list the devices of the host, for a setting's `suggestions`. */
import { get } from "../api";
import { suggestions } from "../form/buttons";

export const DEVICE_LISTS = {
  serialPorts: suggestions("serialPorts", async () =>
    (await get("serial-ports")).map(({ path, label }) => ({
      value: path,
      label: label ? `${path} (${label})` : path,
    })),
  ),
  i2cBuses: suggestions("i2cBuses", async () =>
    (await get("i2c-buses")).map((bus) => ({ value: String(bus), label: `/dev/i2c-${bus}` })),
  ),
};
