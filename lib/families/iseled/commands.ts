/** Every `digLED_*` call by name. Ranges come from `CALLS`; each command keeps the host's picture of the chain true. */
import { invalid } from "../../core/errors";
import type { Range } from "../../core/values";
import { command, type CommandTable, flag, integer, orElse } from "../../device/commands";
import { NONE } from "../../engine/gap";
import { SETTERS } from "./calibration/registers";
import { BROADCAST, CALLS, type CallsOfKind, MAX_DEVICES } from "./calls";
import { fieldsOf, LIGHT_COMMANDS } from "./light-commands";
import type { Current } from "./power";
import type { IseledStrip } from "./strip";

/** `repaints` is for registers that count only from the next Set_RGB. */
function write(
  name: CallsOfKind<"write">,
  { repaints = false, danger = "" } = {},
): CommandTable<IseledStrip>[string] {
  return command({
    fields: fieldsOf(CALLS[name].args),
    danger: () => danger || undefined,
    async run({ chain, groups, port }, args) {
      if (repaints) for (const pixel of groups.pixelsAt(args.address)) port.gap.show(pixel, NONE);
      await chain.write(name, [Object.values(args)]);
    },
  });
}

/** Blanks the LED, and changes what it draws. */
function current(register: Current): CommandTable<IseledStrip>[string] {
  const name = SETTERS[register];
  return command({
    fields: fieldsOf(CALLS[name].args),
    run({ chain, groups, port, power }, { value, address }) {
      const codes = new Map(groups.pixelsAt(address).map((pixel) => [pixel, value]));
      for (const pixel of codes.keys()) port.gap.show(pixel, NONE);
      return power.setting(register, codes, () => chain.write(name, [[value, address]]));
    },
  });
}

function read(name: CallsOfKind<"read">): CommandTable<IseledStrip>[string] {
  const ranges = Object.entries<Range>(CALLS[name].args).filter(([field]) => field !== "chainLength");
  return command({
    fields: fieldsOf(Object.fromEntries(ranges)),
    size: ({ port, settings }) => settings.converters + port.count,
    async run({ chain }, args) {
      const words = await (name === "readStatus"
        ? chain.takeFlags()
        : chain.read(name, ...Object.values(args)));
      return {
        devices: words.map((value, device) => ({ address: chain.init.firstAddress + device, value })),
      };
    },
  });
}

const FACTORY_TRIM = "this changes a factory trim";
const optionalAddress = orElse(integer(CALLS.initStrip.args.firstAddress), undefined);
const optionalFlag = orElse(flag, undefined);

export const COMMANDS: CommandTable<IseledStrip> = {
  ...LIGHT_COMMANDS,

  initInterface: command({
    fields: {},
    async run({ bus, chore }) {
      await bus.initInterface();
      await chore.bringUp();
    },
  }),

  /** What it changes lasts until the next deploy. */
  initStrip: command({
    fields: {
      firstAddress: optionalAddress,
      crc: optionalFlag,
      temperatureCompensation: optionalFlag,
      phaseShift: optionalFlag,
    },
    check({ settings, port }, { firstAddress = 1 }) {
      const highest = MAX_DEVICES + 1 - settings.converters - port.count;
      if (firstAddress > highest)
        throw invalid(`firstAddress must be at most ${highest} for this chain to fit, not ${firstAddress}`);
    },
    async run({ chain, chore }, args) {
      chain.init = {
        ...chain.init,
        ...Object.fromEntries(Object.entries(args).filter(([, value]) => value !== undefined)),
      };
      const words = await chore.bringUp();
      await chain.listening();
      const devices = [...words].sort(([a], [b]) => a - b).map(([address, value]) => ({ address, value }));
      return { chainLength: chain.found, devices };
    },
  }),

  /** The chain is initialised again when the job ends. */
  reset: command({ fields: {}, run: ({ chain }) => chain.reset() }),

  setTimeout: command({
    fields: { duration: integer({ min: 0, max: 2 ** 32 - 1 }) },
    run: ({ chain }, { duration }) => chain.setTimeout(duration),
  }),

  defineMcast: command({
    fields: fieldsOf(CALLS.defineMcast.args),
    async run({ chain, groups, chore }, { value, address }) {
      await chain.listening();
      const { firstAddress } = chain.init;
      if (address !== BROADCAST && (address < firstAddress || address >= firstAddress + chain.found)) {
        throw invalid(
          `no device has address ${address}: the chain has ${firstAddress} to ${firstAddress + chain.found - 1}`,
        );
      }
      await groups.define(value, address, chore.foreignLeds).catch((error: unknown) => {
        chore.restart();
        throw error;
      });
    },
  }),

  setPwmRed: write("setPwmRed", { repaints: true }),
  setPwmGreen: write("setPwmGreen", { repaints: true }),
  setPwmBlue: write("setPwmBlue", { repaints: true }),
  setCurGreen: current("currentGreen"),
  setCurBlue: current("currentBlue"),
  setBias: write("setBias", {
    danger: `${FACTORY_TRIM}, which moves the oscillator and can stop the chain from answering`,
  }),
  setConfig: write("setConfig", { danger: "this overwrites the factory's configuration register" }),
  setTrgAdcCal: write("setTrgAdcCal", { danger: `${FACTORY_TRIM} of the ADC` }),
  setAdcDac: write("setAdcDac", { danger: `${FACTORY_TRIM} of the ADC` }),
  setTempOffset: write("setTempOffset"),
  setTcBase: write("setTcBase"),
  setTcOffset: write("setTcOffset"),
  setTcLookup: write("setTcLookup", { repaints: true }),
  test: write("test"),

  ping: command({
    fields: {},
    async run({ chain }) {
      const { address, status } = await chain.ping();
      return { devices: [{ address, value: status }] };
    },
  }),
  readStatus: read("readStatus"),
  readTemp: read("readTemp"),
  readDiagnostic: read("readDiagnostic"),
  readParam: read("readParam"),
  readPwmRed: read("readPwmRed"),
  readPwmGreen: read("readPwmGreen"),
  readPwmBlue: read("readPwmBlue"),
};
