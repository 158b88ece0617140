import { setText } from "../form/text";
import { KeyedList } from "./keyed-list";

/** Appends an element of the class `ledbus-NAME`. */
export function add(parent: JQuery, name: string, tag = "span"): JQuery {
  const element = $(`<${tag}>`).addClass(`ledbus-${name}`).appendTo(parent);
  return tag === "button" ? element.attr("type", "button") : element;
}

/** Appends a list of `ledbus-NAME` texts, and returns what fills it. One that is cut short is whole in its tooltip. */
export function addTexts(parent: JQuery, name: string): (texts: readonly string[]) => void {
  const list = new KeyedList(add(parent, `${name}s`, "div"), () => {
    const element = $("<div>").addClass(`ledbus-${name}`);
    return { element, show: ({ id }: { id: string }) => setText(element.attr("title", id), id) };
  });
  return (texts) => list.show([...new Set(texts)].map((id) => ({ id })));
}
