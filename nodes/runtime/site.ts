/**
 * Everything of ledbus that is deployed in this Node-RED. Nodes only register here as they are made. Once the flows
 * have started, `settle` opens what is not open and tells each node what it now drives. So neither the order in which
 * Node-RED starts nodes matters, nor which of them a partial deploy restarts.
 */
import { EventEmitter, once } from "node:events";
import type { Node, NodeAPI } from "node-red";
import { type Folder, LedbusError, type LedInterface, type Strip } from "../../lib";
import type { Definition } from "./config";
import { folderOf } from "./folder";
import { Holders } from "./holders";

/** Flows that a deploy has stopped may never start, as when a node's type is missing. */
const LONGEST_DEPLOY_MS = 20_000;

/** Called with what a node drives, or why it has nothing, whenever that changes. `signal` is aborted when it next does. */
export type Use = (light: Strip | LedbusError, signal: AbortSignal) => void;

interface User {
  readonly node: Node;
  readonly definition: Definition;
  readonly use: Use;
  light?: Strip | LedbusError;
  using?: AbortController;
}

export class Site {
  readonly interfaces = new Holders<LedInterface>("interface");
  readonly strips = new Holders<Strip>("strip");
  readonly folder: Folder;
  /** From the first node that a deploy stops to the last that it starts. */
  deploying = true;
  private readonly users = new Set<User>();
  private readonly events = new EventEmitter<{ settled: [] }>();
  private settling?: Promise<unknown>;

  constructor(private readonly RED: NodeAPI) {
    this.folder = folderOf(RED);
    RED.events.on("flows:stopping", this.unsettle).on("flows:starting", this.unsettle);
    RED.events.on("flows:started", this.settle);
  }

  follow(node: Node, definition: Definition, use: Use): void {
    const user: User = { node, definition, use };
    this.users.add(user);
    node.on("close", () => {
      this.users.delete(user);
      user.using?.abort();
    });
  }

  /** The nodes that drive any strip of this interface. */
  usersOf(link: LedInterface): Node[] {
    const drives = ({ light }: User) => light && !(light instanceof LedbusError) && light.parent === link;
    return [...this.users].filter(drives).map(({ node }) => node);
  }

  /** Resolves when the running deploy has ended. */
  settled(): Promise<unknown> {
    return (this.settling ??= once(this.events, "settled", { signal: AbortSignal.timeout(LONGEST_DEPLOY_MS) })
      .catch(() => (this.deploying = false))
      .finally(() => (this.settling = undefined)));
  }

  close(): void {
    this.RED.events.off("flows:stopping", this.unsettle).off("flows:starting", this.unsettle);
    this.RED.events.off("flows:started", this.settle);
  }

  private readonly unsettle = (): void => {
    this.deploying = true;
  };

  private readonly settle = (): void => {
    this.interfaces.openAll();
    this.strips.openAll();
    this.deploying = false;
    for (const user of this.users) this.update(user);
    this.events.emit("settled");
  };

  private update(user: User): void {
    const light = this.strips.find(user.definition.strip);
    const before = user.light;
    const sameError =
      light instanceof LedbusError && before instanceof LedbusError && light.message === before.message;
    if (light === before || sameError) return;
    user.using?.abort();
    user.using = new AbortController();
    user.use((user.light = light), user.using.signal);
  }
}

let current: Site | undefined;

/** Node-RED loads a node's file once. Its test helper does so for each flow, which must find nothing of the last. */
export function openSite(RED: NodeAPI): Site {
  current?.close();
  return (current = new Site(RED));
}

/** For a node that is being made. Each file gets an API object of its own, so that cannot lead to the site. */
export function siteOf(RED: NodeAPI): Site {
  return current ?? openSite(RED);
}
