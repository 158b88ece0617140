const assert = require("node:assert/strict");
const { deploy, ON_TAB, undeploy } = require("../support/flow");
const { until } = require("../support/wait");

const area = (id, members) => ({ id, type: "ledbus-area", name: id.toUpperCase(), members });
const STRIPS = { a: { name: "A", count: 2 }, b: { name: "B", channel: 1, count: 2 } };
const ROOM = area("room", [{ strip: "a", target: "1" }, { strip: "b" }]);

describe("nodes on an area", () => {
  afterEach(undeploy);

  const start = (nodes, extra = [ROOM]) => deploy({ strips: STRIPS, nodes, extra });
  const colours = (flow) =>
    ["a", "b"].map((id) => Buffer.from(flow.strip(id).picture()).toString("hex").match(/.{6}/g).join(" "));

  it("take the area in place of the strip, from the dialog alone", async () => {
    const flow = await start({ paint: { type: "set-rgb", area: "room" }, "set-rgb": { area: "" } });
    await flow.send("paint", { payload: "red", strip: "a" });
    await flow.send("set-rgb", { payload: "blue", target: 0, area: "room" });
    assert.deepEqual(colours(flow), ["0000ff ff0000", "ff0000 ff0000"]);
  });

  it("that drive hardware take no area", async () => {
    const flow = await start({ command: { strip: "", area: "room" } });
    assert.match(
      (await flow.send("command", { payload: { command: "ping" } })).error.message,
      /no strip is chosen/,
    );
  });

  it("report it as one light, and no fault for a deploy", async () => {
    const flow = await start({ monitor: { area: "room", picture: true }, "set-rgb": { area: "room" } });
    await flow.send("set-rgb", { payload: ["red", "lime", "blue"] });
    const { area: name, payload } = await flow.send("monitor", {});
    assert.deepEqual([name, payload.colors], ["ROOM", ["#ff0000", "#00ff00", "#0000ff"]]);
    await flow.redeploy((node) => (node.id === "b" ? { ...node, gamma: 2 } : node), "nodes");
    await flow.send("monitor", {});
    assert.deepEqual(
      flow.received.filter(({ topic, payload }) => topic === "faults" && !payload.ok),
      [],
    );
  });

  it("hold a message that comes while a deploy has taken a member away", async () => {
    const flow = await start({ "set-rgb": { area: "room" } });
    let outcome;
    flow.strip("b").once("close", () => (outcome = flow.send("set-rgb", { payload: "red" })));
    await flow.redeploy((node) => (node.id === "b" ? { ...node, gamma: 2 } : node), "nodes");
    assert.deepEqual([(await outcome).ledbus, colours(flow)[1]], [{ status: "sent" }, "ff0000 ff0000"]);
  });

  it("name a member that is offline in a deferred outcome, and in their status", async () => {
    const flow = await start({ "set-rgb": { area: "room" } }, [
      {
        id: "dead",
        type: "ledbus-interface",
        protocol: "pwm",
        connection: "serial",
        path: "/nonexistent/tty",
      },
      { id: "c", type: "ledbus-strip", name: "C", interface: "dead" },
      area("room", [{ strip: "c" }, { strip: "b" }]),
    ]);
    const { ledbus } = await flow.send("set-rgb", { payload: "red" });
    assert.deepEqual(
      [ledbus.status, ledbus.members.map(({ member }) => member)],
      ["deferred", ['strip "C"']],
    );
    assert.equal(colours(flow)[1], "ff0000 ff0000");
    await until(() => flow.status("set-rgb").text.startsWith('strip "C": Serial port'));
  });

  const chain = (depth) =>
    Array.from({ length: depth }, (_, i) =>
      area(i ? `in${i}` : "room", [i + 1 < depth ? { area: `in${i + 1}` } : { strip: "a" }]),
    );
  for (const [what, areas, message] of [
    ["no members", [area("room", [])], /area "ROOM": it has no members/],
    [
      "a member that is no id",
      [area("room", [{ strip: 7 }])],
      /member 1: strip must be the id of a config node, not 7/,
    ],
    ["broken JSON", [area("room", "[{")], /not valid JSON/],
    [
      "a circle",
      [area("room", [{ strip: "a" }, { area: "hall" }]), area("hall", [{ area: "room" }])],
      /"ROOM" > "HALL" > "ROOM"/,
    ],
    ["9 areas in a row", chain(9), /more than 8 areas deep/],
    [
      "500 areas before it",
      [...Array.from({ length: 500 }, (_, i) => area(`x${i}`, [{ strip: "a" }])), ROOM],
      /500 areas at most/,
    ],
    ["no config node", [], /no area is chosen/],
  ]) {
    it(`refuse every message, and change nothing, if it has ${what}`, async () => {
      const flow = await start({ "set-rgb": { area: "room" } }, areas);
      const { error } = await flow.send("set-rgb", { payload: "red" });
      assert.deepEqual([error.code, flow.strip("a").state().color], ["INVALID_CONFIG", "#000000"]);
      assert.match(error.message, message);
    });
  }

  it("find each instance's own strips when the area is inside a subflow", async () => {
    const inside = { ...ON_TAB, z: "sub" };
    const flow = await start({}, [
      {
        id: "sub",
        type: "subflow",
        in: [{ wires: [{ id: "paint" }] }],
        out: [{ wires: [{ id: "paint", port: 0 }] }],
      },
      { id: "own-link", z: "sub", type: "ledbus-interface", protocol: "i2c" },
      { id: "own", z: "sub", type: "ledbus-strip", interface: "own-link" },
      { ...area("room", [{ strip: "own" }, { strip: "b" }]), z: "sub" },
      { id: "paint", ...inside, type: "ledbus-set-rgb", area: "room", wires: [[]] },
      { id: "one", ...ON_TAB, type: "subflow:sub", wires: [["sink"]] },
    ]);
    assert.deepEqual((await flow.send("one", { payload: "red" })).ledbus, { status: "sent" });
    assert.equal(colours(flow)[1], "ff0000 ff0000");
  });

  it("scene: takes a target on a strip only if the flow has targetType", async () => {
    const flow = await start({ "set-rgb": {}, released: { type: "scene" }, scene: { targetType: "" } });
    await flow.send("set-rgb", { payload: "red" });
    await flow.send("released", { action: "save", payload: "Red", target: "not a zone" });
    await flow.send("set-rgb", { payload: "blue" });
    await flow.send("scene", { payload: "Red", target: 1 });
    assert.equal(colours(flow)[0], "0000ff ff0000");
    await flow.send("released", { payload: "Red", target: 1 });
    assert.equal(colours(flow)[0], "ff0000 ff0000");
  });

  describe("effect", () => {
    const running = (flow) =>
      ["a", "b"].map((id) =>
        flow
          .strip(id)
          .effects.running.map(({ effect }) => effect)
          .join(),
      );
    const alarm = (rest) => ({ effect: { area: "room", effect: "blink", keep: true, ...rest } });

    it("names what it runs in its status, until that ends", async () => {
      const flow = await start(alarm());
      await flow.send("effect", {});
      await flow.redeploy();
      await until(() => flow.status("effect").text === "blink · simulated");
      await flow.send("effect", { duration: 50 });
      await until(() => flow.status("effect").text === "simulated");
    });

    it("stops its kept layer after a deploy, whatever its priority was", async () => {
      const flow = await start(alarm());
      await flow.send("effect", { priority: 7 });
      await flow.redeploy();
      await flow.send("effect", { payload: "off" });
      assert.deepEqual(running(flow), ["", ""]);
    });

    for (const [what, edit] of [
      ["is deleted", () => []],
      ["is disabled", (node) => ({ ...node, d: true })],
      ["no longer keeps", (node) => ({ ...node, keep: false })],
      ["is given a strip", (node) => ({ ...node, area: "" })],
    ]) {
      for (const type of ["full", "nodes"]) {
        it(`loses its kept layer if it ${what}, in a deploy of type ${type}`, async () => {
          const flow = await start(alarm());
          await flow.send("effect", {});
          assert.deepEqual(running(flow), ["blink", "blink"]);
          await flow.redeploy((node) => (node.id === "effect" ? edit(node) : node), type);
          assert.deepEqual(running(flow), ["", ""]);
        });
      }
    }

    it("never leaves a strip whose inner area is dissolved in a partial deploy", async () => {
      const flow = await start(alarm({ area: "floor" }), [ROOM, area("floor", [{ area: "room" }])]);
      await flow.send("effect", {});
      const { lane } = flow.strip("b").surface;
      const [slice] = lane.light.layersAt(0);
      const dissolve = (node) =>
        node.id === "room" ? [] : node.id === "floor" ? area("floor", ROOM.members) : node;
      await flow.redeploy(dissolve, "nodes");
      assert.equal(lane.light.layersAt(0)[0], slice);
    });

    it("keeps nothing without the property, and refuses a value that is no flag", async () => {
      const flow = await start({ ...alarm({ keep: undefined }), odd: { type: "effect", keep: "maybe" } });
      await flow.send("effect", {});
      await flow.redeploy();
      assert.deepEqual(running(flow), ["", ""]);
      assert.match((await flow.send("odd", { effect: "blink" })).error.message, /keep must be true or false/);
    });
  });
});
