import type { Change, LightView } from "../../admin/answers";
import { t } from "../form/text";
import { add } from "./elements";

/** A light's level, colour and switch. They are the browser's own inputs, which bring their keys. */
export class Knobs {
  readonly element = $('<span class="ledbus-knobs">');
  private readonly level = add(this.element, "slider", "input").attr({ type: "range", min: 0, max: 100 });
  private readonly colour = add(this.element, "colour", "input").attr("type", "color");
  private readonly power = add(this.element, "switch", "input").attr({ type: "checkbox", role: "switch" });
  private labelled?: string;

  constructor(send: (change: Change) => void) {
    this.level.on("input", () => send({ level: Number(this.level.val()) }));
    this.colour.on("input", () => send({ color: String(this.colour.val()) }));
    this.power.on("change", () => send({ on: this.power.is(":checked") }));
  }

  show(name: string, { level, color }: LightView): void {
    if (this.labelled !== name) {
      for (const knob of ["level", "colour", "power"] as const) {
        const title = t(`sidebar.knob.${knob}`);
        this[knob].attr({ title, "aria-label": `${name}: ${title}` });
      }
    }
    this.labelled = name;
    this.level.val(Math.ceil(level));
    this.power.prop("checked", level > 0);
    // Setting it, even to the same, would move the browser's open picker.
    if (this.colour.val() !== color) this.colour.val(color);
  }
}
