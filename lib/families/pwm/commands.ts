/** The bus's commands by name. Each keeps the host's picture of the lamps true. */
import { parseChoice, refuse, toKeyword, toNumber } from "../../core/values";
import { command, type CommandTable, type Field, integer } from "../../device/commands";
import type { PwmBus } from "./bus";
import {
  ANY_DEVICE,
  BROADCAST,
  FIRST_GROUP,
  GROUP_SIZE,
  HOLD_OFF_MS,
  LAMP_COUNT,
  MEMORY_COUNT,
  Operation,
  addressesOf,
  toWord,
} from "./codec";

const byte = integer({ min: 0, max: 255 });
const colour = { red: byte, green: byte, blue: byte };
const lampAddress = integer({ min: 0, max: LAMP_COUNT - 1 });
const memory = integer({ min: 0, max: MEMORY_COUNT - 1 });

const anyTarget: Field<number> = (value, name) => {
  const target = byte(value, name);
  if (addressesOf(target).length > 0) return target;
  throw refuse(name, "0 to 127, a group (0x80, 0x90 ... 0xF0) or 0xFF for all", value);
};

const lampOrAny: Field<number> = (value, name) =>
  toKeyword(value) === "any" || toNumber(value) === ANY_DEVICE ? ANY_DEVICE : lampAddress(value, name);

function checkMemory(bus: PwmBus, args: { memory: number }): void {
  bus.bank.parseMemory(args.memory, "memory");
}

/** Goes to the LEDs or to a memory, as the last `writeMode` and `memorySelect` commands chose. */
async function sendColour(
  bus: PwmBus,
  target: number,
  { red, green, blue }: Record<keyof typeof colour, number>,
) {
  const { wire, chosen } = bus;
  const word = toWord([red, green, blue]);
  if (!chosen.direct && wire.selected !== chosen.memory) await wire.select(chosen.memory);
  if (wire.isDirect !== chosen.direct) await wire.writeMode(chosen.direct);
  if (chosen.direct) bus.player.end();
  await wire.colour({ target, word });
  for (const { strip, pixel } of bus.lamps.at(addressesOf(target))) {
    if (chosen.direct) strip.port.adopt(pixel, { word });
    else strip.stored.set(chosen.memory, pixel, strip.port.colourFor(strip.decode(word)));
  }
}

export const COMMANDS: CommandTable<PwmBus> = {
  setRgb: command({
    fields: { address: anyTarget, ...colour },
    run: (bus, args) => sendColour(bus, args.address, args),
  }),

  multicast: command({
    fields: { group: integer({ min: 1, max: LAMP_COUNT / GROUP_SIZE }), ...colour },
    run: (bus, args) => sendColour(bus, FIRST_GROUP + GROUP_SIZE * (args.group - 1), args),
  }),

  broadcast: command({
    fields: colour,
    run: (bus, args) => sendColour(bus, BROADCAST, args),
  }),

  memorySelect: command({
    fields: { memory },
    check: checkMemory,
    run(bus, args) {
      bus.chosen.memory = args.memory;
      return bus.wire.select(args.memory);
    },
  }),

  writeMode: command({
    fields: { mode: (value, name) => parseChoice(value, name, ["direct", "memory"]) },
    run({ wire, chosen }, { mode }) {
      chosen.direct = mode === "direct";
      return wire.writeMode(chosen.direct);
    },
  }),

  memoryTransfer: command({
    fields: { memory },
    check: checkMemory,
    run: (bus, args) => bus.transfer(args.memory),
  }),

  softReset: command({
    fields: {},
    async run(bus) {
      bus.player.end();
      await bus.wire.softReset();
      bus.chosen = { direct: true, memory: 0 };
      for (const strip of bus.lamps.strips) strip.stored.clear();
      // The document does not say whether the outputs stay lit.
      bus.distrust();
    },
  }),

  addressChange: command({
    fields: { currentAddress: lampOrAny, newAddress: lampAddress },
    danger: ({ currentAddress, newAddress }) =>
      currentAddress === ANY_DEVICE
        ? `this gives every driver on the bus the address ${newAddress}`
        : undefined,
    async run(bus, { currentAddress, newAddress }) {
      await bus.wire.command(Operation.addressChange, newAddress, currentAddress);
      await bus.wire.holdOff(HOLD_OFF_MS.addressChange);
      bus.distrust(bus.lamps.at([newAddress]));
    },
  }),
};
