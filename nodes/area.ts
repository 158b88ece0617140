import type { NodeAPI } from "node-red";
import { serveAreas } from "./admin/routes";
import type { AreaNode, Definition } from "./runtime/config";
import { siteOf } from "./runtime/site";

export = (RED: NodeAPI) => {
  serveAreas(RED);
  RED.nodes.registerType("ledbus-area", function (this: AreaNode, definition: Definition) {
    RED.nodes.createNode(this, definition);
    siteOf(RED).areas.add(this, definition);
  });
};
