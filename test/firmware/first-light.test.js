/** The library through serialport to the C bridge, with default settings, under each kind of stand-in driver. */
const assert = require("node:assert/strict");
const { LedInterface } = require("../../dist/lib");
const { startBridge, SUPPORTED } = require("../support/firmware");
const { until } = require("../support/wait");

const LENGTH = 300;

(SUPPORTED ? describe : describe.skip)("first light through the C bridge", () => {
  let bridge, link;
  afterEach(async () => {
    await link.close();
    await bridge.stop();
  });

  async function connect(driver) {
    bridge = await startBridge({ chains: [LENGTH], driver });
    link = new LedInterface({ protocol: "iseled", connection: "serial", path: bridge.path, refresh: 100 });
    const strip = link.addStrip({});
    await strip.ready();
    return strip;
  }
  const shows = async (outputs) => (await bridge.pwm()).every((each) => `${each}` === `${outputs}`);

  for (const driver of ["harsh", "lenient", "ends-free", "late-events", "ping-in-place"]) {
    it(`counts, lights and pings a chain with the ${driver} driver`, async () => {
      const strip = await connect(driver);
      const colours = Array.from({ length: LENGTH }, (_, i) => (i % 2 ? "red" : "blue"));
      assert.deepEqual([strip.count, await strip.paint(colours)], [LENGTH, "sent"]);
      const expected = colours.map((colour) => (colour === "red" ? [4079, 0, 0] : [0, 0, 4079]));
      assert.deepEqual(await bridge.pwm(), expected);
      await strip.command({ command: "readTemp" });
      assert.deepEqual((await strip.command({ command: "ping" })).devices, [{ address: LENGTH, value: 0 }]);
    });
  }

  it("locates a cut, finds it mended, and outlives a restart of the bridge", async () => {
    const strip = await connect("harsh");
    await bridge.cut(123);
    await until(() => strip.faults[0]?.after === 123, "the cut to be located");
    await assert.rejects(strip.paint("red"), { code: "CHAIN_BROKEN", message: /123 of 300/ });
    await bridge.repair();
    await until(() => shows([4079, 0, 0]), "the mended chain to light");
    await bridge.reboot();
    await strip.paint("blue");
    await until(() => shows([0, 0, 4079]), "the chain to be taken up again");
  });
});
