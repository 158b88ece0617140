import type { Node, NodeAPI } from "node-red";
import type { Lighting } from "../lib";
import { Settings } from "../lib/core/settings";
import { readStreamSettings } from "../lib/integrations/streams/settings";
import type { Definition } from "./runtime/config";
import { Follower } from "./runtime/follower";
import { siteOf } from "./runtime/site";
import { StreamHolder } from "./runtime/stream-holder";

export = (RED: NodeAPI) => {
  RED.nodes.registerType("ledbus-stream", function (this: Node, definition: Definition) {
    RED.nodes.createNode(this, definition);
    let holder: StreamHolder | undefined;
    const start = (lighting: Lighting, signal: AbortSignal) => {
      const settings = readStreamSettings(new Settings("stream", definition));
      holder = StreamHolder.of(siteOf(RED), this.id, lighting);
      holder.run({ node: this, lighting, settings, showStatus: () => follower.report() }, signal);
    };
    const follower = new Follower(RED, this, {
      strip: definition.strip,
      area: definition.area,
      start,
      activity: () => holder?.activity ?? "",
    });
  });
};
