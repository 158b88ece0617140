import { controlNode } from "./runtime/control-node";

export = controlNode("ledbus-button", "button");
