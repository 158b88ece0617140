/** The plumbing of every action node: its light, its inputs, its status, and one outcome for each message. */
import { setMaxListeners } from "node:events";
import type { Node, NodeAPI, NodeMessage } from "node-red";
import type { Outcome, Strip } from "../../lib";
import { toLedbusError } from "../../lib/core/errors";
import type { Definition } from "./config";
import { storageWarning } from "./folder";
import { Follower } from "./follower";
import { inputReader, type Inputs, type Properties } from "./inputs";
import { siteOf } from "./site";

/** An outcome alone leaves the payload as it came. `saved` says that the user now counts on the disk. */
export type Result = Outcome | { status?: Outcome; payload?: unknown; saved?: boolean };

export interface NodeContext {
  readonly RED: NodeAPI;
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

/** `start` runs for each strip that the node gets, and its signal is aborted when the node loses that strip. */
export function actionNode<Name extends string>(
  type: string,
  inputs: readonly Name[],
  action: Action<Name>,
  start?: (strip: Strip, context: NodeContext) => void,
): (RED: NodeAPI) => void {
  return (RED) => {
    RED.nodes.registerType(type, function (this: Node, properties: Definition) {
      RED.nodes.createNode(this, properties);
      const closing = new AbortController();
      setMaxListeners(0, closing.signal);
      const context = { RED, node: this, properties, signal: closing.signal };
      this.on("close", () => closing.abort());

      const follower = new Follower(RED, this, properties, (light, signal) =>
        start?.(light, { ...context, signal }),
      );
      const readInputs = inputReader(RED, this, properties, inputs);
      const warning = storageWarning(RED, siteOf(RED).folder);

      const handle = async (msg: NodeMessage & Properties): Promise<Result> => {
        const coming = follower.get();
        const light = coming instanceof Promise ? await coming : coming;
        const input = readInputs(msg);
        return action(light, input instanceof Promise ? await input : input, { msg, ...context });
      };

      this.on("input", (msg, send, done) => {
        const succeed = (result: Result) => {
          const {
            status = "sent",
            saved,
            ...changes
          } = typeof result === "string" ? { status: result } : result;
          if (saved && warning) this.warn(warning);
          send(Object.assign(msg, changes, { ledbus: saved && warning ? { status, warning } : { status } }));
          follower.report();
          done();
        };
        const fail = (cause: unknown) => {
          const error = toLedbusError(cause, "INVALID_INPUT");
          // Catch nodes pass `error.code` on only from Node-RED 4.1.
          Reflect.set(msg, "ledbus", { code: error.code });
          follower.report(error);
          done(error);
        };
        handle(msg).then(succeed).catch(fail);
      });
    });
  };
}
