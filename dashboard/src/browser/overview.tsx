import { defineComponent, h } from "vue";
import type { OverviewAction, OverviewState, Row } from "../protocol";
import { stripHealth } from "./health";
import { type Link, useLink } from "./link";
import { frame, Icon, Switch, Trouble, WIDGET_PROPS } from "./parts";
import { Picture } from "./picture";
import { counted, joined, percentOf, powerText } from "./text";

type OverviewLink = Link<OverviewState, OverviewAction>;

function lightRow(link: OverviewLink, row: Row) {
  const { id, name, trouble } = row;
  if (!("on" in row)) {
    return (
      <li key={id} aria-label={name}>
        <b>{name}</b>
        {trouble && <Trouble text={trouble} />}
      </li>
    );
  }
  const on = link.shown(id, row.on);
  const set = (value: boolean) => link.act({ type: "switch", light: id, value }, { [id]: value });
  const level = row.on ? `${percentOf(row.brightness)}%` : "Off";
  const occupancy = row.controls.find(({ kind }) => kind === "occupancy");
  return (
    <li key={id} aria-label={name}>
      <div>
        <b>{name}</b>
        <p>{joined(level, powerText(row.power), ...row.layers, occupancy?.text)}</p>
      </div>
      <Picture read={() => link.pictures.value[id]} label={`The LEDs of ${name}`} />
      <Switch label={name} on={on} set={set} />
      {trouble && <Trouble text={joined(trouble, row.faultCount > 1 && `${row.faultCount - 1} more`)} />}
    </li>
  );
}

function verdict({ rows, strips }: OverviewState) {
  const count = strips.reduce((sum, { faultCount }) => sum + faultCount, 0);
  const isWell = count === 0 && !rows.some(({ trouble }) => trouble);
  const troubleText = count > 0 ? counted(count, "fault") : "Needs attention";
  return (
    <span role="status" class={["ledbus-verdict", { "ledbus-well": isWell }]}>
      <Icon name={isWell ? "check-circle" : "alert-circle"} />
      {isWell ? "No faults" : troubleText}
    </span>
  );
}

function overview(link: OverviewLink, state: OverviewState, title: string) {
  const { rows, strips, power, checking } = state;
  const lit = rows.filter((row) => "on" in row && row.on).length;
  const allOff = () => link.act({ type: "off" }, Object.fromEntries(rows.map(({ id }) => [id, false])));
  return (
    <section aria-label={title}>
      <header>
        <div>
          <h3>{title}</h3>
          <p>{joined(`${lit} of ${rows.length} on`, `about ${powerText(power)}`)}</p>
        </div>
        {verdict(state)}
        <button type="button" class="ledbus-button ledbus-primary" onClick={allOff}>
          <Icon name="power" />
          All off
        </button>
      </header>
      <div class="ledbus-columns">
        <ul class="ledbus-lights" aria-label="Lights">
          {rows.map((row) => lightRow(link, row))}
          {rows.length === 0 && <li>No strip or area is deployed yet.</li>}
        </ul>
        <div class="ledbus-health">
          <ul aria-label="Health">{strips.map(stripHealth)}</ul>
          <button
            type="button"
            class="ledbus-button ledbus-quiet"
            onClick={() => link.act({ type: "check" })}
          >
            <Icon name="heart-pulse" />
            {checking ? "Checking…" : "Check the LEDs"}
          </button>
        </div>
      </div>
    </section>
  );
}

export const Overview = defineComponent({
  props: WIDGET_PROPS,
  setup(widget) {
    const link = useLink<OverviewState, OverviewAction>(widget.id);
    return () =>
      frame(link, "ledbus-overview", (state) => overview(link, state, widget.props.label || state.name));
  },
});
