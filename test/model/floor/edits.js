// Random edits of the flow. Each changes the plan, and returns what it did.
const { AREAS, INTERFACES, STRIPS, SURFACES } = require("./plan");

const MOST_MEMBERS = 5;
const EFFECT_NODES = ["alarm", "notice", "show"];

const anyArea = (plan, dice) => dice.pick(Object.keys(AREAS).filter((area) => plan.has(area)));

function touch(plan, dice) {
  const effectNode = `${dice.pick(SURFACES)}.${dice.pick(EFFECT_NODES)}`;
  const id = dice.pick([dice.pick(Object.keys(INTERFACES)), dice.pick(SURFACES), effectNode]);
  plan.touch(id);
  return `touch ${id}`;
}

function reorder(plan, dice) {
  const area = anyArea(plan, dice);
  const members = plan.members[area];
  members.push(...members.splice(dice.below(members.length), 1));
  return `reorder ${area}: ${JSON.stringify(members)}`;
}

function addMember(plan, dice) {
  const area = anyArea(plan, dice);
  const members = plan.members[area];
  if (members.length >= MOST_MEMBERS) return removeMember(plan, dice);
  const id = dice.pick(SURFACES.slice(0, SURFACES.indexOf(area)).filter((each) => plan.has(each)));
  const target = dice.pick([undefined, dice.range(plan.countOf(id)), ...plan.namesIn(id)]);
  members.splice(dice.below(members.length + 1), 0, id in STRIPS ? { strip: id, target } : { area: id });
  return `add to ${area}: ${JSON.stringify(members)}`;
}

function removeMember(plan, dice) {
  const area = anyArea(plan, dice);
  const members = plan.members[area];
  if (members.length === 1) return addMember(plan, dice);
  members.splice(dice.below(members.length), 1);
  return `take from ${area}: ${JSON.stringify(members)}`;
}

function deleteEffectNode(plan, dice, model) {
  const showing = [...model.stacks.values()].flatMap(([top]) => top ?? []);
  const id = dice.pick(showing)?.node ?? `${dice.pick(SURFACES)}.alarm`;
  plan.delete(id);
  return `delete ${id}`;
}

function deleteSurface(plan, dice) {
  const id = dice.pick(SURFACES.filter((each) => plan.has(each)));
  plan.delete(id);
  return `delete ${id}`;
}

function undelete(plan, dice) {
  const id = dice.pick(plan.deleted);
  plan.undelete(id);
  return `undelete ${id}`;
}

/** A strip or an area is deleted only while Node-RED `isRunning`: nothing else could end the layers in its file. */
function anyEdit({ plan, dice, model }, { isRunning }) {
  if (dice.below(3) < plan.deleted.length) return undelete(plan, dice);
  const edits = [reorder, addMember, removeMember, deleteEffectNode, deleteEffectNode];
  if (isRunning) edits.push(deleteSurface, deleteSurface);
  return dice.pick(edits)(plan, dice, model);
}

module.exports = { anyEdit, touch };
