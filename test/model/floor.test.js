// SEED picks another run, and STEPS says how many of the last steps a failure lists.
const assert = require("node:assert/strict");
const { Floor } = require("./floor");

const SEED = Number(process.env.SEED ?? 4079);

describe("a random mix of messages, faults, deploys and restarts on a floor of areas", function () {
  this.timeout(300_000);
  let floor;

  beforeEach(() => (floor = new Floor(SEED)));
  afterEach(() => floor.close());

  it(`gives each message one outcome, shows the wanted light, and holds kept layers: seed ${SEED}`, async () => {
    await floor.run(1200);

    const met = { ...floor.outcomes, ...floor.happenings };
    const outcomes = ["sent", "superseded", "deferred", "INVALID_INPUT", "INVALID_CONFIG"];
    for (const each of [...outcomes, "full deploy", "flows deploy", "nodes deploy", "restart", "power cut"])
      assert.ok(met[each] > 0, `the run never met ${each}`);
    assert.ok(floor.devices.guardedOutputs > 0, "no packet was sent while a kept layer had to hold");
  });
});
