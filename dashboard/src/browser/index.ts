import { LightCard } from "./light-card";
import { Overview } from "./overview";
import "./widgets.css";
import "./light-card.css";
import "./overview.css";

// Dashboard imports this file, and then looks for each component on the window, under its widget's type.
Object.assign(window, { "ui-ledbus-light": { LightCard }, "ui-ledbus-overview": { Overview } });
