const assert = require("node:assert/strict");
const { LedInterface } = require("../../dist/lib");
const { SimulatedChain } = require("../../dist/lib/families/iseled/simulator");
const { scratchDirectories } = require("../store/scratch");
const { iseledRig } = require("../support/rig");

describe("a chain with a blank count", () => {
  const scratch = scratchDirectories();
  let rig, strip, directory;
  const redeploy = async (options) => {
    await rig.run(strip.close());
    strip = rig.link.addStrip({ id: "a", ...options });
    await rig.run(strip.ready());
  };

  beforeEach(async () => {
    directory = scratch();
    rig = await iseledRig({ directory, strips: [{ id: "a" }], chains: [{ length: 8 }] });
    ({ strip } = rig);
    await rig.run(strip.paint("red"));
    rig.chain.cut(4);
  });
  afterEach(() => rig.run(rig.link.close()));

  it("is still cut after a deploy, and heals when it is mended", async () => {
    await redeploy();
    assert.match(strip.faults[0].text, /4 of 8 pixels answer.*shortened and the strip needs a count/);
    await assert.rejects(rig.run(strip.dim("off")), { code: "CHAIN_BROKEN" });
    rig.chain.repair();
    await rig.clock.advance(3000);
    assert.deepEqual([strip.faults, rig.pwm()[7]], [[], [0, 0, 0]]);
  });

  it("has its stored length while the link is down at start, so off is off and toggle lights it", async () => {
    const { clock, cable, chain, run } = rig;
    chain.repair();
    await run(strip.dim("off"));
    await run(rig.link.close());
    cable.unplug();
    rig.link = new LedInterface({ clock, connector: cable.connector, directory });
    strip = rig.link.addStrip({ id: "a" });
    await run(strip.ready());
    assert.deepEqual([strip.count, strip.state().on], [8, false]);
    assert.equal(await run(strip.dim("toggle")), "deferred");
    cable.replug();
    await clock.advance(3000);
    assert.deepEqual(rig.pwm(), Array(8).fill([4079, 0, 0]));
  });

  it("grows beyond its stored length", async () => {
    rig.bridge.chains[0] = new SimulatedChain({ length: 300, clock: rig.clock });
    await redeploy();
    await rig.run(Promise.all([strip.paint("red"), strip.dim({ shift: 1 })]));
    assert.deepEqual([strip.count, rig.bridge.chains[0].pwm(299)], [300, [2039, 0, 0]]);
  });

  it("forgets its length once it has had a count", async () => {
    await redeploy({ count: 4 });
    await redeploy();
    assert.deepEqual([strip.count, strip.faults], [4, []]);
  });

  it("forgets its length when the settings describe another chain", async () => {
    await redeploy({ converters: 1 });
    assert.deepEqual([strip.count, strip.faults], [3, []]);
  });
});
