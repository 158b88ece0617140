/** What the simulators of all families share: the `simulate` command, its fields, and repeatable chance. */
import { invalid, LedbusError } from "../core/errors";
import { parseChoice, parseNumber } from "../core/values";
import { type Commands, type Field, integer, orElse, prepare } from "./commands";
import type { Simulation } from "./family";

const FAULTS = ["cut", "power-cycle", "open-led", "undervoltage", "temperature", "sensor", "noise", "repair"];
const CHANNELS = ["red", "green", "blue"] as const;

/** A strip's commands, and `simulate`. */
export function withSimulate(commands: Commands, simulation?: Simulation): Commands {
  return new Map(commands).set("simulate", (request) => {
    if (!simulation)
      throw new LedbusError("UNSUPPORTED", 'it needs an interface whose connection is "simulator"');
    return prepare(request, "fault", simulation.faults, FAULTS);
  });
}

export const position = integer({ min: 0, max: 4079 });

/** Red, green or blue as 0, 1 or 2. */
export const colourChannel: Field<number> = orElse(
  (value, name) => CHANNELS.indexOf(parseChoice(value, name, CHANNELS)),
  0,
);

/** The share of transfers that noise damages. */
export const noiseRate = orElse((value, name) => parseNumber(value, name, { min: 0, max: 1 }), 0.1);

export function checkPosition(name: string, value: number | undefined, count: number): void {
  if (value !== undefined && value >= count)
    throw invalid(`${name} must be 0 to ${count - 1} on this strip, not ${value}`);
}
