import { LedbusError } from "../../lib";
import { toLedbusError } from "../../lib/core/errors";
import { type ConfigNode, type Definition, missing, starting } from "./config";

interface Holder<T> {
  readonly node: ConfigNode<T>;
  readonly definition: Definition;
  /** Its properties, to tell after a deploy whether they were edited. */
  readonly properties: string;
  readonly open: () => T;
  /** Why the last attempt failed. */
  refusal?: string;
}

/** The deployed config nodes of one kind. */
export class Holders<T extends { readonly closed: boolean }> {
  private readonly byId = new Map<string, Holder<T>>();
  /** The properties of those that worked after the last deploy. */
  private working = new Set<string>();

  constructor(private readonly kind: Parameters<typeof missing>[0]) {}

  get nodes(): ConfigNode<T>[] {
    return Array.from(this.byId.values(), ({ node }) => node);
  }

  /** `open` is called when the flows have started, and after each later deploy that finds the node with nothing open. */
  add(node: ConfigNode<T>, definition: Definition, open: () => T): void {
    node.held = starting();
    this.byId.set(node.id, { node, definition, properties: JSON.stringify(definition), open });
    node.on("close", () => {
      if (this.byId.get(node.id)?.node === node) this.byId.delete(node.id);
    });
  }

  node(id: unknown): ConfigNode<T> | undefined {
    return typeof id === "string" ? this.byId.get(id)?.node : undefined;
  }

  definition(id: string): Definition | undefined {
    return this.byId.get(id)?.definition;
  }

  find(id: unknown): T | LedbusError {
    return this.node(id)?.held ?? missing(this.kind);
  }

  /** Those that worked and were not edited go first, so that a mistyped address costs its own strip and no other. */
  openAll(): void {
    const isOpen = ({ node }: Holder<T>) => !(node.held instanceof LedbusError || node.held.closed);
    const worked = ({ properties }: Holder<T>) => Number(this.working.has(properties));
    const all = [...this.byId.values()];
    for (const holder of all.toSorted((a, b) => worked(b) - worked(a)))
      if (!isOpen(holder)) this.open(holder);
    this.working = new Set(all.filter(isOpen).map(({ properties }) => properties));
  }

  private open(holder: Holder<T>): void {
    try {
      holder.node.held = holder.open();
      holder.refusal = undefined;
    } catch (cause) {
      const { message } = (holder.node.held = toLedbusError(cause, "INVALID_CONFIG"));
      if (message !== holder.refusal) holder.node.error(message);
      holder.refusal = message;
    }
  }
}
