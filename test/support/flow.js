// Runs ledbus nodes in node-red-node-test-helper.
const { once } = require("node:events");
const fs = require("node:fs");
const path = require("node:path");
const helper = require("node-red-node-test-helper");
const { until } = require("./wait");

const BUILT = path.join(__dirname, "../../dist/nodes");
const NODES = [
  ...fs.readdirSync(BUILT).flatMap((file) => (file.endsWith(".js") ? [require(path.join(BUILT, file))] : [])),
  require("@node-red/nodes/core/common/25-catch"),
];

/** Node-RED takes a node without a position for a config node. */
const ON_TAB = { z: "tab", x: 0, y: 0 };

helper.init(require.resolve("node-red"));

/**
 * Deploys one interface ("link"), its strips and some action nodes, all wired to one sink and one Catch node.
 * `nodes` maps an id to the node's properties; its `type` defaults to the id and its `strip` to the first strip.
 */
function deploy({ link = {}, strips = { strip: {} }, nodes, extra = [], userDir, settings }) {
  const [firstStrip] = Object.keys(strips);
  const action = ([id, { type = id, ...rest }]) => ({
    id,
    ...ON_TAB,
    type: `ledbus-${type}`,
    strip: firstStrip,
    wires: [["sink"]],
    ...rest,
  });
  const flow = [
    { id: "tab", type: "tab" },
    { id: "link", type: "ledbus-interface", ...link },
    ...Object.entries(strips).map(([id, rest]) => ({ id, type: "ledbus-strip", interface: "link", ...rest })),
    ...Object.entries(nodes).map(action),
    { id: "catcher", ...ON_TAB, type: "catch", wires: [["sink"]] },
    { id: "sink", ...ON_TAB, type: "helper" },
    ...extra,
  ];
  return deployFlow(flow, { userDir, settings, firstStrip });
}

/** Deploys a whole flow, in which outputs and errors lead to a helper node "sink". */
async function deployFlow(flow, { userDir, settings, firstStrip, modules = [] } = {}) {
  helper.settings({ userDir, ...settings });
  await helper.load([...NODES, ...modules], flow);

  const received = [];
  const listen = () => helper.getNode("sink").on("input", (msg) => received.push(msg));
  listen();
  let sent = 0;
  return {
    /** Every message that was passed on or caught. */
    received,
    /** Deploys the flow again. `edit` may replace each node with any list of nodes. */
    async redeploy(edit = (node) => node, type = "full") {
      const sink = helper.getNode("sink");
      await setFlows(JSON.parse(JSON.stringify(flow.flatMap(edit))), type);
      if (helper.getNode("sink") !== sink) listen();
    },
    node: (id) => helper.getNode(id),
    /** The lib's Strip behind a config node. */
    strip: (id = firstStrip) => helper.getNode(id).held,
    /** The last status that a node showed. */
    status: (id) =>
      helper
        .getNode(id)
        .status.getCalls()
        .findLast((call) => call.thisValue.id === id)?.args[0],
    /** Resolves with the message as it was passed on, or as it was caught, with `error`. */
    async send(id, msg) {
      const testId = ++sent;
      helper.getNode(id).receive({ ...msg, testId });
      await until(() => received.some((each) => each.testId === testId), `an outcome from ${id}`);
      return received.find((each) => each.testId === testId);
    },
    /** Sends a sensor's message to a control's node, and resolves with the change that this node reports next. */
    async tell(id, msg) {
      const reports = () => received.filter(({ payload }) => payload?.id === id);
      await until(() => reports().length > 0, `the first report of ${id}`);
      const before = reports().length;
      helper.getNode(id).receive({ ...msg });
      await until(() => reports().length > before, `a report from ${id}`);
      return reports()[before];
    },
  };
}

/** The helper's own `setFlows` gives up after 300 ms, which a busy machine can miss. */
async function setFlows(flow, type) {
  await Promise.all([once(helper._events, "flows:started"), helper._redNodes.setFlows(flow, {}, type)]);
}

/** Stops the flow, and waits for its nodes to close. */
async function undeploy() {
  await helper.clearFlows();
  await helper.unload();
}

module.exports = { ON_TAB, deploy, deployFlow, setFlows, undeploy };
