// What Node-RED's settings make of stored data.
const assert = require("node:assert/strict");
const fs = require("node:fs");
const path = require("node:path");
const { scratchDirectories } = require("../store/scratch");
const { deploy, undeploy } = require("../support/flow");

describe("Node-RED's storage settings", () => {
  const scratch = scratchDirectories();
  afterEach(undeploy);

  const start = (settings) => deploy({ link: { protocol: "pwm" }, nodes: { scene: {} }, settings });
  const save = (flow, payload) => flow.send("scene", { action: "save", payload });
  const list = async (flow) => (await flow.send("scene", { action: "list" })).payload;
  const filesIn = (directory) => fs.readdirSync(directory, { recursive: true }).sort();

  it("with no user directory, warn that a scene is not on disk, and keep it through a deploy", async () => {
    const flow = await start({});
    const { ledbus } = await save(flow, "Evening");
    assert.equal(ledbus.status, "sent");
    assert.match(ledbus.warning, /only until Node-RED stops.*ledbusDirectory/);
    assert.equal(flow.node("scene").warn.lastCall.args[0], ledbus.warning);
    await flow.redeploy();
    assert.deepEqual(await list(flow), ["Evening"]);
  });

  it("with readOnly, read the files and write none", async () => {
    const userDir = scratch();
    assert.deepEqual((await save(await start({ userDir }), "Stored")).ledbus, { status: "sent" });
    await undeploy();
    const file = path.join(userDir, "ledbus/strip.json");
    const before = fs.readFileSync(file, "utf8");

    const flow = await start({ userDir, readOnly: true });
    assert.match((await save(flow, "Passing")).ledbus.warning, /readOnly/);
    await flow.redeploy();
    assert.deepEqual(await list(flow), ["Stored", "Passing"]);
    await undeploy();
    assert.deepEqual(
      [filesIn(userDir), fs.readFileSync(file, "utf8")],
      [["ledbus", "ledbus/strip.json"], before],
    );
  });

  it("put the files where ledbusDirectory says, counted from the user directory", async () => {
    const [userDir, elsewhere] = [scratch(), scratch()];
    for (const ledbusDirectory of ["light", elsewhere]) {
      await save(await start({ userDir, ledbusDirectory }), "Evening");
      await undeploy();
    }
    assert.deepEqual([filesIn(userDir), filesIn(elsewhere)], [["light", "light/strip.json"], ["strip.json"]]);
  });

  it("write nowhere, and say so, if ledbusDirectory is no path", async () => {
    const userDir = scratch();
    const { ledbus } = await save(await start({ userDir, ledbusDirectory: 7 }), "Evening");
    assert.match(ledbus.warning, /give ledbusDirectory a path/);
    assert.deepEqual(filesIn(userDir), []);
  });
});
