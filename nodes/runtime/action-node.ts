/** The plumbing of every action node: its lighting, its inputs, its status, and one outcome for each message. */
import { setMaxListeners } from "node:events";
import type { Node, NodeAPI, NodeMessage } from "node-red";
import { Area, type Lighting, type Outcome, type Strip } from "../../lib";
import { LedbusError, messageOf, toLedbusError } from "../../lib/core/errors";
import type { Definition } from "./config";
import { storageWarning } from "./folder";
import { Follower } from "./follower";
import { inputReader, type Properties, withProperty } from "./inputs";
import { siteOf } from "./site";

/** An outcome alone leaves the payload as it came. `saved` says that the user now counts on the disk. */
export type Result = Outcome | { status?: Outcome; payload?: unknown; topic?: string; saved?: boolean };

export interface NodeContext {
  readonly RED: NodeAPI;
  readonly node: Node;
  readonly properties: Properties;
  /** Aborted when the node closes, to end whatever it has started. */
  readonly signal: AbortSignal;
}

/** `Input` says which parameter of `lib/` each input is for. Nodes pass values on unread, as `lib/` checks them all. */
export type Action<Input, Target = Lighting> = (
  target: Target,
  input: Input,
  context: NodeContext & { readonly msg: NodeMessage & Properties },
) => Result | Promise<Result>;

export interface ActionOptions {
  /** Runs for each strip or area that the node gets. Its signal is aborted when the node loses that one. */
  readonly start?: (lighting: Lighting, context: NodeContext) => void;
  /** What the node is doing, for its status. */
  readonly activity?: (lighting: Lighting, context: NodeContext) => string;
  /** The name under which the node keeps layers, if it does. */
  readonly keep?: (context: NodeContext) => string | undefined;
  /** For a node that takes no area. */
  readonly stripsOnly?: boolean;
  /** The input in which a Buffer may be other than text. */
  readonly keepsBytes?: string;
}

type Register = (RED: NodeAPI) => void;

function isAboutTarget(error: LedbusError, lighting: Follower["lighting"], target: unknown): boolean {
  try {
    if (!(lighting instanceof LedbusError)) lighting?.select(target);
    return false;
  } catch (cause) {
    return error.message.includes(messageOf(cause));
  }
}

/** A node that works on a strip or an area. */
export function actionNode<Input>(
  type: string,
  inputs: readonly (keyof Input & string)[],
  action: Action<Input>,
  { start, activity, keep, stripsOnly, keepsBytes }: ActionOptions = {},
): Register {
  return (RED) => {
    RED.nodes.registerType(type, function (this: Node, properties: Definition) {
      RED.nodes.createNode(this, properties);
      const closing = new AbortController();
      setMaxListeners(0, closing.signal);
      const context = { RED, node: this, properties, signal: closing.signal };
      this.on("close", () => closing.abort());

      const follower = new Follower(RED, this, {
        strip: properties.strip,
        area: stripsOnly ? undefined : properties.area,
        keep: () => keep?.(context),
        start: (lighting, signal) => start?.(lighting, { ...context, signal }),
        activity: activity && ((lighting) => activity(lighting, context)),
      });
      const readInputs = inputReader<Input>(RED, this, properties, inputs, keepsBytes);
      const warning = storageWarning(RED, siteOf(RED).folder);

      /** `read` is left holding what was read, for an error to say where that came from. */
      const handle = async (msg: NodeMessage & Properties, read: { input?: Input }): Promise<Result> => {
        const coming = follower.get();
        const lighting = coming instanceof Promise ? await coming : coming;
        const input = readInputs(msg);
        read.input = input instanceof Promise ? await input : input;
        return action(lighting, read.input, { msg, ...context });
      };

      const explain = (error: LedbusError, input?: Input) => {
        if (error.code !== "INVALID_INPUT" || !input) return error;
        const values = input as Properties;
        return withProperty(
          error,
          properties,
          values,
          isAboutTarget(error, follower.lighting, values.target),
        );
      };

      /** For a message that did not reach all its pixels. */
      const troubles = () => {
        const members = follower.lighting instanceof Area ? follower.lighting.troubles : [];
        return members.length > 0 && { members };
      };

      this.on("input", (msg, send, done) => {
        const read: { input?: Input } = {};
        const succeed = (result: Result) => {
          const answer = typeof result === "string" ? { status: result } : result;
          const { status = "sent", saved } = answer;
          const ledbus = { status };
          if (status === "deferred") Object.assign(ledbus, troubles());
          if (saved && warning) {
            Object.assign(ledbus, { warning });
            this.warn(warning);
          }
          if ("payload" in answer) msg.payload = answer.payload;
          if ("topic" in answer) msg.topic = answer.topic;
          msg.ledbus = ledbus;
          send(msg);
          follower.report();
          done();
        };
        const fail = (cause: unknown) => {
          const error = explain(toLedbusError(cause, "INVALID_INPUT"), read.input);
          // Catch nodes pass `error.code` on only from Node-RED 4.1.
          Reflect.set(msg, "ledbus", { code: error.code, ...(error.code !== "INVALID_INPUT" && troubles()) });
          follower.report(error);
          done(error);
        };
        handle(msg, read).then(succeed).catch(fail);
      });
    });
  };
}

/** A node that works on one strip's hardware. */
export function hardwareNode<Input>(
  type: string,
  inputs: readonly (keyof Input & string)[],
  action: Action<Input, Strip>,
  { keepsBytes }: Pick<ActionOptions, "keepsBytes"> = {},
): Register {
  const onStrip: Action<Input> = (lighting, input, context) => action(lighting as Strip, input, context);
  return actionNode(type, inputs, onStrip, { stripsOnly: true, keepsBytes });
}
