/** What is wrong with an area and its members, in words. */
import { parseMembers } from "../../../lib/api/members";
import { messageOf } from "../../../lib/core/errors";
import { AREA_LIMITS } from "../../../lib/core/ranges";
import type { Values } from "../form/field";
import { isVariable, t } from "../form/text";
import type { Part } from "./layout";
import { nodeOf } from "./members";

/** A mistake in the area's own settings. */
export function problemWith({ entry, member, circle, inner, badTarget }: Part): string | undefined {
  if (!member) return t("member.malformed");
  try {
    parseMembers([entry], () => undefined);
  } catch (error) {
    // The reason is shown beside its member, and needs no number.
    return messageOf(error).replace(/^member 1: /, "");
  }
  if (circle) return t("member.circle", { path: circle.join(" → ") });
  if (inner && inner.depth >= AREA_LIMITS.depth)
    return t("member.deep", { depth: inner.depth + 1, most: AREA_LIMITS.depth });
  return badTarget;
}

/** Why a member will get no light, although the others will. */
export function warningAbout({ member }: Part, area: Values): string | undefined {
  if (!member || isVariable(member.id)) return undefined;
  const node = nodeOf(member);
  const say = (key: string) => t(`member.${key}`, { context: member.kind });
  if (!node) return say("missing");
  if (node.d || RED.nodes.workspace(node.z)?.disabled) return say("disabled");
  if (node.z !== area.z && RED.nodes.subflow(node.z)) return say("inSubflow");
  return node.valid === false ? say("invalid") : undefined;
}
