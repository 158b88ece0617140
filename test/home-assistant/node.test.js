const assert = require("node:assert/strict");
const FLOW = require("../fixtures/contract/home-assistant/flow.json");
const { deploy, deployFlow, undeploy } = require("../support/flow");
const { until } = require("../support/wait");

const HOME = { type: "home-assistant", baseTopic: "ledbus/a" };

describe("the Home Assistant node", () => {
  afterEach(undeploy);

  // Other ids would replace every entity in every user's Home Assistant. Never edit the fixture.
  it("keeps its pinned topics and ids", async () => {
    const flow = await deployFlow(FLOW);
    await flow.send("scene", { action: "save", payload: "Night" });
    const beat = await until(() =>
      flow.received.findLast(({ topic }) => topic === "ledbus/floor1/heartbeat"),
    );
    flow.node("home").receive({ ...beat });
    const { discovery, commands } = require("../fixtures/contract/home-assistant/topics.json");
    const ids = () =>
      Object.fromEntries(
        flow.received
          .filter(({ topic }) => /^ha\/.*config$/.test(topic))
          .map(({ topic, payload }) => [topic, JSON.parse(payload).unique_id]),
      );
    await until(() => Object.keys(ids()).length >= 9);
    assert.deepEqual(ids(), discovery);

    // An mqtt in node with a fixed topic may parse the payload, or give bytes.
    const shown = () => Buffer.from(flow.strip("lamps").picture()).toString("hex");
    flow
      .node("home")
      .receive({ topic: commands.lamps, payload: { state: "ON", color: { r: 0, g: 0, b: 255 } } });
    flow.node("home").receive({ topic: commands.room, payload: Buffer.from('{"state":"OFF"}') });
    await until(() => shown() === "0000000000ff");
  });

  it("leaves out a strip that an area holds, even a broken one, which is then the area's problem", async () => {
    const flow = await deployFlow(
      FLOW.map((node) => ({ ...node, lights: "areas", ...(node.id === "lamps" && { count: "many" }) })),
    );
    const beat = await until(() =>
      flow.received.findLast(({ topic }) => topic === "ledbus/floor1/heartbeat"),
    );
    flow.node("home").receive({ ...beat });
    const told = (ending) =>
      flow.received.filter(({ topic }) => String(topic).endsWith(ending)).map(({ payload }) => payload);
    await until(() => told("_light/config").length > 0);
    assert.deepEqual(
      told("_light/config").map((text) => JSON.parse(text).device.name),
      ["Room"],
    );
    assert.deepEqual([told("/availability"), told("/problem")], [["offline"], ["ON"]]);
    assert.match(told("/faults")[0], /Lamps.*count/);
  });

  describe("makes a light unavailable, and withdraws nothing,", () => {
    const SPARE = [
      { id: "spare", type: "tab" },
      { id: "porch", z: "spare", type: "ledbus-strip", interface: "link", address: 8 },
    ];
    const disable = (id, changes) => (node) => (node.id === id ? { ...node, ...changes } : node);

    for (const [when, edit] of Object.entries({
      "when its strip is disabled": disable("porch", { d: true }),
      "when its tab is disabled": disable("spare", { disabled: true }),
      "when the node itself is disabled": disable("home", { d: true }),
      "when the node itself is deleted": (node) => (node.id === "home" ? [] : node),
    })) {
      it(when, async () => {
        const flow = await deploy({
          link: { protocol: "pwm" },
          strips: {},
          nodes: { home: HOME },
          extra: SPARE,
        });
        const told = (ending) => flow.received.filter(({ topic }) => String(topic).endsWith(ending));
        const becomes = (availability) =>
          until(() => {
            for (const beat of told("/heartbeat")) flow.node("home")?.receive({ ...beat });
            return told("/availability").at(-1)?.payload === availability;
          }, availability);
        await becomes("online");
        await flow.redeploy(edit, "nodes");
        await becomes("offline");
        assert.deepEqual(
          flow.received.filter(({ payload }) => payload === ""),
          [],
        );
      });
    }
  });

  const start = (nodes, settings) => deploy({ link: { protocol: "pwm" }, nodes, settings });

  for (const [properties, settings, message] of [
    [{ baseTopic: "a/#" }, {}, /baseTopic must be a topic/],
    [{ lights: "some" }, {}, /lights must be/],
    [{ fade: "soon" }, {}, /fade/],
    [{ statusTopic: "homeassistant/status" }, {}, /statusTopic.*Home Assistant's own/],
    [{ statusTopic: "ha/status", discoveryPrefix: "ha" }, {}, /statusTopic.*Home Assistant's own/],
    [{ baseTopic: "" }, { readOnly: true }, /give a base topic/],
  ]) {
    it(`refuses ${JSON.stringify({ ...properties, ...settings })}`, async () => {
      const flow = await start({ home: { ...HOME, ...properties } }, settings);
      const { error, ledbus } = await flow.send("home", { topic: "any" });
      assert.match(error.message, message);
      assert.deepEqual([ledbus.code, flow.status("home").fill], ["INVALID_CONFIG", "red"]);
    });
  }

  it("refuses a second node with the same base topic, and a message with no topic", async () => {
    const flow = await start({ first: HOME, second: HOME });
    assert.match((await flow.send("second", { topic: "any" })).error.message, /another Home Assistant node/);
    assert.equal((await flow.send("first", {})).ledbus.code, "INVALID_INPUT");
    await until(() => flow.status("first")?.text === "waiting for the broker");
  });
});
