import { controlNode } from "./runtime/control-node";

export = controlNode("ledbus-constant-light", "constant-light");
