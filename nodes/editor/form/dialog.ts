/** From a table of fields to the parts of a node's definition. */
import { hideAreasFromSave } from "../areas/users";
import { configNode } from "./config";
import { applies, type Field, problemOf } from "./field";
import { Form, type FormSpec } from "./form";
import { isVariable, t } from "./text";

export interface Dialog {
  readonly defaults: NodeDefinition["defaults"];
  readonly hooks: Pick<NodeDefinition, "oneditprepare" | "oneditsave" | "oneditcancel" | "oneditdelete">;
}

export function dialog(prefix: "node-input" | "node-config-input", spec: FormSpec): Dialog {
  let open: Form | undefined;
  const close = () => {
    const node = open && RED.nodes.node(open.node.id);
    open = undefined;
    // Saving a config node from inside this dialog validates its users, and this one has passed unchecked.
    if (node) RED.editor.validateNode(node);
  };

  /** With a validator, Node-RED leaves out its own checks of a config node, so they are repeated here. */
  const requiredWhereItApplies = (field: Field, label: string) =>
    // eslint-disable-next-line @typescript-eslint/no-unused-vars -- Node-RED counts the parameters.
    function (this: EditorNode, value: unknown, options: object) {
      const state = open?.node === this ? open.state() : spec.stateOf(this);
      if (!applies(field, state) || isVariable(value)) return true;
      const chosen = configNode(value);
      if (chosen?.type !== field.configType) return t("notChosen", { label });
      return chosen?.valid !== false || t("invalid", { label });
    };

  const definitionsOf = (field: Field): [string, NodeProperty][] => {
    const label = t(`field.${field.name}.label`);
    if (field.configType) {
      const need = field.when ? { validate: requiredWhereItApplies(field, label) } : { required: true };
      return [[field.name, { value: "", type: field.configType, label, ...need }]];
    }

    // eslint-disable-next-line @typescript-eslint/no-unused-vars -- Node-RED counts the parameters.
    function validate(this: EditorNode, value: unknown, options: object) {
      // An open form marks its own fields.
      if (open?.node === this) return true;
      const state = spec.stateOf(this);
      if (!field.alwaysRead && !applies(field, state)) return true;
      // Node-RED shows this as HTML, so it must not quote the value.
      return problemOf(field, state) === undefined || t("invalid", { label });
    }
    return Object.entries({ ...field.blank, ...field.initial }).map(([property, value]) => [
      property,
      property === field.name ? { value, validate } : { value },
    ]);
  };

  return {
    defaults: Object.fromEntries(spec.fields.flatMap(definitionsOf)),
    hooks: {
      oneditprepare() {
        open = new Form(this, spec, prefix);
      },
      oneditsave() {
        open?.save();
        open = undefined;
        hideAreasFromSave(this);
        // Node-RED adds a new config node only if something changed.
        return !RED.nodes.node(this.id);
      },
      oneditcancel: close,
      oneditdelete: close,
    },
  };
}
