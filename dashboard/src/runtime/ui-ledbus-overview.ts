import { Overview } from "./overview";
import { widgetNode } from "./widget-node";

export default widgetNode("ui-ledbus-overview", (context) => new Overview(context));
