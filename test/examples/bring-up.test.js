const assert = require("node:assert/strict");
const { startNodeRed } = require("../support/node-red");
const { until } = require("../support/wait");
const { eventually, loadExample, operate } = require("./support");

const BLACK = "000000";
const LIGHT_STEPS = ["red", "green", "blue", "first pixel", "last pixel", "dim"];

describe("the bring-up example", function () {
  this.timeout(90_000);
  let server;
  before(async () => (server = await startNodeRed({ flows: [] })));
  after(() => server?.stop());

  /** Runs it on other hardware. Each step waits for the button "Next", and "Break" sends `fault`. */
  async function deploy(link, strip, fault) {
    const flow = loadExample("Test new hardware");
    const find = (type) => flow.find((node) => node.type === type);
    Object.assign(find("ledbus-interface"), link);
    Object.assign(find("ledbus-strip"), { count: "" }, strip);
    find("delay").rateUnits = "hour";
    const onTab = { z: find("tab").id, x: 0, y: 0 };
    const button = (name, p, value, to) => {
      const props = [{ p, v: JSON.stringify(value), vt: "json" }];
      return { id: name, ...onTab, type: "inject", name, props, wires: [[to]] };
    };
    flow.push(
      button("Next", "flush", 1, find("delay").id),
      button("Break", "payload", { command: "simulate", ...fault }, "breaker"),
      { id: "breaker", ...onTab, type: "ledbus-command", strip: find("ledbus-strip").id, wires: [] },
    );
    const logFrom = server.log().length;
    await server.deploy(flow);
    const controls = operate(server, flow, logFrom);
    if (fault) await controls.press("Break");
    await controls.press("Start");
    const report = () => controls.debug("Report");
    return {
      ...controls,
      report,
      verdicts: () => report().map((line) => line.split(":")[0]),
      /** `look` gets the name of each step that has been reported. */
      async finish(look) {
        for (const step of [...LIGHT_STEPS, "health", "off"]) {
          await until(() => report().some((line) => line.includes(` ${step}:`)), step);
          await look?.(step);
          await controls.press("Next");
        }
      },
    };
  }

  for (const [protocol, count, checked] of [
    ["iseled", 5, "PASS"],
    ["pwm", 3, "LOOK"],
    ["i2c", 1, "PASS"],
  ]) {
    it(`shows and reports each step on ${protocol}, and leaves the light off`, async () => {
      const run = await deploy({ protocol }, { count });
      const pictures = {
        red: [count, "400000"],
        green: [count, "004000"],
        blue: [count, "000040"],
        "first pixel": [1, "404040", count - 1, BLACK],
        "last pixel": [count - 1, BLACK, 1, "404040"],
        off: [count, BLACK],
      };
      await run.finish(async (step) => {
        if (pictures[step]) await run.shows(...pictures[step]);
        if (step === "dim") await until(async () => /^0[5-9a]0[3-7]00$/.test((await run.picture()).at(-1)));
      });
      const looks = LIGHT_STEPS.map((step) => `LOOK ${step}`);
      const expected = [`${checked} link`, `${checked} count`, ...looks, `${checked} health`, "LOOK off"];
      assert.deepEqual(run.verdicts(), expected);
      assert.match(run.report()[1], new RegExp(` ${count} `));
      assert.deepEqual(run.errors(), []);
    });
  }

  it("fails the health step for an open LED", async () => {
    const run = await deploy({}, { count: 4 }, { fault: "open-led", index: 2, color: "blue" });
    await run.finish();
    const failures = run.report().filter((line) => line.startsWith("FAIL"));
    assert.match(failures.join("\n"), /^FAIL health: pixel 2 has an open blue LED[^\n]*$/);
  });

  it("fails the count of a cut chain, and still tests and darkens the pixels before the cut", async () => {
    const run = await deploy({}, { count: 8 }, { fault: "cut", after: 3 });
    await run.finish((step) => step === "red" && run.shows(3, "400000", 5, BLACK));
    assert.match(run.report()[1], /^FAIL count: .*3 of 8/);
    await run.shows(8, BLACK);
  });

  it("fails the count when no chip answers", async () => {
    const run = await deploy({ protocol: "i2c" }, {}, { fault: "cut" });
    await eventually(run.verdicts, ["PASS link", "FAIL count"]);
  });

  it("fails the link when the port is missing", async () => {
    const run = await deploy({ connection: "serial", path: `${server.userDir}/no-such-port` });
    await eventually(run.verdicts, ["FAIL link"]);
    assert.match(run.report()[0], /no-such-port/);
  });
});
