import { setText, t } from "../form/text";
import { add, addTexts } from "./elements";
import { KeyedList, type View } from "./keyed-list";
import { type Context, LightRow } from "./light-row";
import type { Group, Row } from "./outline";

/** Traffic comes in bursts, so the load is taken over this long. */
const LOAD_WINDOW_MS = 1000;

interface Sample {
  readonly nowMs: number;
  readonly busyMs: number;
}

/** An interface in the sidebar, with its strips. */
export class InterfaceGroup implements View<Group> {
  readonly element = $('<section class="ledbus-interface">');
  private readonly header = $("<header>").appendTo(this.element);
  private readonly title = add(this.header, "line", "div");
  private readonly lamp = add(this.title, "dot");
  private readonly name = add(this.title, "name");
  private readonly state = add(this.title, "facts");
  private readonly source = add(this.title, "badge");
  private readonly showErrors = addTexts(this.header, "fault");
  private readonly strips: KeyedList<Row>;
  private samples: Sample[] = [];

  constructor(context: Context) {
    this.strips = new KeyedList($("<div>").appendTo(this.element), (row) => new LightRow(row, context));
  }

  show({ name, link, error, nowMs, strips }: Group): void {
    const source = link?.simulated ? "simulated" : "lastSent";
    this.lamp.attr("data-state", link?.state ?? "offline");
    this.source.attr({ "data-source": source, title: t(`sidebar.${source}Title`) });
    setText(this.name.attr("title", name), name);
    setText(this.source, link ? t(`sidebar.${source}`) : "");
    setText(this.state, link ? this.describe(link, nowMs) : "");
    this.showErrors(error ? [error] : []);
    this.strips.show(strips);
  }

  private describe({ state, queued, busyMs }: NonNullable<Group["link"]>, nowMs: number): string {
    if (state !== "online") return t(`sidebar.state.${state}`);
    const load = t("sidebar.load", { percent: Math.round(100 * this.loadOf({ nowMs, busyMs })) });
    return queued > 0 ? `${t("sidebar.queue", { count: queued })}, ${load}` : load;
  }

  /** From 0 to 1. `busyMs` starts again with each connection. */
  private loadOf({ nowMs, busyMs }: Sample): number {
    const isRecent = (sample: Sample) =>
      sample.busyMs <= busyMs && sample.nowMs < nowMs && nowMs - sample.nowMs <= LOAD_WINDOW_MS;
    this.samples = [...this.samples.filter(isRecent), { nowMs, busyMs }];
    const [first] = this.samples;
    return Math.min(1, (busyMs - first.busyMs) / (nowMs - first.nowMs) || 0);
  }
}
