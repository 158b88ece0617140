import type { Node } from "node-red";
import type { LedbusError, Lighting } from "../../lib";
import type { StreamSettings } from "../../lib/integrations/streams/settings";
import type { Source } from "../../lib/integrations/streams/sources";
import { Stream } from "../../lib/integrations/streams/stream";
import type { Site } from "./site";
import { throttle } from "./throttle";

/** However fast sources come and go, or packets are dropped, the flow hears of it no more often than this. */
const PAUSE_MS = 250;

export interface StreamUser {
  readonly node: Node;
  readonly lighting: Lighting;
  readonly settings: StreamSettings;
  readonly showStatus: () => void;
}

const holders = new WeakMap<Site, Map<string, StreamHolder>>();

/** A node's stream. It outlasts the node through a deploy, so that the port stays open and the picture stays on. */
export class StreamHolder {
  private user?: StreamUser;
  private place = "";
  /** The sources that the flow knows of, by key. */
  private readonly announced = new Map<string, Source>();
  private logged?: string;

  private constructor(
    private readonly site: Site,
    private readonly id: string,
    private readonly stream: Stream,
  ) {}

  static of(site: Site, id: string, { surface }: Lighting): StreamHolder {
    const byId = holders.get(site) ?? new Map<string, StreamHolder>();
    const holder = byId.get(id) ?? new StreamHolder(site, id, new Stream(surface.clock));
    holders.set(site, byId.set(id, holder));
    return holder;
  }

  /** For the node's status. */
  get activity(): string | LedbusError {
    const { sources, drops, isListening, trouble } = this.stream;
    if (trouble || !isListening) return trouble ?? "";
    const count = [...drops.values()].reduce((sum, each) => sum + each, 0);
    const dropped = count > 0 ? `${count} dropped (${[...drops.keys()].at(-1)})` : "";
    if (sources.length === 0) return dropped ? `waiting, ${dropped}` : `waiting on ${this.place}`;
    const from = sources.length > 1 ? `${sources.length} sources` : sources[0].name || sources[0].address;
    return dropped ? `${dropped}, from ${from}` : `from ${from}`;
  }

  /** Until `signal` is aborted. The stream then closes with the end of the deploy, unless that has run it again. */
  run(user: StreamUser, signal: AbortSignal): void {
    const { stream } = this;
    const { lighting, settings } = user;
    const { request, cancel } = throttle(PAUSE_MS, () => this.report(user));
    const place = () => stream.place(lighting.surface, { ...settings, name: settings.name || lighting.name });
    const onLayout = (moved: boolean) => moved && !lighting.closed && place();
    this.user = user;
    this.place = `${settings.bind}:${settings.port}`;
    this.logged = undefined;
    stream.on("change", request);
    lighting.on("layout", onLayout);
    signal.addEventListener("abort", () => {
      cancel();
      stream.off("change", request);
      lighting.off("layout", onLayout);
      void this.site.settled().then(() => this.user === user && this.close());
    });
    place();
  }

  private close(): void {
    this.stream.close();
    holders.get(this.site)?.delete(this.id);
  }

  private report({ node, settings, showStatus }: StreamUser): void {
    const { announced } = this;
    const { trouble } = this.stream;
    const present = new Map(this.stream.sources.map((source) => [source.key, source]));
    const tell = (event: "start" | "stop", { address, name }: Source, more?: object) => {
      const { protocol } = settings.patch;
      const payload = { event, active: present.size > 0, protocol, address, ...(name && { name }), ...more };
      node.send({ topic: "source", payload });
    };
    for (const [key, source] of announced) {
      if (present.has(key)) continue;
      announced.delete(key);
      tell("stop", source, { reason: source.ended });
    }
    for (const [key, source] of present) {
      if (!announced.has(key)) tell("start", source);
      announced.set(key, source);
    }
    if (trouble && trouble.message !== this.logged) node.error(trouble, { ledbus: { code: trouble.code } });
    this.logged = trouble?.message;
    showStatus();
  }
}
