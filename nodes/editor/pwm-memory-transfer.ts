import { parseBoolean, parseInteger } from "../../lib/core/values";
import type { Bank } from "../../lib/families/pwm/bank";
import { MEMORY_COUNT } from "../../lib/families/pwm/codec";
import { parsePlaylist } from "../../lib/families/pwm/playlist";
import { actionDialog, actionField, checkColour, targetField, timeField } from "./form/action";
import { colourPicker, onlyWhen } from "./form/buttons";
import { choice, input } from "./form/controls";
import type { State } from "./form/field";
import { inPalette, labelOf } from "./form/palette";

const action = actionField(["transfer", "store", "play", "stop"]);

const parseMemory = (value: unknown) => parseInteger(value, "memory", { min: 0, max: MEMORY_COUNT - 1 });
/** Reading a list asks nothing else of the bank. */
const bank = { parseMemory } as Pick<Bank, "parseMemory"> as Bank;

function checkPayload(value: unknown, state: State): void {
  const chosen = action.of(state);
  if (chosen === "transfer") parseMemory(value);
  if (chosen === "store") checkColour(value);
  if (chosen === "play") parsePlaylist(value, {}, bank);
}

const form = actionDialog(
  [
    action.field,
    input("memory", { icon: "database", types: ["num"], when: action.among("store"), check: parseMemory }),
    input("payload", {
      icon: "envelope",
      types: ["num", "str", "json"],
      when: action.among("transfer", "store", "play"),
      helper: onlyWhen((state) => action.of(state) === "store", colourPicker),
      check: checkPayload,
    }),
    targetField({ when: action.among("store") }),
    timeField("duration", {
      when: action.among("play"),
      check: (duration) => parsePlaylist({ steps: [0], duration }, {}, bank),
    }),
    choice("loop", ["true", "false"], {
      icon: "repeat",
      when: action.among("play"),
      check: (value) => parseBoolean(value, "loop"),
    }),
  ],
  { families: ["pwm"], variant: action.of },
);

RED.nodes.registerType("ledbus-pwm-memory-transfer", {
  ...inPalette("hardware"),
  icon: "ledbus-pwm-memory-transfer.svg",
  inputs: 1,
  outputs: 1,
  defaults: form.defaults,
  label() {
    return labelOf(this, "action", "payload");
  },
  ...form.hooks,
});
