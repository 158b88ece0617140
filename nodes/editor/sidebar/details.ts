import type { LightView, Run, ZoneView } from "../../admin/answers";
import { setText, t } from "../form/text";
import { add } from "./elements";
import { KeyedList, type View } from "./keyed-list";
import type { Picture } from "./picture";

const MOST_RANGES = 12;

function formatCurrent(milliamps: number): string {
  if (milliamps >= 1000) return t("sidebar.amps", { value: (milliamps / 1000).toFixed(2) });
  return t("sidebar.milliamps", { value: milliamps.toFixed(milliamps < 10 ? 1 : 0) });
}

/** What an unfolded row adds: its length, its current and its zones. */
export class Details {
  readonly element = $('<div class="ledbus-details">');
  private readonly facts = add(this.element, "line", "div").addClass("ledbus-facts");
  private readonly count = add(this.facts, "count");
  private readonly current = add(this.facts, "current").attr("title", t("sidebar.currentTitle"));
  private readonly zones = new KeyedList(add(this.element, "chips", "div"), () => this.zoneChip());
  /** The zone that is pointed at, and the one that was clicked. */
  private pointed?: string;
  private pinned?: string;

  constructor(private readonly picture: Picture) {}

  /** The pixels of the zone that the user has picked out. */
  highlighted({ details }: LightView): readonly Run[] | undefined {
    return details?.zones.find(({ name }) => name === (this.pointed ?? this.pinned))?.runs;
  }

  show({ count, details }: LightView): void {
    this.element.prop("hidden", !details);
    if (!details) return;
    const { samples } = this.picture;
    setText(this.count, t(samples < count ? "sidebar.sampled" : "sidebar.pixels", { count, samples }));
    setText(this.current, formatCurrent(details.milliamps));
    this.zones.show(details.zones.map((zone) => ({ ...zone, id: zone.name })));
  }

  private zoneChip(): View<ZoneView & { id: string }> {
    const element = $('<button type="button" class="ledbus-chip ledbus-zone-chip">');
    const dot = add(element, "dot");
    const label = add(element, "chip-text");
    element
      .on("mouseenter", () => void (this.pointed = label.text()))
      .on("mouseleave", () => void (this.pointed = undefined))
      .on("click", () => void (this.pinned = this.pinned === label.text() ? undefined : label.text()));
    return {
      element,
      show: ({ name, runs }) => {
        const ranges = runs
          .slice(0, MOST_RANGES)
          .map(([first, last]) => (first === last ? first : `${first}-${last}`));
        const title = ranges.join(", ") + (runs.length > ranges.length ? ", …" : "");
        setText(label, name);
        dot.css("background", this.picture.colourOf(runs));
        element.attr({ title, "aria-pressed": String(this.pinned === name) });
      },
    };
  }
}
