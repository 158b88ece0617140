import { controlNode } from "./runtime/control-node";

export = controlNode("ledbus-occupancy", "occupancy");
