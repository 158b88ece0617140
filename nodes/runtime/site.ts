/**
 * Everything of ledbus that is deployed in this Node-RED. Nodes only register here as they are made. Once the flows
 * have started, `settle` opens what is not open and tells each node what it now drives. So neither the order in which
 * Node-RED starts nodes matters, nor which of them a partial deploy restarts.
 */
import type { Node, NodeAPI } from "node-red";
import { type Folder, LedbusError, type LedInterface, type Lighting, type Strip } from "../../lib";
import { isBlank } from "../../lib/core/values";
import { Areas } from "./areas";
import { folderOf } from "./folder";
import { Holders } from "./holders";

/** Flows that a deploy has stopped may never start, as when a node's type is missing. */
const LONGEST_DEPLOY_MS = 20_000;

/** What a node asks of the site. */
export interface Wish {
  /** Ids from the node's properties. The area wins. */
  readonly strip: unknown;
  readonly area: unknown;
  /** Called with what the node drives, or why it has nothing, whenever that changes. `signal` is aborted when it next does. */
  readonly use: (lighting: Lighting | LedbusError, signal: AbortSignal) => void;
  /** The name under which it keeps layers there, if it does. */
  readonly keeps: () => string | undefined;
}

interface User extends Wish {
  readonly node: Node;
  lighting?: Lighting | LedbusError;
  using?: AbortController;
}

export class Site {
  readonly interfaces = new Holders<LedInterface>("interface");
  readonly strips = new Holders<Strip>("strip");
  readonly areas: Areas;
  readonly folder: Folder;
  /** From the first node that a deploy stops to the last that it starts. */
  deploying = true;
  private readonly users = new Set<User>();
  private readonly overseers = new Map<Node, () => void>();
  private settling?: Promise<void>;
  private onSettled?: () => void;

  constructor(private readonly RED: NodeAPI) {
    this.folder = folderOf(RED);
    this.areas = new Areas(this.strips, this.folder);
    RED.events.on("flows:stopping", this.unsettle).on("flows:starting", this.unsettle);
    RED.events.on("flows:started", this.settle);
  }

  follow(node: Node, wish: Wish): void {
    const user: User = { node, ...wish };
    this.users.add(user);
    node.on("close", () => {
      this.users.delete(user);
      user.using?.abort();
    });
  }

  /** For a node that serves every strip and area. It hears of each deploy, and may keep layers anywhere under its id. */
  oversee(node: Node, onDeployed: () => void): void {
    this.overseers.set(node, onDeployed);
    node.on("close", () => void this.overseers.delete(node));
  }

  /** The nodes that drive any strip of this interface. */
  usersOf(link: LedInterface): Node[] {
    const drives = ({ lighting }: User) =>
      !(lighting instanceof LedbusError) && lighting?.interfaces.includes(link);
    return [...this.users].filter(drives).map(({ node }) => node);
  }

  /** Resolves when the running deploy has ended. */
  settled(): Promise<void> {
    return (this.settling ??= new Promise((resolve) => {
      const timer = setTimeout(() => this.endDeploy(), LONGEST_DEPLOY_MS).unref();
      this.onSettled = () => {
        clearTimeout(timer);
        resolve();
      };
    }));
  }

  close(): void {
    this.areas.closeAll();
    this.RED.events.off("flows:stopping", this.unsettle).off("flows:starting", this.unsettle);
    this.RED.events.off("flows:started", this.settle);
  }

  private readonly unsettle = (): void => {
    this.deploying = true;
  };

  /** All in one tick, so that no strip sends light before its areas have laid their kept layers on it. */
  private readonly settle = (): void => {
    this.interfaces.openAll();
    this.strips.openAll();
    this.areas.openAll();
    for (const user of this.users) this.update(user);
    for (const onDeployed of this.overseers.values()) onDeployed();
    this.endOrphans();
    this.endDeploy();
  };

  private endDeploy(): void {
    this.deploying = false;
    this.onSettled?.();
    this.settling = this.onSettled = undefined;
  }

  private update(user: User): void {
    const lighting = isBlank(user.area) ? this.strips.find(user.strip) : this.areas.find(user.area);
    const before = user.lighting;
    const sameError =
      lighting instanceof LedbusError && before instanceof LedbusError && lighting.message === before.message;
    if (lighting === before || sameError) return;
    user.using?.abort();
    user.using = new AbortController();
    user.use((user.lighting = lighting), user.using.signal);
  }

  /** Ends the kept layers and the timers whose node is gone, no longer keeps any, or drives something else. */
  private endOrphans(): void {
    const names = new Map<unknown, Set<string>>();
    for (const { lighting, keeps } of this.users) {
      const name = keeps();
      if (name !== undefined) names.set(lighting, (names.get(lighting) ?? new Set<string>()).add(name));
    }
    const everywhere = Array.from(this.overseers.keys(), ({ id }) => id);
    for (const { held } of [...this.strips.nodes, ...this.areas.nodes]) {
      if (held instanceof LedbusError) continue;
      held.endKeptLayers(new Set([...everywhere, ...(names.get(held) ?? [])]));
      held.forgetControls();
    }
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
