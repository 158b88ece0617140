const assert = require("node:assert/strict");
const { hex, OPS, record, rgbRecord, u16 } = require("../spec");

const replaced = (list, index, value) => list.map((old, i) => (i === index ? value : old));

module.exports = ({ connect, ready }) => {
  describe("checks", () => {
    it("makes them in the order of the status table", async () => {
      const host = await connect({ maxChain: 100 });
      assert.equal(await host.status(0x7f, [0], { strip: 1 }), "noSession");
      await host.ok("hello", [1]);
      assert.equal(await host.status(0x7f, [0], { strip: 1, seq: 999 }), "outOfSequence");
      assert.equal(await host.status(0x7f, [0], { strip: 1 }), "unknownOp");
      assert.equal(await host.status("readParam", [13, 101], { strip: 1 }), "badStrip");
      assert.equal(await host.status("readParam", [13, 101]), "badRequest");
      assert.equal(await host.status("readParam", [12, 101]), "tooLong");
      assert.equal(await host.status("readParam", [12, 100]), "notReady");
      await host.ok("initInterface", [], { strip: 255 });
      assert.equal((await host.rig.stats()).commands, 0);
    });

    it("knows no operation but those specified", async () => {
      const host = await ready();
      const known = Object.values(OPS).map(({ op }) => op);
      for (let op = 0; op < 0x80; op++) {
        if (!known.includes(op)) assert.equal(await host.status(op, [1]), "unknownOp", `op ${op}`);
      }
    });

    // Before initInterface, a request that passes every check of its arguments gets notReady.
    it("takes each argument of each operation to the ends of its range, and no further", async () => {
      const host = await connect();
      await host.ok("hello", [1]);
      const expect = async (status, name, args) =>
        assert.equal(await host.status(name, args), status, `${name} ${JSON.stringify(args)}`);

      for (const [name, { ranges, repeats }] of Object.entries(OPS)) {
        if (!ranges) continue;
        const least = ranges.map(([min]) => min);
        for (const [i, [min, max]] of ranges.entries()) {
          await expect("notReady", name, replaced(least, i, min));
          await expect("notReady", name, replaced(least, i, max));
          if (min > 0) await expect("badRequest", name, replaced(least, i, min - 1));
          if (max < 0xffff) await expect("badRequest", name, replaced(least, i, max + 1));
        }
        await expect("badRequest", name, Buffer.of(...u16(...least), 1));
        await expect("badRequest", name, [...least, 1]);
        if (least.length === 0) continue;
        await expect("badRequest", name, []);
        await expect(repeats ? "notReady" : "badRequest", name, [...least, ...least]);
      }
    });

    it("limits init and reads to maxChain, but not ping", async () => {
      const host = await connect({ chains: [101], maxChain: 100, driver: "lenient" });
      await host.startDriver();
      assert.equal((await host.initStrip(101)).status, "tooLong");
      assert.equal((await host.initStrip(100)).status, "chainLength");
      assert.equal(await host.status("readTemp", [101]), "tooLong");
      assert.deepEqual((await host.ok("ping", [101])).words, [[101, 0]]);
    });

    const good = rgbRecord(1, [[255, 255, 255]]);
    const after = (bad) => ["block", Buffer.concat([good, bad])];
    const REFUSED = {
      "a write whose last repeat is out of range": ["setRgb", [255, 255, 255, 1, 256, 0, 0, 2]],
      "an empty block": ["block", []],
      "a block with a record of kind 0": after(record(0, 1, 1, [0])),
      "a block with a record of kind 3": after(record(3, 1, 1, [0])),
      "a block with a count of 0": after(record(1, 1, 0, [])),
      "a block that runs past address 4095": after(record(2, 4095, 2, [0, 0])),
      "a block with a DIM byte above 63": after(record(2, 1, 2, [63, 64])),
      "a block that ends inside a colour": after(record(1, 1, 1, [1, 2])),
      "a block that ends inside a record's header": after(hex("01 10")),
    };
    for (const [what, request] of Object.entries(REFUSED)) {
      it(`sends nothing of ${what}`, async () => {
        const host = await ready();
        const before = await host.rig.stats();
        const { status, data } = await host.request(...request);
        assert.deepEqual([status, data.length], ["badRequest", 0]);
        assert.equal((await host.rig.stats()).commands, before.commands);
      });
    }
  });
};
