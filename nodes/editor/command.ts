import { fromJson, isRecord, refuse } from "../../lib/core/values";
import { get } from "./api";
import { actionDialog } from "./form/action";
import { suggestions } from "./form/buttons";
import { input } from "./form/controls";
import { attempt, fixed, type State } from "./form/field";
import { inPalette, labelOf } from "./form/palette";
import { t } from "./form/text";

async function listCommands({ protocol }: State) {
  const families = (await get("commands")).filter(
    (family) => family.protocol === (protocol ?? family.protocol),
  );
  const names = new Set([...families.flatMap((family) => family.commands), "simulate"]);
  return [...names].map((command) => ({ value: JSON.stringify({ command }), label: command }));
}

function checkCommands(value: unknown): void {
  for (const request of [fromJson(value)].flat()) {
    if (!isRecord(request) || typeof request.command !== "string")
      throw refuse("a command", t("field.payload.expected"), request);
  }
}

const form = actionDialog([
  input("payload", {
    icon: "terminal",
    types: ["json"],
    helper: suggestions("commands", listCommands, (state) => state.protocol),
    check: checkCommands,
  }),
]);

RED.nodes.registerType("ledbus-command", {
  ...inPalette("hardware"),
  icon: "ledbus-command.svg",
  inputs: 1,
  outputs: 1,
  defaults: form.defaults,
  label() {
    const request = attempt(() => fromJson(fixed(this, "payload")));
    return labelOf({ ...(isRecord(request) && request), name: this.name }, "command", "fault");
  },
  ...form.hooks,
});
