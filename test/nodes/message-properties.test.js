const assert = require("node:assert/strict");
const { deploy, undeploy } = require("../support/flow");

const lamps = (nodes) => deploy({ link: { protocol: "pwm" }, strips: { strip: { count: 2 } }, nodes });
const picture = (flow) => Buffer.from(flow.strip().picture()).toString("hex");

describe("the message properties that a node reads", () => {
  afterEach(undeploy);

  const solid = { type: "effect", effect: "solid" };
  for (const [about, node, isRead] of [
    ["a flow without dialogOnly reads msg.duration", solid, true],
    ["dialogOnly passes msg.duration over", { ...solid, dialogOnly: true }, false],
    [
      "dialogOnly reads what is named",
      { ...solid, dialogOnly: true, duration: "duration", durationType: "msg" },
      true,
    ],
    ["dialogOnly waits for a fixed effect", { type: "effect", dialogOnly: true }, true],
  ]) {
    it(about, async () => {
      const flow = await lamps({ node });
      await flow.send("node", { payload: 1, effect: "solid", duration: 300_000 });
      assert.equal("remainingMs" in flow.strip().effects.running[0], isRead);
    });
  }

  it("dialogOnly is stopped by the payload, and not by a stray msg.effect or msg.action", async () => {
    const store = { type: "pwm-memory-transfer", action: "store", memory: 1, dialogOnly: true };
    const flow = await lamps({ node: { ...solid, dialogOnly: true }, store, "pwm-memory-transfer": {} });
    await flow.send("node", { payload: true, effect: "stop" });
    assert.equal(picture(flow), "ffffffffffff");
    await flow.send("node", { payload: "off" });
    await flow.send("store", { payload: { hue: 240, saturation: 1, brightness: 1 }, action: "stop" });
    await flow.send("pwm-memory-transfer", { payload: Buffer.from("1") });
    assert.equal(picture(flow), "0000ff0000ff");
  });

  it("takes an empty action at a named property for no trigger", async () => {
    const flow = await lamps({ scene: { action: "payload.action", actionType: "msg", payload: "Day" } });
    await flow.send("scene", { payload: { action: "save" } });
    const { error } = await flow.send("scene", { payload: { action: "" } });
    assert.match(error.message, /no trigger \(from msg\.payload\.action\)$/);
  });

  it("reads a Buffer as text in every input that takes no frame", async () => {
    const flow = await lamps({ "set-rgb": {}, "pwm-memory-transfer": {} });
    const [action, memory, payload, target, fade] = ["store", "2", "red", "1\n", "1ms"].map((each) =>
      Buffer.from(each),
    );
    await flow.send("set-rgb", { payload: "black" });
    await flow.send("set-rgb", { payload: "blue", target, fade });
    assert.equal(picture(flow), "0000000000ff");
    await flow.send("pwm-memory-transfer", { action, memory, payload });
    await flow.send("pwm-memory-transfer", { payload: 2 });
    assert.equal(picture(flow), "ff0000ff0000");
  });

  it("names the property that held a bad value, and none for a value of the dialog", async () => {
    const flow = await lamps({
      "set-rgb": {},
      scene: {},
      solid,
      pointed: { type: "dim", payload: "data.level", payloadType: "msg", target: "topic", targetType: "msg" },
      fixed: { type: "set-rgb", fade: "soon" },
    });
    for (const [node, msg, property] of [
      ["set-rgb", { payload: "bleu", target: 1, fade: 5 }, "msg.payload"],
      ["set-rgb", {}, "msg.payload"],
      ["set-rgb", { payload: "red", target: "kitchen" }, "msg.target"],
      ["set-rgb", { payload: "red", fade: "soon" }, "msg.fade"],
      ["scene", { payload: "Day", action: "single" }, "msg.action"],
      ["solid", { payload: 1, duration: "long" }, "msg.duration"],
      ["solid", { payload: { duration: "long" }, duration: 5 }, "msg.payload"],
      ["pointed", { data: { level: 500 } }, "msg.data.level"],
      ["pointed", { data: { level: 5 }, topic: "home/hall" }, "msg.topic"],
      ["fixed", { payload: "red" }, undefined],
    ]) {
      const { error } = await flow.send(node, msg);
      assert.equal(/\(from (\S+)\)$/.exec(error.message)?.[1], property, error.message);
    }
  });

  it("refuses a format or a scale that does not exist as a fault of the flow", async () => {
    const flow = await lamps({ "set-rgb": { format: "cmyk" }, dim: { scale: "0-9" } });
    for (const node of ["set-rgb", "dim"])
      assert.equal((await flow.send(node, { payload: "off" })).ledbus.code, "INVALID_CONFIG");
  });
});
