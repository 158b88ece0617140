/** The area dialog's list of members, with their total. */
import { invalid } from "../../../lib/core/errors";
import { AREA_LIMITS } from "../../../lib/core/ranges";
import { fromJson, isBlank, isList } from "../../../lib/core/values";
import { configNodesOf } from "../form/config";
import type { Field, State } from "../form/field";
import { isVariable, setText, t } from "../form/text";
import { deployedCounts, describeParts, describeTotal } from "./counts";
import { problemWith, warningAbout } from "./findings";
import { layoutOf } from "./layout";
import { memberChoices, MemberRow, type Verdict } from "./member-row";
import { entriesOf } from "./members";
import "./members.css";

function checkMembers(value: unknown, { values }: State): void {
  const list = isBlank(value) ? [] : fromJson(value);
  if (!isList(list)) throw invalid(t("field.members.notList"));
  if (list.length === 0) throw invalid(t("field.members.none"));
  if (list.length > AREA_LIMITS.members)
    throw invalid(t("field.members.many", { count: list.length, most: AREA_LIMITS.members }));
  const count = layoutOf(values).parts.filter(problemWith).length;
  if (count > 0) throw invalid(t("field.members.marked", { count }));
}

function warnOfTooMany({ values }: State): string | undefined {
  const others = configNodesOf("area").filter(({ id, d }) => id !== values.id && !d);
  return others.length >= AREA_LIMITS.areas
    ? t("field.members.areas", { most: AREA_LIMITS.areas })
    : undefined;
}

/** Whether the area is valid does not depend on what is deployed, so deployed lengths give warnings at most. */
function judge({ values }: State, counts: ReadonlyMap<string, number>) {
  const deployed = layoutOf(values, counts);
  const sizes = describeParts(deployed);
  const verdicts = layoutOf(values).parts.map((part, i): Verdict => {
    const problem = problemWith(part);
    if (problem) return { text: problem, level: "problem" };
    const warning = warningAbout(part, values) ?? deployed.parts[i].badTarget;
    return warning ? { text: warning, level: "warning" } : { text: sizes[i] };
  });
  return { verdicts, total: describeTotal(deployed) };
}

/** Alt with an arrow key does what dragging does. The neighbour moves, so that the focus stays where it is. */
function moveByKey(event: JQuery.KeyDownEvent): boolean {
  if (!event.altKey || !["ArrowUp", "ArrowDown"].includes(event.key)) return true;
  const item = $(event.currentTarget as HTMLElement);
  if (event.key === "ArrowUp") item.prev().insertAfter(item);
  else item.next().insertBefore(item);
  item.trigger("change")[0].scrollIntoView({ block: "nearest" });
  return false;
}

export const membersField: Field = {
  name: "members",
  layout: "wide",
  blank: { members: [] },
  required: () => true,
  check: checkMembers,
  warning: warnOfTooMany,
  hint: ({ values }) => (isVariable(values.members) ? t("setBy", { source: values.members }) : undefined),
  mount({ node, box }) {
    const changed = () => void box.trigger("change");
    const choices = memberChoices(node);
    const rowOf = new WeakMap<Element, MemberRow>();
    const list = $("<ol>")
      .appendTo(box)
      .on("keydown", "li", moveByKey)
      .editableList<{ entry?: unknown }>({
        addButton: t("field.members.add"),
        removable: true,
        sortable: true,
        scrollOnAdd: false,
        addItem(element, _, { entry }) {
          const row = new MemberRow(element, choices, entry);
          rowOf.set(element[0], row);
          element.siblings(".red-ui-editableList-item-remove").attr("aria-label", t("member.remove"));
          if (entry === undefined) row.select.trigger("focus").trigger("change");
        },
        removeItem: changed,
        sortItems: changed,
      });
    list.editableList(
      "addItems",
      entriesOf(node).map((entry) => ({ entry })),
    );
    const rows = () =>
      [...list.find("li:not(.red-ui-editableList-item-deleting) .ledbus-member")].flatMap(
        (element) => rowOf.get(element) ?? [],
      );

    const total = $('<span class="ledbus-total" role="status">').appendTo(box);
    let counts = new Map<string, number>();
    // Without an answer, a chain with a blank count is shown as of unknown length.
    deployedCounts().then(
      (found) => ((counts = found), changed()),
      () => undefined,
    );

    return {
      read: () => ({
        members: rows()
          .map((row) => row.read())
          .filter((entry) => entry !== undefined),
      }),
      update(state) {
        const { verdicts, total: text } = judge(state, counts);
        setText(total, verdicts.length > 0 ? t("count.total", { text }) : "");
        for (const row of rows())
          row.show((row.read() !== undefined && verdicts.shift()) || { text: "" }, state);
      },
    };
  },
};
