import { bind, command, type CommandTable } from "../../device/commands";
import type { Simulation } from "../../device/family";
import { noiseRate } from "../../device/simulation";
import { universeOf } from "./layout";
import type { StripSettings } from "./protocols";
import type { SimulatedReceiver } from "./simulator";

const FAULTS: CommandTable<SimulatedReceiver> = {
  unplug: command({ fields: {}, run: (device) => void (device.isPlugged = false) }),
  "power-cycle": command({ fields: {}, run: (device) => device.powerUp() }),
  noise: command({ fields: { rate: noiseRate }, run: (device, { rate }) => void (device.lossRate = rate) }),
  repair: command({
    fields: {},
    run(device) {
      device.isPlugged = true;
      device.lossRate = 0;
    },
  }),
};

/** Sets the simulated device up for a strip, as its user would. */
export function simulate(device: SimulatedReceiver, strip: StripSettings, hasUniverses: boolean): Simulation {
  if (hasUniverses) for (const { block } of strip.stretches) device.universes.add(universeOf(block));
  return { faults: bind(FAULTS, device), picture: () => pictureOf(device, strip) };
}

/** The white LED is taken to be as white, and as bright, as the other three together. */
function pictureOf(device: SimulatedReceiver, { count, order, stretches }: StripSettings): Uint8Array {
  const picture = new Uint8ClampedArray(3 * count);
  for (const stretch of stretches) {
    const outputs = device.outputs(stretch.block.first + stretch.at, stretch.channels);
    for (let i = 0, at = 0; i < stretch.count; i++, at += order.length) {
      const white = order.length === 4 ? outputs[at + order[3]] : 0;
      for (let c = 0; c < 3; c++) picture[3 * (stretch.firstPixel + i) + c] = outputs[at + order[c]] + white;
    }
  }
  return new Uint8Array(picture.buffer);
}
