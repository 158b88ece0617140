import { defineComponent, h, type VNodeChild } from "vue";
import type { ControlState } from "../../../lib";
import { CARD_EFFECTS, CARD_PICTURE, type CardAction, type CardState, KELVINS } from "../protocol";
import { colourOf, HUE_TRACK, hueOf, KELVIN_STEP, kelvinOf, WHITE_TRACK, whiteOf } from "./colours";
import { type Link, useLink } from "./link";
import { frame, Icon, Slider, Switch, Trouble, WIDGET_PROPS } from "./parts";
import { Picture } from "./picture";
import { Scenes } from "./scenes";
import { capital, joined, percentOf, powerText } from "./text";

type CardLink = Link<CardState, CardAction>;

const CONTROLS: Readonly<Record<ControlState["kind"], { icon: string; name: string }>> = {
  occupancy: { icon: "motion-sensor", name: "Occupancy" },
  button: { icon: "gesture-tap-button", name: "Push button" },
  "constant-light": { icon: "theme-light-dark", name: "Constant light" },
};

const valueOf = (event: Event) => (event.target as HTMLInputElement | HTMLSelectElement).value;

const row = (label: string, control: VNodeChild, end?: VNodeChild) => (
  <div class="ledbus-line">
    <span aria-hidden="true">{label}</span>
    {control}
    {end}
  </div>
);

function brightnessRow(link: CardLink, brightness: number) {
  return row(
    "Brightness",
    <Slider
      label="Brightness"
      value={brightness}
      range={{ min: 0, max: 100 }}
      describe={(value) => `${value}%`}
      set={(value) => link.act({ type: "brightness", value }, { brightness: value, on: value > 0 })}
    />,
    <span aria-hidden="true">{brightness}%</span>,
  );
}

function colourRows(link: CardLink, color: string) {
  const kelvin = kelvinOf(color);
  const paint = (value: string) => link.act({ type: "color", value }, { color: value });
  return [
    row(
      "White",
      <Slider
        label="White"
        value={kelvin}
        range={{ ...KELVINS, step: KELVIN_STEP }}
        describe={(value) => `${value} kelvin`}
        track={WHITE_TRACK}
        set={(value) => link.act({ type: "white", value }, { color: whiteOf(value) })}
      />,
      <span aria-hidden="true">{kelvin ? `${kelvin} K` : "–"}</span>,
    ),
    row(
      "Colour",
      <Slider
        label="Colour"
        value={hueOf(color)}
        range={{ min: 0, max: 359 }}
        describe={(value) => `hue ${value}°`}
        track={HUE_TRACK}
        set={(hue) => paint(colourOf(hue))}
      />,
      <input type="color" aria-label="Any colour" value={color} onInput={(event) => paint(valueOf(event))} />,
    ),
  ];
}

function effectRow(link: CardLink, effect: string) {
  // A flow may have started one that the card does not offer.
  const names = new Set(["none", ...Object.keys(CARD_EFFECTS), effect]);
  const choose = (value: string) => link.act({ type: "effect", value }, { effect: value });
  return row(
    "Effect",
    <select aria-label="Effect" value={effect} onChange={(event) => choose(valueOf(event))}>
      {[...names].map((name) => (
        <option key={name} value={name}>
          {capital(name)}
        </option>
      ))}
    </select>,
    <Icon name="chevron-down" />,
  );
}

function notes({ controls, layers, parts, effect }: CardState) {
  const others = layers.filter((name) => !parts.effects || name !== effect);
  const lines = [
    ...(parts.controls ? controls : []).map(({ kind, text }) => {
      // A later ledbus may have more kinds.
      const { icon, name } = CONTROLS[kind] ?? { icon: "tune", name: capital(kind) };
      return [icon, `${name}: ${text}`];
    }),
    ...(others.length > 0 ? [["layers-outline", `Running here: ${others.join(", ")}`]] : []),
  ];
  return (
    lines.length > 0 && (
      <ul class="ledbus-notes">
        {lines.map(([icon, text]) => (
          <li>
            <Icon name={icon} />
            {text}
          </li>
        ))}
      </ul>
    )
  );
}

function card(link: CardLink, state: CardState, title: string) {
  const { parts, trouble, faultCount, scenes } = state;
  const on = link.shown("on", state.on);
  const color = link.shown("color", state.color);
  const brightness = link.shown("brightness", percentOf(state.brightness));
  const setSwitch = (value: boolean) => link.act({ type: "switch", value }, { on: value });
  return (
    <section aria-label={title} style={{ "--light": color }}>
      <header>
        <span class={["ledbus-bulb", { "ledbus-lit": on }]}>
          <Icon name={on ? "lightbulb-on" : "lightbulb-outline"} />
        </span>
        <div>
          <h3>{title}</h3>
          <p>{joined(on ? "On" : "Off", on && state.mixed && "mixed", powerText(state.power))}</p>
        </div>
        <Switch label={title} on={on} set={setSwitch} />
      </header>
      {parts.picture && (
        <Picture
          read={() => link.pictures.value[CARD_PICTURE]}
          label={state.simulated ? "The simulated LEDs" : "The light as last sent"}
        />
      )}
      {brightnessRow(link, brightness)}
      {parts.color && colourRows(link, color)}
      {parts.effects && effectRow(link, link.shown("effect", state.effect))}
      {parts.scenes && (scenes.length > 0 || parts.editScenes) && (
        <Scenes names={scenes} editable={parts.editScenes} act={(action) => link.act(action)} />
      )}
      {notes(state)}
      {trouble && <Trouble text={joined(trouble, faultCount > 1 && `${faultCount - 1} more`)} />}
    </section>
  );
}

export const LightCard = defineComponent({
  props: WIDGET_PROPS,
  setup(widget) {
    const link = useLink<CardState, CardAction>(widget.id);
    return () => frame(link, "ledbus-card", (state) => card(link, state, widget.props.label || state.name));
  },
});
