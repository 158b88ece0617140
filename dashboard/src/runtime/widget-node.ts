/** The plumbing of a widget's node: its place in Dashboard, its browsers, and one answer for each of their actions. */
import type { Node, NodeAPI } from "node-red";
import { invalid, messageOf } from "../../../lib/core/errors";
import { Settings } from "../../../lib/core/settings";
import { checkFields, isRecord, refuse } from "../../../lib/core/values";
import type { Definition } from "../../../nodes/runtime/config";
import { type Host, HOST_EVENT } from "../../../nodes/runtime/host-contract";
import { type Notice, noticeEvent, type Pictures } from "../protocol";
import { Audience, type Browser } from "./audience";

export type Request = Readonly<Record<string, unknown>>;

/** Changes the light before it returns, and resolves when that is sent. `warn` tells the browser that asked. */
export type Action = (request: Request, warn: (text: string) => void) => Promise<unknown>;

export interface Widget<State> {
  readonly pictureMs: number;
  /** What a request may hold beside its `type` and `serial`. */
  readonly fields: readonly string[];
  /** The actions by their type, once the light can take them. */
  actions(): Promise<ReadonlyMap<string, Action>>;
  /** Called only while someone looks. Throws the reason why there is nothing to show. */
  state(): State;
  pictures(): Pictures;
}

export interface WidgetContext {
  readonly node: Node;
  readonly definition: Definition;
  readonly settings: Settings;
  readonly host: Host;
}

/** Dashboard's `ui-group` node. */
interface Group extends Node {
  register(
    widget: Node,
    properties: object,
    hooks: { onChange(msg: unknown, request: unknown, browser: Browser): Promise<void> },
  ): void;
}

const NO_HOST =
  "ledbus is missing, or its version does not fit these widgets: install the latest @ledbus/node-red-ledbus";
const NO_GROUP = "no dashboard group is chosen, or it was deleted or disabled: choose one in the edit dialog";

export function widgetNode<State>(type: string, make: (context: WidgetContext) => Widget<State>) {
  return (RED: NodeAPI): void => {
    RED.nodes.registerType(type, function (this: Node, definition: Definition) {
      RED.nodes.createNode(this, definition);
      let host: Host | undefined;
      RED.events.emit(HOST_EVENT, (offered: Host) => (host = offered));
      const group = RED.nodes.getNode(String(definition.group)) as Partial<Group> | null;
      if (!group?.register) return complain(this, NO_GROUP);

      let widget: Widget<State>;
      try {
        if (!host) throw new Error(NO_HOST);
        widget = make({ node: this, definition, settings: new Settings("widget", definition), host });
      } catch (error) {
        complain(this, messageOf(error));
        widget = broken(error);
      }
      const onRequest = serve(this, widget, () => host?.deploying ?? false);
      // A copy, as Dashboard deletes from it.
      group.register(this, { ...definition }, { onChange: (_, request, from) => onRequest(request, from) });
    });
  };
}

function complain(node: Node, text: string): void {
  node.status({ fill: "red", shape: "ring", text });
  node.error(text);
}

/** Shows its error in the widget's place. */
function broken<State>(error: unknown): Widget<State> {
  const fail = () => {
    throw error;
  };
  return { pictureMs: 250, fields: [], actions: fail, state: fail, pictures: () => ({}) };
}

function serve<State>(node: Node, widget: Widget<State>, isDeploying: () => boolean) {
  const audience = new Audience<State>(node.id, {
    pictureMs: widget.pictureMs,
    // These run on a timer, where an error would end Node-RED.
    pictures() {
      try {
        return widget.pictures();
      } catch {
        return {};
      }
    },
    view() {
      try {
        return isDeploying() ? undefined : { state: widget.state() };
      } catch (error) {
        return { failure: messageOf(error) };
      }
    },
  });
  node.on("close", () => audience.close());

  async function act(request: Request, browser: Browser, serial: number, tell: (notice: Notice) => void) {
    let outcome: Promise<unknown>;
    try {
      const actions = await widget.actions();
      const action = typeof request.type === "string" && actions.get(request.type);
      if (!action) throw refuse("the action", `one of ${[...actions.keys()].join(", ")}`, request.type);
      checkFields(request, "the action", ["type", "serial", ...widget.fields]);
      outcome = action(request, (text) => tell({ text }));
    } finally {
      audience.answered(browser, serial);
    }
    await outcome;
  }

  return async (request: unknown, browser: Browser): Promise<void> => {
    const tell = (notice: Notice) => browser.emit(noticeEvent(node.id), notice);
    try {
      if (!isRecord(request)) throw refuse("an action", "an object with a type", request);
      const serial = request.serial ?? 0;
      if (typeof serial !== "number") throw invalid("the serial of an action must be a number");
      if (request.type === "watch") audience.watch(browser, serial, request.value === true);
      else if (request.type === "leave") audience.leave(browser);
      else await act(request, browser, serial, tell);
    } catch (error) {
      // By shape: this bundle's LedbusError is not the class that ledbus throws.
      const code = error instanceof Error && "code" in error ? String(error.code) : "INVALID_CONFIG";
      tell({ code, text: messageOf(error) });
    }
  };
}
