/** A card's scenes, and the form that saves and deletes them. */
import { defineComponent, h, nextTick, ref } from "vue";
import type { CardAction } from "../protocol";
import { Icon } from "./parts";

interface ScenesProps {
  names: readonly string[];
  editable: boolean;
  act: (action: CardAction) => void;
}

export const Scenes = defineComponent(
  (props: ScenesProps) => {
    const editing = ref(false);
    const name = ref("");
    const [opener, input] = [ref<HTMLElement>(), ref<HTMLElement>()];

    function edit(open: boolean): void {
      editing.value = open;
      name.value = "";
      void nextTick(() => (open ? input : opener).value?.focus());
    }
    function finish(type: "save" | "delete"): void {
      props.act({ type, value: name.value.trim() });
      edit(false);
    }
    /** While the form is open, a scene's button names it, and leaves the light that is about to be saved alone. */
    function choose(scene: string): void {
      if (editing.value) name.value = scene;
      else props.act({ type: "recall", value: scene });
    }

    const form = () => {
      const typed = name.value.trim().toLowerCase();
      const exists = props.names.some((scene) => scene.toLowerCase() === typed);
      const onSubmit = (event: Event) => {
        event.preventDefault();
        finish("save");
      };
      return (
        <form onSubmit={onSubmit} onKeydown={({ key }) => key === "Escape" && edit(false)}>
          <input
            ref={input}
            type="text"
            aria-label="Scene name"
            placeholder="Scene name"
            value={name.value}
            onInput={({ target }) => (name.value = (target as HTMLInputElement).value)}
          />
          <button type="submit" class="ledbus-button ledbus-primary" disabled={!typed}>
            {exists ? "Replace" : "Save"}
          </button>
          {exists && (
            <button type="button" class="ledbus-button" onClick={() => finish("delete")}>
              Delete
            </button>
          )}
        </form>
      );
    };

    return () => (
      <div class="ledbus-scenes" role="group" aria-label="Scenes">
        {props.names.map((scene) => (
          <button key={scene} type="button" class="ledbus-button" onClick={() => choose(scene)}>
            {scene}
          </button>
        ))}
        {props.editable && (
          <button
            ref={opener}
            type="button"
            class="ledbus-button ledbus-quiet"
            aria-label="Save a scene"
            title="Save or delete a scene"
            aria-expanded={editing.value}
            onClick={() => edit(!editing.value)}
          >
            <Icon name={editing.value ? "close" : "plus"} />
            {props.names.length === 0 && "Save a scene"}
          </button>
        )}
        {props.editable && editing.value && form()}
      </div>
    );
  },
  { props: ["names", "editable", "act"] },
);
