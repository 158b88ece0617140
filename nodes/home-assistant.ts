import type { Node, NodeAPI, NodeMessage } from "node-red";
import { LedbusError } from "../lib";
import { systemClock } from "../lib/core/clock";
import { toLedbusError } from "../lib/core/errors";
import { refuse } from "../lib/core/values";
import { Building } from "../lib/integrations/home-assistant/building";
import { Store } from "../lib/store/store";
import { type Definition, onClose } from "./runtime/config";
import { failureOf } from "./runtime/failure";
import { claimBaseTopic, listLights, readBuilding, statusShower } from "./runtime/home-assistant";
import { siteOf } from "./runtime/site";

export = (RED: NodeAPI) => {
  function open(node: Node, definition: Definition): Building {
    const site = siteOf(RED);
    const { lights, ...settings } = readBuilding(RED, definition);
    claimBaseTopic(node, settings.baseTopic);
    const building = new Building(settings, {
      clock: systemClock,
      store: new Store(systemClock, site.folder.take(node.id, "the Home Assistant node")),
      keep: node.id,
      publish: (message) => node.send([{ ...message, qos: message.retain ? 1 : 0 }, null]),
      subscribe(filters) {
        // At QoS 0 a broker saves up no commands for later. Without `rap`, `retain` marks old messages alone.
        const topic = filters.map((filter) => ({ topic: filter, qos: 0, rap: false, datatype: "utf8" }));
        // Node-RED's types allow only text as a topic.
        const request = { action: "subscribe", topic } as unknown as NodeMessage;
        node.send([null, request]);
      },
      isChanging: () => site.deploying,
      onStatus: statusShower(node, settings.baseTopic),
    });
    site.oversee(node, () => building.list(listLights(RED, site, lights)));
    // Once Node-RED has taken out all that this deploy stops: an mqtt out that is closing fails on a last message.
    onClose(node, (removed) => Promise.resolve().then(() => building.close({ removed })));
    return building;
  }

  RED.nodes.registerType("ledbus-home-assistant", function (this: Node, definition: Definition) {
    RED.nodes.createNode(this, definition);
    let building: Building | LedbusError;
    try {
      building = open(this, definition);
    } catch (cause) {
      building = toLedbusError(cause, "INVALID_CONFIG");
      statusShower(this, "")({ lights: 0, connected: false, error: building });
    }

    const receive = async ({ topic, payload, retain }: NodeMessage & { retain?: unknown }) => {
      if (building instanceof LedbusError) throw building;
      if (typeof topic !== "string") throw refuse("msg.topic", "the topic of an mqtt in node", topic);
      const site = siteOf(RED);
      if (site.deploying) await site.settled();
      await building.receive({ topic, payload, retain: retain === true });
    };
    this.on("input", (msg, _send, done) => {
      receive(msg).then(
        () => done(),
        (cause: unknown) => done(failureOf(msg, cause)),
      );
    });
  });
};
