/** The plumbing of every action node: its strip, its inputs, its status, and one outcome for each message. */
import { setMaxListeners } from "node:events";
import type { Node, NodeAPI, NodeDef, NodeMessage } from "node-red";
import { LedbusError, type Outcome, type Strip } from "../../lib";
import { toLedbusError } from "../../lib/core/errors";
import { useStrip } from "./config";
import { inputReader, type Inputs, type Properties } from "./inputs";
import { showStatus } from "./status";

/** An outcome alone leaves the payload as it came. */
export type Result = Outcome | { status?: Outcome; payload: unknown };

export interface NodeContext {
  readonly node: Node;
  readonly properties: Properties;
  /** Aborted when the node closes, to end whatever it has started. */
  readonly signal: AbortSignal;
}

export type Action<Name extends string> = (
  strip: Strip,
  input: Inputs<Name>,
  context: NodeContext & { readonly msg: NodeMessage & Properties },
) => Result | Promise<Result>;

/** Messages that may wait for a chain to be counted, which takes a few seconds at most. */
const MAX_EARLY_MESSAGES = 10_000;

/** `start` runs once for each node. If it throws, the node answers every message with that error. */
export function actionNode<Name extends string>(
  type: string,
  inputs: readonly Name[],
  action: Action<Name>,
  start?: (context: NodeContext) => void,
): (RED: NodeAPI) => void {
  return (RED) => {
    RED.nodes.registerType(type, function (this: Node, definition: NodeDef) {
      RED.nodes.createNode(this, definition);
      const properties: Properties = { ...definition };
      const closing = new AbortController();
      setMaxListeners(0, closing.signal);
      const context = { node: this, properties, signal: closing.signal };
      this.on("close", () => closing.abort());

      let strip = useStrip(RED, this, properties.strip);
      try {
        if (!(strip instanceof LedbusError)) start?.(context);
      } catch (cause) {
        strip = toLedbusError(cause, "INVALID_CONFIG");
        this.error(strip.message);
      }
      const report = showStatus(this, strip);
      const readInputs = inputReader(RED, this, properties, inputs);

      let early = 0;
      const handle = async (msg: NodeMessage & Properties): Promise<Result> => {
        if (strip instanceof LedbusError) throw strip;
        if (strip.counting) {
          if (++early > MAX_EARLY_MESSAGES)
            throw new LedbusError(
              "QUEUE_FULL",
              `${MAX_EARLY_MESSAGES} messages already wait for the chain to be counted`,
            );
          await strip.ready();
        }
        const input = readInputs(msg);
        return action(strip, input instanceof Promise ? await input : input, { msg, ...context });
      };

      this.on("input", (msg, send, done) => {
        const succeed = (result: Result) => {
          const { status = "sent", ...changes } = typeof result === "string" ? { status: result } : result;
          send(Object.assign(msg, changes, { ledbus: { status } }));
          report();
          done();
        };
        const fail = (cause: unknown) => {
          const error = toLedbusError(cause, "INVALID_INPUT");
          // Catch nodes pass `error.code` on only from Node-RED 4.1.
          Reflect.set(msg, "ledbus", { code: error.code });
          report(error);
          done(error);
        };
        handle(msg).then(succeed).catch(fail);
      });
    });
  };
}
