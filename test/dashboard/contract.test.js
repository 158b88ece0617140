// What flows may rely on. A later release may add a fixture, but must pass this one as it is.
const assert = require("node:assert/strict");
const nodes = require("../fixtures/contract/widgets/nodes.json");
const { loadDialogs } = require("../support/dialogs");
const { undeploy } = require("../support/flow");
const { deployWidgets } = require("./support");

describe("the widgets' contract", () => {
  afterEach(undeploy);

  it("has a fixture with every widget and every property, and no other", () => {
    const isOwn = (key) => !["id", "type", "z", "x", "y", "wires"].includes(key);
    assert.deepEqual(
      loadDialogs("dashboard").map(({ type, definition }) => [
        type,
        new Set(Object.keys(definition.defaults)),
      ]),
      nodes.map((node) => [node.type, new Set(Object.keys(node).filter(isOwn))]),
    );
  });

  it("runs that fixture", async () => {
    const running = await deployWidgets(nodes);
    const parts = {
      picture: true,
      color: false,
      scenes: true,
      editScenes: false,
      effects: true,
      controls: false,
    };
    await (await running.open("card")).sees((state) => [state.name, state.parts], ["Hall", parts]);
    await (
      await running.open("overview")
    ).sees(({ name, strips }) => [name, strips[0]?.faultCount], ["Floor", 8]);
  });
});
