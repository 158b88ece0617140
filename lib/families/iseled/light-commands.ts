/** The raw commands that set light. What they send becomes the strip's wanted light, so the planner leaves it. */
import { within } from "../../core/errors";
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
import { command, type CommandTable, type Field, integer, MAX_COMMANDS } from "../../device/commands";
import { NONE } from "../../engine/gap";
import { Records } from "./bridge/block";
import { CALLS } from "./calls";
import type { IseledStrip } from "./strip";
import { packRgb, packShifts, toWord } from "./word";

type LightCall = "setRgb" | "setDim";
type Numbers = Record<string, number>;

export function fieldsOf(ranges: Readonly<Record<string, Range>>): Record<string, Field<number>> {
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

export const LIGHT_COMMANDS: CommandTable<IseledStrip> = {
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
};
