import { bind, command, type CommandTable, integer, orElse } from "../../device/commands";
import type { Simulation } from "../../device/family";
import { colourChannel, noiseRate } from "../../device/simulation";
import { toWord } from "./registers";
import { SimulatedChip, type SimulatedI2cBus } from "./simulator";
import type { I2cStrip } from "./strip";

interface Rig {
  readonly bus: SimulatedI2cBus;
  readonly chip: SimulatedChip;
  readonly strip: I2cStrip;
}

const onlyPixel = orElse(integer({ min: 0, max: 0 }), 0);

const FAULTS: CommandTable<Rig> = {
  cut: command({ fields: { after: onlyPixel }, run: ({ chip }) => void (chip.connected = false) }),
  "power-cycle": command({ fields: {}, run: ({ chip }) => chip.reset() }),
  "open-led": command({
    fields: { index: onlyPixel, color: colourChannel },
    run: ({ chip, strip }, { color }) => void chip.openChannels.add(strip.outputs[color]),
  }),
  noise: command({ fields: { rate: noiseRate }, run: ({ bus }, { rate }) => void (bus.noiseRate = rate) }),
  repair: command({
    fields: {},
    run({ bus, chip }) {
      chip.connected = true;
      chip.openChannels.clear();
      bus.noiseRate = 0;
    },
  }),
};

/** Gives a strip its chip on the simulated bus. Chips outlive their strip, as real ones do. */
export function simulate(bus: SimulatedI2cBus, strip: I2cStrip): Simulation {
  const { address, channelCount } = strip.chip;
  const earlier = bus.chips.get(address);
  const chip = earlier?.channelCount === channelCount ? earlier : new SimulatedChip(channelCount);
  bus.chips.set(address, chip);
  return {
    faults: bind(FAULTS, { bus, chip, strip }),
    picture: () => new Uint8Array(Uint8ClampedArray.from(strip.decode(toWord(chip.steps)))),
  };
}
