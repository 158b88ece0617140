/** The sidebar that shows every deployed area and strip live. */
import type { Lights } from "../../admin/answers";
import { request, RequestFailed } from "../api";
import { configNodesOf } from "../form/config";
import { setText, t } from "../form/text";
import { InterfaceGroup } from "./interface-group";
import { KeyedList } from "./keyed-list";
import { type Context, isUnfolded, LightRow } from "./light-row";
import { type Group, outlineOf, type Row } from "./outline";
import { pollWhileVisible } from "./poll";
import "./sidebar.css";
import "./light-row.css";

const TAB = "ledbus";
const ACTION = "ledbus:show-led-strips-tab";
/** Among the user's settings, which Node-RED keeps across browsers. */
const INTRODUCED = "editor.ledbus.sidebarIntroduced";
const FRAME_MS = 50;
const IDLE_MS = 1000;

let stop: (() => void) | undefined;

class Sidebar {
  readonly element = $('<div class="ledbus-sidebar">');
  private readonly context: Context = { folds: new Map(), askedAtMs: 0, mayWrite: false };
  private readonly notice = $('<p class="ledbus-notice" role="status">').appendTo(this.element);
  private readonly areas = new KeyedList<Row>(
    $("<div>").appendTo(this.element),
    (row) => new LightRow(row, this.context),
  );
  private readonly groups = new KeyedList<Group>(
    $("<div>").appendTo(this.element),
    () => new InterfaceGroup(this.context),
  );
  private rows: readonly Row[] = [];

  /** Resolves with the time until the next refresh. */
  async refresh(): Promise<number> {
    const unfolded = this.rows.filter((row) => isUnfolded(row, this.context));
    const query = new URLSearchParams(unfolded.map(({ id }) => ["unfolded", id]));
    const askedAtMs = performance.now();
    try {
      const { areas, groups } = outlineOf(await request<Lights>("GET", `lights?${query}`));
      Object.assign(this.context, { askedAtMs, mayWrite: RED.user.hasPermission("ledbus.write") });
      this.rows = [...areas, ...groups.flatMap(({ strips }) => strips)];
      this.areas.show(areas);
      this.groups.show(groups);
      this.element.removeClass("ledbus-stale");
      setText(this.notice, this.rows.length > 0 ? "" : t("sidebar.empty"));
      return this.rows.some(({ light }) => light) ? FRAME_MS : IDLE_MS;
    } catch (error) {
      if (!(error instanceof RequestFailed)) throw error;
      this.element.addClass("ledbus-stale");
      setText(this.notice, t(error.forbidden ? "sidebar.forbidden" : "sidebar.unreachable"));
      // Each refusal is a line in the audit log, so the next try waits until the tab is opened again.
      return error.forbidden ? Infinity : IDLE_MS;
    }
  }
}

/** A new user does not know of the sidebar, so it opens once: at the first deploy that has a strip. */
function introduce(): void {
  if (RED.settings.get(INTRODUCED) || configNodesOf("strip").length === 0) return;
  RED.settings.set(INTRODUCED, true);
  RED.sidebar.show(TAB);
}

export function addSidebar(): void {
  const sidebar = new Sidebar();
  RED.sidebar.addTab({
    id: TAB,
    name: t("sidebar.name"),
    label: t("sidebar.label"),
    iconClass: "fa fa-lightbulb-o",
    content: sidebar.element[0],
    enableOnEdit: true,
    action: ACTION,
  });
  RED.actions.add(ACTION, () => RED.sidebar.show(TAB));
  RED.events.on("deploy", introduce);
  stop = pollWhileVisible(sidebar.element[0], () => sidebar.refresh());
}

export function removeSidebar(): void {
  stop?.();
  RED.events.off("deploy", introduce);
  RED.actions.remove(ACTION);
  RED.sidebar.removeTab(TAB);
}
