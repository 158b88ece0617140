// The flows under test. The probe hands messages straight to their first node.
const TAB = { id: "tab", type: "tab", label: "Benchmark" };

const node = (id, type, properties) => ({ id, type, z: TAB.id, x: 100, y: 100, wires: [[]], ...properties });
const functionNode = (id, func, wires = []) => node(id, "function", { func, outputs: 1, wires: [wires] });

/**
 * An interface, a strip and the nodes `set-rgb-0`, `dim-0` and `effect-0` for the first of `buses`, and so on.
 * Each is `{ protocol, path, count }`, with any more properties in `link` and `strip`.
 */
function ledbusFlow(buses, extra = []) {
  const parts = buses.flatMap(({ protocol, path, count, link, strip }, i) => [
    { id: `link-${i}`, type: "ledbus-interface", protocol, connection: "serial", path, ...link },
    { id: `strip-${i}`, type: "ledbus-strip", interface: `link-${i}`, count, ...strip },
    ...["set-rgb", "dim", "effect"].map((name) =>
      node(`${name}-${i}`, `ledbus-${name}`, { strip: `strip-${i}` }),
    ),
  ]);
  return [TAB, ...parts, ...extra];
}

/** An area, and the nodes `set-rgb-ID` and `effect-ID` for it. The effect node keeps its layer, as a new one does. */
function areaNodes(id, members) {
  return [
    { id, type: "ledbus-area", members },
    node(`set-rgb-${id}`, "ledbus-set-rgb", { area: id }),
    node(`effect-${id}`, "ledbus-effect", { area: id, keep: true }),
  ];
}

/** Rooms `room-0`, `room-1` and so on over the chains of `bridges`, and the area `floor` that holds the rooms. */
function floorFlow(bridges, stripsPerRoom) {
  const links = bridges.map(([{ bus }], i) => ({
    id: `link-${i}`,
    type: "ledbus-interface",
    protocol: bus.protocol,
    connection: "serial",
    path: bus.path,
  }));
  const strips = bridges.flatMap((chains, i) =>
    chains.map(({ bus: { count } }, channel) => ({
      id: `strip-${i}-${channel}`,
      type: "ledbus-strip",
      interface: links[i].id,
      channel,
      count,
    })),
  );
  const rooms = Array.from({ length: strips.length / stripsPerRoom }, (_, i) => `room-${i}`);
  const membersOf = (i) =>
    strips.slice(i * stripsPerRoom, (i + 1) * stripsPerRoom).map(({ id }) => ({ strip: id }));
  return [
    TAB,
    ...links,
    ...strips,
    ...rooms.flatMap((room, i) => areaNodes(room, membersOf(i))),
    ...areaNodes(
      "floor",
      rooms.map((area) => ({ area })),
    ),
  ];
}

/** The function node `encode`, wired to a serial out node. */
function stockFlow({ path, baud, func }, extra = []) {
  // Replies are gathered in large blocks, which is the cheapest way that the stock node has of ignoring them.
  const replies = { bin: "bin", out: "count", newline: "32768" };
  return [
    TAB,
    { id: "port", type: "serial-port", serialport: path, serialbaud: baud, ...replies },
    functionNode("encode", func, ["out"]),
    node("out", "serial out", { serial: "port", wires: [] }),
    ...extra,
  ];
}

const bareFlow = () => [TAB];

/** Function-node code for PWM lamps. `colours` is an expression for three bytes a lamp. It makes one write. */
const stockPwmCode = (colours) => `
  const colours = ${colours};
  const packets = Buffer.alloc(2 * colours.length);
  for (let lamp = 0; 3 * lamp < colours.length; lamp++) {
    const [red, green, blue] = colours.slice(3 * lamp, 3 * lamp + 3);
    packets.set([0x81, lamp, red, green, blue, -(0x81 + lamp + red + green + blue)], 6 * lamp);
  }
  return { payload: packets };`;

/** Function-node code for the bridge: a frame becomes one message a pixel, and `msg.request` is sent as it is. */
const STOCK_ISELED_CODE = `
  const encodeFrame = context.get("encodeFrame");
  let seq = context.get("seq") ?? 0;
  const request = (...body) => ({ payload: encodeFrame([++seq & 0xff, (seq >> 8) & 0xff, ...body]) });
  const messages = msg.request ? [request(...msg.request)] : [];
  const rgb = msg.payload ?? [];
  for (let at = 0, address = 1; at < rgb.length; at += 3, address++) {
    messages.push(request(0x10, 0, rgb[at], 0, rgb[at + 1], 0, rgb[at + 2], 0, address & 0xff, address >> 8));
  }
  context.set("seq", seq);
  return [messages];`;

module.exports = {
  areaNodes,
  bareFlow,
  floorFlow,
  functionNode,
  ledbusFlow,
  node,
  STOCK_ISELED_CODE,
  stockFlow,
  stockPwmCode,
};
