/** One line of the area dialog's list: a strip or an area, and which of its pixels. */
import { isList } from "../../../lib/core/values";
import { configNodesOf } from "../form/config";
import { suggestions } from "../form/buttons";
import { stateOnStrip, zonesOf } from "../form/config";
import type { State, Values } from "../form/field";
import { asText, isVariable, setText, t } from "../form/text";
import { layoutOf, namesWithin } from "./layout";
import { type Kind, KINDS, labelOf, type Member, membersOf, nodeOf, toMember } from "./members";

const MALFORMED = "malformed";
const valueOf = (kind: Kind, id: string) => `${kind}:${id}`;

/** The ids of an area and of every area that it lies within. */
function holdersOf(area: Values): Set<unknown> {
  const areas = configNodesOf("area").map((node) => ({ id: node.id, members: membersOf(node) }));
  const found = new Set([area.id]);
  for (const id of found)
    for (const other of areas) if (other.members.some((member) => member.id === id)) found.add(other.id);
  return found;
}

/** The select that each row copies. As in Node-RED's own lists, a config node of another tab is not offered. */
export function memberChoices(area: Values): JQuery {
  const scope = area.z || RED.workspaces.active();
  const holders = holdersOf(area);
  const variables = RED.nodes.subflow(area.z)?.env ?? [];

  const optionsOf = (kind: Kind) => [
    ...configNodesOf(kind)
      .filter(({ id, z }) => id !== area.id && (!z || z === scope))
      .map((node) => ({ id: node.id, label: labelOf(node) }))
      .sort((a, b) => a.label.localeCompare(b.label, undefined, { numeric: true }))
      .map(({ id, label }) =>
        $("<option>", { value: valueOf(kind, id), disabled: holders.has(id) }).text(
          holders.has(id) ? t("member.holder", { label }) : label,
        ),
      ),
    ...variables
      .filter(({ type }) => type === `ledbus-${kind}`)
      .map(({ name }) => $("<option>", { value: valueOf(kind, `\${${name}}`) }).text(`\${${name}}`)),
  ];
  return $("<select>", { "aria-label": t("member.label") }).append(
    new Option(t("member.choose"), ""),
    KINDS.map((kind) =>
      $("<optgroup>", { label: t("member.group", { context: kind }) }).append(optionsOf(kind)),
    ).filter((group) => group.children().length > 0),
  );
}

/** What the select calls a member that it does not offer. */
function describe(member: Member): string {
  const node = nodeOf(member);
  if (node) return labelOf(node);
  return isVariable(member.id) ? member.id : t("member.deleted", { context: member.kind, id: member.id });
}

function namesOn(member: Member | undefined): string[] {
  const node = member && nodeOf(member);
  if (!node) return [];
  const zones = member.kind === "area" ? namesWithin(layoutOf(node)) : zonesOf(stateOnStrip(node, node));
  return [...(zones?.values() ?? [])].map((zone) => zone.name);
}

export interface Verdict {
  readonly text: string;
  readonly level?: "problem" | "warning";
}

export class MemberRow {
  readonly select: JQuery;
  private readonly target = $('<input type="text" autocomplete="off" spellcheck="false">');
  private readonly note = $('<div class="ledbus-note">');
  private readonly follow: (value: unknown, state: State) => void;
  private readonly opened: string;

  /** `entry` is what the flow has, and undefined for a new row. */
  constructor(
    readonly element: JQuery,
    choices: JQuery,
    private readonly entry: unknown,
  ) {
    const member = toMember(entry);
    const value = member ? valueOf(member.kind, member.id) : entry === undefined ? "" : MALFORMED;
    this.select = choices.clone();
    if (![...this.select.find("option")].some((option) => option.value === value))
      this.select.append(new Option(member ? describe(member) : JSON.stringify(entry), value));
    // Not jQuery's val(), which passes over a disabled option, and a circle in the flow has chosen one.
    this.select.prop("value", value);

    const target = member?.target;
    this.target
      .attr({ placeholder: t("member.all"), "aria-label": t("member.target") })
      .val(isList(target) ? target.map(asText).join(",") : asText(target));
    this.opened = this.typed();

    const box = $('<div class="ledbus-box">').append(this.select, this.target);
    const offer = suggestions(
      "member.names",
      () => ["all", ...namesOn(toMember(this.read()))].map((value) => ({ value })),
      () => this.select.prop("value"),
    );
    this.follow = offer(box, (name) => this.target.val(name === "all" ? "" : name).trigger("change"));
    element.addClass("ledbus-member").append(box, this.note);
  }

  /** The entry of `members`, spelt as in the flow unless it was edited. Undefined while nothing is chosen. */
  read(): unknown {
    const value = String(this.select.prop("value"));
    if (value === MALFORMED || this.typed() === this.opened) return this.entry;
    const kind = KINDS.find((each) => value.startsWith(valueOf(each, "")));
    const target = String(this.target.val()).trim();
    return kind && { [kind]: value.slice(valueOf(kind, "").length), ...(target && { target }) };
  }

  show({ text, level }: Verdict, state: State): void {
    this.element.toggleClass("ledbus-invalid", level === "problem");
    this.select.add(this.target).attr("aria-invalid", String(level === "problem"));
    setText(this.note.toggleClass("ledbus-warning", level === "warning"), text);
    this.follow(undefined, state);
  }

  private typed(): string {
    return JSON.stringify([this.select.prop("value"), this.target.val()]);
  }
}
