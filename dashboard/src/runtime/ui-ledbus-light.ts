import { Card } from "./card";
import { widgetNode } from "./widget-node";

export default widgetNode("ui-ledbus-light", (context) => new Card(context));
