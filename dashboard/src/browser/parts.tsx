/** What both widgets are made of. The controls are the browser's own, so they work by keyboard and with screen readers. */
import { defineComponent, h, type PropType, ref, type VNodeChild } from "vue";
import type { Link } from "./link";
import { capital } from "./text";

/** What Dashboard gives every widget. `props` are its node's properties. */
export const WIDGET_PROPS = {
  id: { type: String, required: true },
  props: { type: Object as PropType<{ readonly label?: string }>, required: true },
  state: Object,
} as const;

/** One of the Material Design icons that Dashboard has loaded. */
export const Icon = ({ name }: { name: string }) => <i class={["mdi", `mdi-${name}`]} aria-hidden="true" />;

export const Trouble = ({ text }: { text: string }) => (
  <p class="ledbus-trouble">
    <Icon name="alert-circle-outline" />
    <span>{capital(text)}</span>
  </p>
);

export const Switch = ({ label, on, set }: { label: string; on: boolean; set: (on: boolean) => void }) => (
  <button
    type="button"
    class="ledbus-switch"
    role="switch"
    aria-label={label}
    aria-checked={on}
    onClick={() => set(!on)}
  />
);

/** The widget's content, or why it has none, and the answer to an action that failed. */
export function frame<State, Action>(
  link: Link<State, Action>,
  className: string,
  content: (state: State) => VNodeChild,
) {
  const [view, notice] = [link.view.value, link.notice.value];
  return (
    <div ref={link.root} class={["ledbus-widget", className]} aria-busy={!view}>
      {view && "failure" in view && <Trouble text={view.failure} />}
      {view && "state" in view && <fieldset disabled={!link.connected.value}>{content(view.state)}</fieldset>}
      <div role="alert">{notice && <Trouble text={notice.text} />}</div>
    </div>
  );
}

interface SliderProps {
  label: string;
  /** Without one, the light is not on this slider's scale, and it shows no handle. */
  value: number | undefined;
  range: { min: number; max: number; step?: number };
  describe: (value: number) => string;
  /** The CSS background of its track. Without one, the track is filled up to the handle. */
  track?: string;
  set: (value: number) => void;
}

export const Slider = defineComponent(
  (props: SliderProps) => {
    /** While a finger is on the handle, nothing else moves it. */
    const held = ref<{ value?: number }>();
    const release = () => (held.value = undefined);
    const onInput = (event: Event) => {
      const value = (event.target as HTMLInputElement).valueAsNumber;
      if (held.value) held.value = { value };
      props.set(value);
    };
    return () => {
      const { label, range, describe, track } = props;
      const value = held.value ? held.value.value : props.value;
      const position = value ?? (range.min + range.max) / 2;
      return (
        <input
          type="range"
          class={["ledbus-slider", { "ledbus-unset": value === undefined }]}
          style={{ "--track": track, "--share": (position - range.min) / (range.max - range.min) }}
          aria-label={label}
          aria-valuetext={value === undefined ? "not set" : describe(value)}
          {...range}
          value={position}
          onInput={onInput}
          onPointerdown={() => (held.value = { value: props.value })}
          onPointerup={release}
          onPointercancel={release}
          onBlur={release}
        />
      );
    };
  },
  { props: ["label", "value", "range", "describe", "track", "set"] },
);
