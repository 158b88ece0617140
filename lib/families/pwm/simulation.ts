import { bind, command, type CommandTable } from "../../device/commands";
import type { Simulation } from "../../device/family";
import { checkPosition, colourChannel, noiseRate, position } from "../../device/simulation";
import type { SimulatedLamp, SimulatedPwmBus } from "./simulator";
import type { PwmStrip } from "./strip";

interface Rig {
  readonly bus: SimulatedPwmBus;
  readonly strip: PwmStrip;
  /** In pixel order. */
  lamps(): SimulatedLamp[];
}

const FAULTS: CommandTable<Rig> = {
  cut: command({
    fields: { after: position },
    check: ({ strip }, { after }) => checkPosition("after", after, strip.port.count),
    run: (rig, { after }) =>
      rig
        .lamps()
        .slice(after)
        .forEach((lamp) => (lamp.connected = false)),
  }),
  "power-cycle": command({
    fields: {},
    run: (rig) => rig.lamps().forEach((lamp) => lamp.powerUp(rig.strip.port.clock.now())),
  }),
  "open-led": command({
    fields: { index: position, color: colourChannel },
    check: ({ strip }, { index }) => checkPosition("index", index, strip.port.count),
    run: (rig, { index, color }) => void rig.lamps()[index].openOutputs.add(rig.strip.outputs[color]),
  }),
  noise: command({
    fields: { rate: noiseRate },
    run({ bus }, { rate }) {
      bus.catchUp();
      bus.noiseRate = rate;
    },
  }),
  repair: command({
    fields: {},
    run(rig) {
      for (const lamp of rig.lamps()) {
        lamp.connected = true;
        lamp.openOutputs.clear();
      }
      rig.bus.noiseRate = 0;
    },
  }),
};

/** Gives a strip its lamps on the simulated bus. Lamps outlive their strip, as real ones do. */
export function simulate(bus: SimulatedPwmBus, strip: PwmStrip): Simulation {
  const own = strip.port.pixels.map((pixel) => {
    const address = strip.address + pixel;
    return bus.lamps.find((lamp) => lamp.address === address) ?? bus.addLamp(address);
  });
  const lamps = () => {
    bus.catchUp();
    return own;
  };
  const lightOf = (lamp: SimulatedLamp) =>
    strip.outputs.map((output) => (lamp.openOutputs.has(output) ? 0 : lamp.outputs[output]));
  return {
    faults: bind(FAULTS, { bus, strip, lamps }),
    picture: () => Uint8Array.from(lamps().flatMap(lightOf)),
  };
}
