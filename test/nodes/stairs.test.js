const assert = require("node:assert/strict");
const { deploy, undeploy } = require("../support/flow");
const { until } = require("../support/wait");

/** So slow that only the first step of each person lights during a test. */
const STAIRS = { effect: "stairs", color: "red", size: 1, speed: 0.001, hold: "1h", keep: true };

async function stairs(nodes) {
  const flow = await deploy({ link: { protocol: "pwm" }, strips: { strip: { count: 4 } }, nodes });
  const reds = () => [...flow.strip().picture()].filter((_, i) => i % 3 === 0).join();
  return { ...flow, shows: (...wanted) => until(() => reds() === wanted.join(), `reds ${wanted}`) };
}

describe("stairs in the effect node", () => {
  afterEach(undeploy);

  it("tells the ends apart by topic, and takes no notice of a sensor that clears", async () => {
    const { send, shows, strip } = await stairs({ effect: { ...STAIRS, farTopic: "top" } });
    const nothing = [false, "OFF", 0, "clear", { occupancy: false, battery: 9 }, { battery: 9 }];
    const sendNothing = async () => {
      for (const payload of nothing) assert.equal((await send("effect", { payload })).error, undefined);
    };
    await sendNothing();
    await send("effect", { topic: "top", payload: true, retain: true });
    assert.equal((await send("effect", { payload: "unavailable" })).ledbus.code, "INVALID_INPUT");
    assert.deepEqual(strip().layers, []);

    await send("effect", { topic: "top", payload: '{"occupancy": true, "illuminance": 3}' });
    await shows(0, 0, 0, 255);
    await sendNothing();
    await send("effect", { topic: "bottom", payload: "ON" });
    await shows(255, 0, 0, 255);
    await send("effect", { payload: "stop" });
    await shows(0, 0, 0, 0);
  });

  it("works with a node for each end", async () => {
    const { send, shows } = await stairs({
      up: { type: "effect", ...STAIRS },
      down: { type: "effect", ...STAIRS, direction: "reverse" },
    });
    await send("up", { payload: true });
    await send("down", { payload: { motion: true } });
    await shows(255, 0, 0, 255);
  });
});
