import { type CommandResult, type Commands, prepareAll } from "../device/commands";
import type { Lane } from "../engine/lane";
import { FAMILIES } from "../families";

const ALL_COMMANDS = FAMILIES.flatMap((family) => family.commandNames);

/** Checks a command or a list of them, then runs it as one job. */
export function runCommands(
  lane: Lane,
  commands: Commands,
  input: unknown,
): Promise<CommandResult | CommandResult[]> {
  const ready = prepareAll(input, commands, ALL_COMMANDS);
  if (!Array.isArray(ready)) return lane.run(async () => ready.run());
  return lane.run(async () => {
    const results = [];
    for (const next of ready) {
      lane.engine.checkOpen(lane);
      results.push(await next.run());
    }
    return results;
  });
}
