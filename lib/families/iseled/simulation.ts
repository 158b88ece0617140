import { invalid } from "../../core/errors";
import { parseNumber, type Range } from "../../core/values";
import { bind, command, type CommandTable, type Field, orElse } from "../../device/commands";
import type { Simulation } from "../../device/family";
import { checkPosition, colourChannel, noiseRate, position } from "../../device/simulation";
import { PIN_VOLTS } from "./datasheet";
import { type SimulatedBridge, SimulatedChain } from "./simulator";
import type { IseledStrip } from "./strip";

/** The length of a simulated chain whose strip gives no count. */
const DEFAULT_PIXELS = 16;

const number =
  (range: Range): Field<number> =>
  (value, name) =>
    parseNumber(value, name, range);
const anyPixel = orElse(position, undefined);

function checkIndex(chain: SimulatedChain, { index }: { index?: number }): void {
  checkPosition("index", index, chain.length - chain.converters);
}

/** The device of one pixel, or undefined for all. */
function devices(chain: SimulatedChain, index: number | undefined): number[] | undefined {
  return index === undefined ? undefined : [chain.converters + index];
}

const FAULTS: CommandTable<SimulatedChain> = {
  cut: command({
    fields: { after: position },
    check: (chain, { after }) => checkPosition("after", after, chain.length - chain.converters),
    run: (chain, { after }) => chain.cut(chain.converters + after),
  }),
  "power-cycle": command({ fields: {}, run: (chain) => chain.powerCycle() }),
  "open-led": command({
    fields: { index: position, color: colourChannel },
    check: checkIndex,
    run: (chain, { index, color }) => chain.openLed(chain.converters + index, color),
  }),
  undervoltage: command({
    fields: { index: anyPixel },
    check: checkIndex,
    run: (chain, { index }) => chain.undervoltage(devices(chain, index)),
  }),
  temperature: command({
    fields: { index: anyPixel, celsius: number({ min: -40, max: 150 }) },
    check: checkIndex,
    run: (chain, { index, celsius }) => chain.setTemperature(celsius, devices(chain, index)),
  }),
  sensor: command({
    fields: { index: anyPixel, converter: anyPixel, color: colourChannel, volts: number(PIN_VOLTS) },
    check(chain, args) {
      if ((args.index === undefined) === (args.converter === undefined)) {
        throw invalid('give either "index" for a pixel, or "converter" for a converter, both from 0');
      }
      checkIndex(chain, args);
      if (args.converter !== undefined && args.converter >= chain.converters) {
        throw invalid(`this strip has ${chain.converters} converters, so no converter ${args.converter}`);
      }
    },
    run: (chain, { index = 0, converter, color, volts }) =>
      chain.setSensor(converter ?? chain.converters + index, color, volts),
  }),
  noise: command({ fields: { rate: noiseRate }, run: (chain, { rate }) => chain.noise(rate) }),
  repair: command({ fields: {}, run: (chain) => chain.repair() }),
};

/** Gives a strip its chain on the simulated bridge. A chain outlives its strip, as a real one does. */
export function simulate(bridge: SimulatedBridge, { settings, port }: IseledStrip): Simulation {
  const { channel, converters, deviceType, count = Math.min(DEFAULT_PIXELS, settings.room) } = settings;
  const length = converters + count;
  const earlier = bridge.chains[channel];
  const fits =
    earlier?.length === length && earlier.converters === converters && earlier.deviceType === deviceType;
  const chain = fits
    ? earlier
    : new SimulatedChain({ length, converters, deviceType, clock: port.clock, seed: channel + 1 });
  bridge.chains[channel] = chain;
  return { faults: bind(FAULTS, chain), picture: () => chain.picture().subarray(3 * converters) };
}
