/** Where a node's inputs come from: the edit dialog's typed fields, or by default the message. */
import type { Node, NodeAPI, NodeMessage } from "node-red";
import { invalid, LedbusError, messageOf, quote } from "../../lib/core/errors";
import { fromBytes, isBlank, isRecord } from "../../lib/core/values";
import { readsMessage } from "../../lib/integrations/other-nodes";

export type Properties = Readonly<Record<string, unknown>>;

/** Context stores and JSONata answer later. Everything else is read at once, so that messages keep their order. */
const ASYNCHRONOUS = new Set(["flow", "global", "jsonata"]);

const LONGEST_PATH = 60;

/** The message property that an input is read from, such as "msg.payload.action", if it is read from one. */
function propertyOf(properties: Properties, name: string): string | undefined {
  const path = properties[name];
  if (isBlank(path)) return readsMessage(properties, name) ? `msg.${name}` : undefined;
  const isPath = properties[`${name}Type`] === "msg" && typeof path === "string";
  return isPath ? `msg.${path.slice(0, LONGEST_PATH)}` : undefined;
}

/** Buttons follow each press with an empty one, so nothing at a property that the dialog points to starts nothing. */
export function checkTrigger(properties: Properties, name: string, value: unknown): void {
  if (!isBlank(value) || isBlank(properties[name])) return;
  const isPointed =
    properties[`${name}Type`] === "jsonata" ||
    (propertyOf(properties, name) ?? `msg.${name}`) !== `msg.${name}`;
  if (isPointed) throw invalid(`${name} is empty or missing, which is no trigger`);
}

/**
 * Adds to an error the message property that held the bad value. The parsers begin their errors with the name
 * of what they read, except for a target, which the caller tries by itself, and the payload.
 */
export function withProperty(
  error: LedbusError,
  properties: Properties,
  inputs: Properties,
  isTarget: boolean,
): LedbusError {
  const { code, message } = error;
  const { payload } = inputs;
  const begins = (name: string) =>
    new RegExp(`^(colour \\d+ of )?${name.replace(/s$/, "")}s?\\b`).test(message);
  const named = Object.keys(inputs).filter((name) => (name === "target" ? isTarget : begins(name)));
  const given = named.find((name) => !isBlank(inputs[name]));
  // An effect's payload may stand in for any of its other inputs.
  const isInPayload = (name: string) =>
    isRecord(payload)
      ? name in payload
      : !message.includes(quote(inputs[name])) && message.includes(quote(payload));
  const culprit =
    given && !isInPayload(given)
      ? given
      : ((isBlank(payload) || / is (missing|empty)/.test(message)) && named[0]) || "payload";
  const property = culprit in inputs && propertyOf(properties, culprit);
  return property ? new LedbusError(code, `${message} (from ${property})`) : error;
}

/** `Input` is what the values are meant to be. They are not checked here. A Buffer is text, except in `keepsBytes`. */
export function inputReader<Input>(
  RED: NodeAPI,
  node: Node,
  properties: Properties,
  names: readonly (keyof Input & string)[],
  keepsBytes?: string,
) {
  const sources = names.map((name) => {
    const value = properties[name];
    const type = properties[`${name}Type`];
    if (isBlank(value))
      return readsMessage(properties, name)
        ? { name, type: "default", value: name }
        : { name, type: "fixed", value: undefined };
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
    // Node-RED would parse the name as a path, for every input of every message.
    if (type === "default") return (msg as Properties)[source.name];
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

  const toInputs = (values: unknown[]) => {
    const inputs: Record<string, unknown> = {};
    names.forEach((name, i) => (inputs[name] = name === keepsBytes ? values[i] : fromBytes(values[i])));
    return inputs as Input;
  };

  if (!sources.some(({ type }) => ASYNCHRONOUS.has(type))) {
    return (msg: NodeMessage) => toInputs(sources.map((source) => readNow(source, msg)));
  }
  const read = async (source: Source, msg: NodeMessage) =>
    ASYNCHRONOUS.has(source.type) ? await readLater(source, msg) : readNow(source, msg);
  return (msg: NodeMessage) => Promise.all(sources.map((source) => read(source, msg))).then(toInputs);
}
