/** A strip or an area in the sidebar. Whatever comes from a flow is set as text. */
import type { LayerView, LightView } from "../../admin/answers";
import { setText, t } from "../form/text";
import { Details } from "./details";
import { add, addTexts } from "./elements";
import { KeyedList, type View } from "./keyed-list";
import { Knobs } from "./knobs";
import type { Row } from "./outline";
import { Picture } from "./picture";
import { Sender } from "./sender";

/** What the rows share with the sidebar. */
export interface Context {
  /** The rows that the user has folded or unfolded, by id. */
  readonly folds: Map<string, boolean>;
  /** When the answer that is being shown was asked for. */
  askedAtMs: number;
  mayWrite: boolean;
}

export function isUnfolded({ id, startsUnfolded }: Row, { folds }: Context): boolean {
  return folds.get(id) ?? startsUnfolded;
}

export class LightRow implements View<Row> {
  readonly element = $('<section class="ledbus-light">');
  private readonly head = add(this.element, "line", "div").addClass("ledbus-head");
  private readonly fold = add(this.head, "fold", "button").append(
    '<i class="fa fa-angle-right" aria-hidden="true">',
  );
  private readonly name = add(this.fold, "name");
  private readonly level = add(this.head, "level").addClass("ledbus-facts");
  private readonly knobs = new Knobs((change) => this.sender.send(change));
  private readonly picture = new Picture();
  private readonly body = add(this.element, "body", "div").append(this.picture.element);
  private readonly showStates = addTexts(this.body, "state");
  private readonly layers = new KeyedList(add(this.body, "layers", "div"), () => this.layerChip());
  private readonly details = new Details(this.picture);
  private readonly showProblems = addTexts(this.element.append(this.details.element), "fault");
  private readonly sender: Sender;

  constructor(
    { id, kind }: Row,
    private readonly context: Context,
  ) {
    this.sender = new Sender(id);
    this.element.addClass(`ledbus-${kind}`).attr(`data-${kind}`, id);
    this.head.append(this.knobs.element);
    this.fold.on("click", () => void context.folds.set(id, this.fold.attr("aria-expanded") !== "true"));
  }

  show(row: Row): void {
    const { name, light, problems } = row;
    const unfolded = light?.details !== undefined;
    const { failure } = this.sender;
    this.element
      .css("--ledbus-depth", String(row.depth))
      .toggleClass("ledbus-broken", !light)
      .toggleClass("ledbus-unfolded", unfolded)
      .toggleClass("ledbus-brief", row.brief && !unfolded);
    this.fold.attr({ title: name, "aria-expanded": String(unfolded) }).prop("disabled", !light);
    setText(this.name, name);
    this.showProblems(failure ? [failure, ...problems] : problems);
    this.layers.show(row.layers.map((layer) => ({ id: String(layer.id), layer })));
    if (light) this.showLight(name, light);
  }

  private showLight(name: string, light: LightView): void {
    const { level, limited, controls } = light;
    const { askedAtMs, mayWrite } = this.context;
    setText(this.level, level > 0 ? `${Math.ceil(level)}%` : t("sidebar.off"));
    this.knobs.element.prop("hidden", !mayWrite);
    if (this.sender.isKnownAt(askedAtMs)) this.knobs.show(name, light);
    this.showStates(limited ? [...controls, t("sidebar.limited")] : controls);
    this.picture.show(name, light, this.details.highlighted(light));
    this.details.show(light);
  }

  private layerChip(): View<{ id: string; layer: LayerView }> {
    const element = $('<span class="ledbus-chip ledbus-layer">');
    const label = add(element, "chip-text");
    const stop = add(element, "stop", "button").append('<i class="fa fa-stop" aria-hidden="true">');
    let shown: LayerView;
    stop.on("click", () => {
      this.sender.send({ stop: shown.id });
      // The button is about to go, and the keyboard must not lose its place.
      this.fold.trigger("focus");
    });
    return {
      element,
      show: ({ layer }) => {
        const { effect, priority } = (shown = layer);
        const title = t("sidebar.stop", { effect });
        setText(label, effect);
        label.attr("title", priority === undefined ? null : t("sidebar.priority", { priority }));
        stop
          .attr({ title, "aria-label": title })
          .prop("hidden", priority === undefined || !this.context.mayWrite);
      },
    };
  }
}
