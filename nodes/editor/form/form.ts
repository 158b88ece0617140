/** An open dialog. */
import { isBlank } from "../../../lib/core/values";
import { applies, type Control, type Field, problemOf, type State, type Values } from "./field";
import { setText, t } from "./text";
import "./form.css";

export interface FormSpec {
  readonly fields: readonly Field[];
  readonly stateOf: (values: Values) => State;
  /** Chooses among the catalogue's variants of a string, such as `hint_pwm`. */
  readonly variant?: (state: State) => string | undefined;
}

class Row {
  readonly element: JQuery;
  private readonly label = $("<span>");
  private readonly note = $('<div class="ledbus-note" aria-live="polite">');
  private readonly input: JQuery;
  private readonly control: Control;
  private readonly opened: string;

  constructor(
    readonly field: Field,
    private readonly node: EditorNode,
    form: JQuery,
    idOf: (property: string) => string,
  ) {
    const { name, icon, layout = "beside" } = field;
    const box = $('<div class="ledbus-box">');
    const label = $("<label>", { for: idOf(name) }).append(this.label);
    if (icon) label.prepend($("<i>", { class: `fa fa-fw fa-${icon}` }));
    this.element = $("<div>", { class: `form-row ledbus-row ledbus-${layout}`, "data-field": name })
      .append(label, box, this.note)
      .appendTo(form);
    this.control = field.mount({ node, box, idOf });
    this.input = box.find(`#${idOf(name)}`);
    this.opened = JSON.stringify(this.control.read());
  }

  /** The properties that the user has changed. The others keep the spelling and the type that the flow gave them. */
  changes(): Values {
    const values = this.control.read();
    return JSON.stringify(values) === this.opened && !this.field.transient ? {} : values;
  }

  /** What to write to the node. */
  toSave(state: State): Values {
    const { field, node } = this;
    if (field.configType || field.transient) return {};
    if (field.kept || applies(field, state)) return this.changes();
    return isBlank(node[field.name]) ? {} : field.blank;
  }

  /** `rechosen` tells whether the user has changed which config node is used. */
  handOver(state: State, rechosen: boolean): void {
    if (this.control.handOver) this.control.handOver(rechosen && !applies(this.field, state));
    else this.element.find("[id]").removeAttr("id");
  }

  update(state: State, context: string | undefined): void {
    const { field } = this;
    const text = (part: string) =>
      (state.onArea && t(`field.${field.name}.onArea.${part}`, { context })) ||
      t(`field.${field.name}.${part}`, { context });
    const shown = applies(field, state);
    const problem = shown ? problemOf(field, state) : undefined;
    const warning = field.warning?.(state);

    this.element.toggle(shown).toggleClass("ledbus-invalid", problem !== undefined);
    this.input
      .add(this.element.find(".red-ui-typedInput-input"))
      .attr("placeholder", field.placeholder?.(state) ?? text("placeholder"))
      .attr("aria-invalid", String(problem !== undefined));
    this.note.toggleClass("ledbus-warning", warning !== undefined);
    setText(this.label, text("label"));
    setText(this.note, problem ?? warning ?? field.hint?.(state) ?? text("hint"));
    this.control.update?.(state);
  }
}

export class Form {
  private readonly element = $(".red-ui-tray .ledbus-form").last();
  private readonly rows: readonly Row[];

  constructor(
    readonly node: EditorNode,
    private readonly spec: FormSpec,
    prefix: string,
  ) {
    this.rows = spec.fields.map((field) => new Row(field, node, this.element, (name) => `${prefix}-${name}`));
    this.element.on("change input keyup", () => this.update());
    this.update();
  }

  /**
   * Node-RED would copy every input to the node as text. That would change flows that were only looked at,
   * and it takes 0 for "", so the inputs lose their ids and the changes are written here.
   */
  save(): void {
    const state = this.state();
    const rechosen =
      Boolean(state.onArea) !== Boolean(this.spec.stateOf(this.node).onArea) ||
      this.rows.some((row) => row.field.configType && row.field.name in row.changes());
    for (const row of this.rows) {
      Object.assign(this.node, row.toSave(state));
      row.handOver(state, rechosen);
    }
  }

  state(): State {
    return this.spec.stateOf(
      this.rows.reduce<Values>((values, row) => ({ ...values, ...row.changes() }), this.node),
    );
  }

  private update(): void {
    const state = this.state();
    const context = this.spec.variant?.(state);
    for (const row of this.rows) row.update(state, context);
  }
}
