/** Every `digLED_*` call by name. Ranges come from `CALLS`; each command keeps the host's picture of the chain true. */
import { invalid, within } from "../../core/errors";
import {
  checkFields,
  isList,
  isRecord,
  parseChoice,
  parseInteger,
  type Range,
  refuse,
  toKeyword,
} from "../../core/values";
import {
  command,
  type CommandTable,
  type Field,
  flag,
  integer,
  MAX_COMMANDS,
  orElse,
} from "../../device/commands";
import { NONE } from "../../engine/gap";
import { Records } from "./bridge/block";
import { SETTERS } from "./calibration/registers";
import { BROADCAST, CALLS, type CallsOfKind, MAX_DEVICES } from "./calls";
import type { Current } from "./power";
import type { IseledStrip } from "./strip";
import { packRgb, packShifts, toWord } from "./word";

type LightCall = "setRgb" | "setDim";
type Numbers = Record<string, number>;

function fieldsOf(ranges: Readonly<Record<string, Range>>): Record<string, Field<number>> {
  return Object.fromEntries(Object.entries(ranges).map(([name, range]) => [name, integer(range)]));
}

/** Takes note of a Set_RGB or a Set_Dim that did not come from the planner. */
function noteLight(
  { groups, shifts, port }: IseledStrip,
  name: LightCall,
  { red, green, blue, address }: Numbers,
): void {
  for (const pixel of groups.pixelsAt(address)) {
    if (name === "setDim") shifts[pixel] = packShifts(red, green, blue);
    else port.adopt(pixel, { word: toWord(packRgb(red, green, blue), Math.max(0, shifts[pixel])) });
  }
}

/** Runs raw light commands. If they fail half way, nobody knows what the chain shows, so it is repainted. */
async function sendLight(strip: IseledStrip, send: () => Promise<void>): Promise<void> {
  await send().catch((error: unknown) => {
    strip.shifts.fill(NONE);
    strip.port.gap.forget();
    throw error;
  });
}

function light(name: LightCall): CommandTable<IseledStrip>[string] {
  return command({
    fields: fieldsOf(CALLS[name].args),
    async run(strip, args) {
      await sendLight(strip, () => strip.chain.write(name, [Object.values(args)]));
      noteLight(strip, name, args);
    },
  });
}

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

function parseBlock(value: unknown): { name: LightCall; args: Numbers }[] {
  if (!isList(value) || value.length === 0 || value.length > 2 * MAX_COMMANDS) {
    throw refuse("commands", `a list of 1 to ${2 * MAX_COMMANDS} setRgb and setDim commands`, value);
  }
  const parseEntry = (entry: unknown) => {
    if (!isRecord(entry)) throw refuse("it", "a setRgb or a setDim command", entry);
    const name = parseChoice(toKeyword(entry.command)?.replace(/^digled/, ""), "command", [
      "setRgb",
      "setDim",
    ]);
    const ranges = Object.entries(CALLS[name].args);
    checkFields(entry, name, ["command", ...ranges.map(([field]) => field)]);
    return {
      name,
      args: Object.fromEntries(
        ranges.map(([field, range]) => [field, parseInteger(entry[field], field, range)]),
      ),
    };
  };
  return Array.from(value, (entry, i) => within(`command ${i} of the block`, () => parseEntry(entry)));
}

/** An entry counts once for each pixel that it reaches. */
function sizeOfBlock(
  { groups }: IseledStrip,
  { commands }: { commands: ReturnType<typeof parseBlock> },
): number {
  const reached = new Map<number, number>();
  for (const { args } of commands)
    if (!reached.has(args.address))
      reached.set(args.address, Math.max(1, groups.pixelsAt(args.address).length));
  return commands.reduce((size, { args }) => size + (reached.get(args.address) ?? 1), 0);
}

async function sendBlock({ chain }: IseledStrip, entries: ReturnType<typeof parseBlock>): Promise<void> {
  await chain.listening();
  const blocks: Records[] = [];
  for (const { name, args } of entries) {
    if (!blocks.at(-1)?.hasRoom) blocks.push(new Records(chain.bridge.argumentBytes));
    const pack = name === "setRgb" ? packRgb : packShifts;
    blocks[blocks.length - 1][name](args.address, pack(args.red, args.green, args.blue));
  }
  await Promise.all(blocks.map((block) => chain.block(block.bytes, block.commands)));
}

const FACTORY_TRIM = "this changes a factory trim";
const optionalAddress = orElse(integer(CALLS.initStrip.args.firstAddress), undefined);
const optionalFlag = orElse(flag, undefined);

export const COMMANDS: CommandTable<IseledStrip> = {
  setRgb: light("setRgb"),
  setDim: light("setDim"),

  sendCmdBlock: command({
    fields: { commands: parseBlock },
    size: sizeOfBlock,
    async run(strip, { commands }) {
      await sendLight(strip, () => sendBlock(strip, commands));
      for (const { name, args } of commands) noteLight(strip, name, args);
    },
  }),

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
