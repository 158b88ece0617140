const assert = require("node:assert/strict");
const { once } = require("node:events");
const fs = require("node:fs");
const net = require("node:net");
const os = require("node:os");
const path = require("node:path");
const dashboard = require("../../demo/dashboard.json");
const lighting = require("../../demo/lighting.json");
const { freePort, startNodeRed } = require("../support/node-red");
const { startDemo } = require("./demo");
const { eventually, pictures } = require("./support");

const STRIPS = lighting.filter(({ type }) => type === "ledbus-strip").map(({ name }) => name);
/** The last pixel of some strips, from the stored light. */
const OPENING = { "North chain": "8a5cff", "South chain": "00b4ff", "Sign 1": "00ff66" };

async function litStrips(url) {
  const entries = Object.entries(await pictures(url));
  return entries.flatMap(([name, pixels]) => (pixels.includes("000000") ? [] : [name])).sort();
}

describe("the demo", function () {
  this.timeout(120_000);
  let userDir, running;
  beforeEach(() => (userDir = fs.mkdtempSync(path.join(os.tmpdir(), "ledbus demo "))));
  afterEach(async () => {
    await running?.stop();
    running = undefined;
    fs.rmSync(userDir, { recursive: true });
  });

  it("takes at most 25 nodes and no code, beside its hardware, its drawing and what it pretends", () => {
    const all = [...lighting, ...dashboard];
    const scenery = ["demo-drawing", "demo-pretend-sensors", "demo-pretend-faults"];
    const isScenery = (node) => {
      const widgets = all.filter(({ group }) => group === node.id);
      return scenery.includes(node.g) || (widgets.length > 0 && widgets.every(isScenery));
    };
    const uncounted = ["tab", "group", "comment", "ledbus-interface", "ledbus-strip"];
    // Areas, and Dashboard's base, theme, page and groups, all count.
    const counted = all.filter((node) => !uncounted.includes(node.type) && !isScenery(node));
    assert.ok(counted.length <= 25, `${counted.length} nodes`);
    assert.deepEqual(
      counted.filter((node) => /"(function|template|ui-template|jsonata)"/.test(JSON.stringify(node))),
      [],
    );
    // The scenery only watches the light, and works the simulators.
    const inScenery = all.filter(isScenery).filter(({ type }) => type.includes("ledbus"));
    assert.deepEqual(
      new Set(inScenery.map(({ type }) => type)),
      new Set(["ledbus-monitor", "ledbus-command"]),
    );
  });

  it("lights every pixel of all three families with its lighting tab alone", async () => {
    running = await startNodeRed({ flows: lighting });
    await eventually(() => litStrips(running.url), STRIPS.toSorted());
    assert.doesNotMatch(running.log(), /\[error\]/);
  });

  it("serves the editor and the dashboard, stops on Ctrl-C, and keeps edits and light", async () => {
    const port = await freePort();
    running = await startDemo({ port, userDir });
    const { url, log } = running;
    const lastPixel = async (name) => (await pictures(url))[name].at(-1);
    const [editor, dashboard] = ["Editor", "Dashboard"].map((name) => log().match(`${name} +(http\\S+)`)[1]);
    assert.deepEqual([editor, dashboard], [`${url}/`, `${url}/dashboard`]);
    for (const page of [editor, dashboard]) assert.match(await (await fetch(page)).text(), /<html/);
    assert.ok(log().includes(`delete ${userDir}`));
    for (const name of Object.keys(OPENING)) await eventually(() => lastPixel(name), OPENING[name]);

    const flows = await (await fetch(`${url}/flows`)).json();
    flows[0].label = "Mine";
    const onTab = { z: flows[0].id, x: 0, y: 0 };
    flows.push(
      { id: "once", ...onTab, type: "inject", once: true, props: [], wires: [["blue"]] },
      { id: "blue", ...onTab, type: "ledbus-set-rgb", strip: "demo-sign-1", payload: "blue", wires: [] },
    );
    const headers = { "content-type": "application/json", "Node-RED-Deployment-Type": "nodes" };
    await fetch(`${url}/flows`, { method: "POST", headers, body: JSON.stringify(flows) });
    await eventually(() => lastPixel("Sign 1"), "0000ff");
    await fetch(`${url}/flows`, { method: "POST", headers, body: JSON.stringify(flows.slice(0, -2)) });
    assert.equal(await running.stop(), 0);
    assert.doesNotMatch(log(), /\[error\]/);

    running = await startDemo({ port, userDir });
    assert.equal((await (await fetch(`${url}/flows`)).json())[0].label, "Mine");
    await eventually(() => lastPixel("Sign 1"), "0000ff");
  });

  it("says that the port is taken, and touches nothing", async () => {
    const other = net.createServer().listen(0, "127.0.0.1").unref();
    await once(other, "listening");
    const { port } = other.address();
    running = await startDemo({ port, userDir }).finally(() => other.close());
    assert.equal(await running.exitCode, 1);
    assert.match(running.log(), new RegExp(`Port ${port} is in use. Set PORT`));
    assert.deepEqual(fs.readdirSync(userDir), []);
  });

  it("refuses a PORT that is no port", async () => {
    running = await startDemo({ port: "eighty", userDir });
    assert.equal(await running.exitCode, 1);
    assert.match(running.log(), /PORT must be a number from 1 to 65535, not "eighty"/);
  });
});
