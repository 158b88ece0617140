/** Where a node's inputs come from: the edit dialog's typed fields, or by default the message. */
import type { Node, NodeAPI, NodeMessage } from "node-red";
import { invalid, messageOf } from "../../lib/core/errors";
import { isBlank, isRecord } from "../../lib/core/values";

export type Properties = Readonly<Record<string, unknown>>;

/** Context stores and JSONata answer later. Everything else is read at once, so that messages keep their order. */
const ASYNCHRONOUS = new Set(["flow", "global", "jsonata"]);

/** `Input` is what the values are meant to be. They are not checked here. */
export function inputReader<Input>(
  RED: NodeAPI,
  node: Node,
  properties: Properties,
  names: readonly (keyof Input & string)[],
) {
  const sources = names.map((name) => {
    const value = properties[name];
    const type = properties[`${name}Type`];
    if (isBlank(value)) return { name, type: "msg", value: name };
    // A flow written by hand may give a value without a type, and of any type.
    return {
      name,
      value,
      type: typeof type === "string" && type && typeof value === "string" ? type : "fixed",
    };
  });
  type Source = (typeof sources)[number];

  const failure = ({ name, type }: Source, cause: unknown) => {
    const reason = isRecord(cause) && typeof cause.message === "string" ? cause.message : messageOf(cause);
    return invalid(`cannot read ${name} from its ${type} field: ${reason.slice(0, 200)}`);
  };

  const readNow = (source: Source, msg: NodeMessage): unknown => {
    const { type, value } = source;
    // The lib reads numbers from text, and knows more spellings than Number() does.
    if (type === "fixed" || type === "num") return value;
    try {
      return RED.util.evaluateNodeProperty(value as string, type, node, msg);
    } catch (cause) {
      throw failure(source, cause);
    }
  };

  const readLater = (source: Source, msg: NodeMessage) =>
    new Promise((resolve, reject) => {
      RED.util.evaluateNodeProperty(source.value as string, source.type, node, msg, (error, value) =>
        error ? reject(error) : resolve(value),
      );
    }).catch((cause: unknown) => Promise.reject(failure(source, cause)));

  const toInputs = (values: unknown[]) =>
    Object.fromEntries(names.map((name, i) => [name, values[i]])) as Input;

  if (!sources.some(({ type }) => ASYNCHRONOUS.has(type))) {
    return (msg: NodeMessage) => toInputs(sources.map((source) => readNow(source, msg)));
  }
  const read = async (source: Source, msg: NodeMessage) =>
    ASYNCHRONOUS.has(source.type) ? await readLater(source, msg) : readNow(source, msg);
  return (msg: NodeMessage) => Promise.all(sources.map((source) => read(source, msg))).then(toInputs);
}
