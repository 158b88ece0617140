/**
 * Warns of config nodes that the runtime will refuse because of each other. It is no error, since the mistake may be
 * the other node's. A value that is wrong or a variable gives no warning.
 */
import { protocolOf } from "../form/config";
import { attempt, type Field, type State, type Values } from "../form/field";
import { t } from "../form/text";
import { connectionOf } from "./connection";
import { exactValues } from "./draft";
import { familyOf } from "./families";

type LabelOf = (node: Values) => string;

const isEnabled = (node: Values) => !node.d && !RED.nodes.workspace(node.z)?.disabled;

/** The other config nodes of its type that would run beside this one. */
function rivalsOf(node: Values): Values[] {
  const rivals: Values[] = [];
  RED.nodes.eachConfig((other) => {
    if (other.type === node.type && other.id !== node.id && isEnabled(other)) rivals.push(other);
  });
  return isEnabled(node) ? rivals : [];
}

/** Warns of an overlap with another strip on the interface, if this is the field that the family blames. */
export function warnOfOverlap(field: Field, labelOf: LabelOf): Field {
  function warning(state: State): string | undefined {
    const family = familyOf(state);
    if (family?.occupies.setting !== field.name) return undefined;
    const rangeOf = (strip: Values) => attempt(() => family.occupies.range(exactValues(family.strip, strip)));
    const own = rangeOf(state.values);
    for (const other of rivalsOf(state.values)) {
      const theirs = other.interface === state.values.interface ? rangeOf(other) : undefined;
      if (!own || !theirs || own.max < theirs.min || theirs.max < own.min) continue;
      const replace = { name: labelOf(other), first: theirs.min, last: theirs.max };
      return t(theirs.min < theirs.max ? "overlap.range" : "overlap.single", {
        context: family.protocol,
        replace,
      });
    }
    return undefined;
  }
  return { ...field, warning };
}

function deviceOf(node: Values): string | undefined {
  const connection = connectionOf({ values: node, protocol: protocolOf(node) });
  return attempt(() => connection?.key?.(exactValues(connection.settings, node)));
}

/** Warns of another interface on the same device, if this is the last field of the chosen connection. */
export function warnOfSharedDevice(field: Field, labelOf: LabelOf): Field {
  function warning(state: State): string | undefined {
    if (Object.keys(connectionOf(state)?.settings ?? {}).at(-1) !== field.name) return undefined;
    const device = deviceOf(state.values);
    const other = device && rivalsOf(state.values).find((rival) => deviceOf(rival) === device);
    return other ? t("sharedDevice", { replace: { name: labelOf(other) } }) : undefined;
  }
  return { ...field, warning };
}
