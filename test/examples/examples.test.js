const assert = require("node:assert/strict");
const manifest = require("../../package.json");
const { startNodeRed } = require("../support/node-red");
const SCENARIOS = require("./scenarios");
const { EXAMPLES, FOLDERS, loadExample, operate, readExample, startBroker } = require("./support");

/** These need more than one run, and have test files of their own. */
const TESTED_APART = ["Test new hardware", "Two floors - first floor", "Two floors - ground floor"];
const DEMO = [require("../../demo/lighting.json"), require("../../demo/dashboard.json")];

describe("the examples' files", () => {
  const flows = EXAMPLES.map(readExample);
  const all = [...flows, ...DEMO].flat();
  const ofType = (type, nodes = all) => nodes.filter((node) => node.type === type);

  it("show every node type", () => {
    const unused = (type) => ofType(type, flows.flat()).length === 0;
    assert.deepEqual(Object.keys(manifest["node-red"].nodes).filter(unused), []);
  });

  it("lie in the five folders", () => {
    assert.deepEqual([...new Set(FOLDERS.values())].sort(), [
      "Effects",
      "First steps",
      "Hardware",
      "Integrations",
      "Rooms and sensors",
    ]);
  });

  it("can all be imported beside each other and the demo", () => {
    const ids = all.map(({ id }) => id);
    assert.deepEqual(ids, [...new Set(ids)]);
  });

  it("explain themselves, need no function node, and drive no hardware", () => {
    for (const flow of [...flows, ...DEMO]) assert.ok(ofType("comment", flow)[0]?.info, flow[0].label);
    assert.deepEqual(ofType("function"), []);
    for (const { id, connection } of ofType("ledbus-interface")) assert.equal(connection, "simulator", id);
  });

  it("refer to nothing outside themselves", () => {
    for (const flow of [...flows, DEMO[0], DEMO.flat()]) {
      const ids = new Set(flow.map(({ id }) => id));
      const used = flow
        .flatMap((node) => [
          node.wires,
          node.links,
          node.strip,
          node.area,
          node.interface,
          node.members?.map(({ strip, area }) => strip ?? area),
        ])
        .flat(2);
      const missing = used.filter((id) => id && !ids.has(id));
      assert.deepEqual(missing, []);
    }
  });
});

describe("the examples in Node-RED", function () {
  this.timeout(90_000);
  let server, broker;
  before(async () => {
    broker = await startBroker();
    server = await startNodeRed({ flows: [] });
  });
  after(async () => {
    await server?.stop();
    await broker?.stop();
  });

  it("are offered by the editor's import menu", async () => {
    for (const name of EXAMPLES) {
      const response = await fetch(
        `${server.url}/library/examples/flows/${manifest.name}/${FOLDERS.get(name)}/${name}`,
      );
      assert.deepEqual(await response.json(), readExample(name));
    }
  });

  for (const name of EXAMPLES.filter((each) => !TESTED_APART.includes(each))) {
    it(name, async () => {
      assert.ok(SCENARIOS[name], `say in scenarios.js what "${name}" should do`);
      const flow = loadExample(name, broker);
      const logFrom = server.log().length;
      await server.deploy(flow);
      const controls = operate(server, flow, logFrom);
      await SCENARIOS[name](controls, broker);
      // So that an error in stopping is this example's, and not the next one's.
      await server.deploy([]);
      assert.deepEqual(controls.errors(), []);
    });
  }
});
