// A small floor for the tests of areas, written as by hand.
const { drivenFlow } = require("../support/node-red");

const area = (id, name, members, rest) => ({ id, type: "ledbus-area", name, members, ...rest });

/** `spare` is in no area. `north` has a blank count, and its simulated chain has 16 pixels. */
const STRIPS = {
  south: { name: "South wall", count: 120, zones: [{ name: "desk", target: "100-109" }] },
  north: { name: "North wall", channel: 1 },
  lamps: { name: "Lamps", interface: "pwm-link", count: 12 },
  spare: { name: "Spare", interface: "pwm-link", address: 20, count: 2 },
};

const AREAS = [
  area("room", "Meeting room", [
    { strip: "south", target: "0-59" },
    { strip: "lamps", target: [0, 1, 2, 3] },
  ]),
  area("corridor", "Corridor", JSON.stringify([{ strip: "south", target: "119-40" }])),
  area("floor", "Floor", [{ area: "room" }, { area: "corridor" }]),
];

/** `nodes` are as `drivenFlow` takes them, but have no strip unless they name one. */
function floorFlow(nodes = {}, extra = []) {
  return drivenFlow({
    strips: STRIPS,
    nodes: Object.fromEntries(Object.entries(nodes).map(([id, node]) => [id, { strip: undefined, ...node }])),
    extra: [{ id: "pwm-link", type: "ledbus-interface", protocol: "pwm" }, ...AREAS, ...extra],
  });
}

module.exports = { area, floorFlow };
