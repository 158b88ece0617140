// Each reading of what the vendor's documents leave open about the driver.
const assert = require("node:assert/strict");
const { Status } = require("../../dist/lib/families/iseled/bridge/protocol");
const { CALLS } = require("../../dist/lib/families/iseled/calls");
const { LENIENT_DRIVER, SimulatedChain } = require("../../dist/lib/families/iseled/simulator");
const { iseledRig } = require("../support/rig");

const DRIVERS = {
  "is harsh": {},
  "is lenient": LENIENT_DRIVER,
  "stops listening after the expected answers": { tooFew: "stops" },
  "refuses a time-out before the first init": { refusedBeforeInit: ["reset", "setTimeout"] },
  "cannot be started twice": { startsAgain: false },
  "counts its time-out in milliseconds": { timeoutUnitMs: 1 },
  "counts its time-out in tenths of a millisecond": { timeoutUnitMs: 0.1 },
  "gives no length when it expected too few": { tooFew: "fails" },
};

/** A longer unit shows only when the bridge gives up on the driver, which must then be started again. */
const LEARNING_MS = 10_000;

const rigWith = (driver, length, strip = {}) =>
  iseledRig({ strips: [strip], chains: [{ length }], bridge: { driver } });
const litCount = (chain) => chain.devices.filter((_, index) => chain.pwm(index)[0] === 4079).length;
const cutOf = ({ faults }) => faults.map(({ kind, after, expected }) => [kind, after, expected]);

describe("an ISELED chain behind a driver that", () => {
  for (const [name, driver] of Object.entries(DRIVERS)) {
    describe(name, () => {
      // Halving the range takes a wait for each step.
      const boundMs = driver.tooFew === "fails" ? 12_000 : 3000;

      for (const length of [1, 36, 37, 1000, 4079]) {
        it(`lights ${length} devices, with a count or without`, async () => {
          for (const count of [length, undefined]) {
            const { strip, run, clock, chain } = await rigWith(driver, length, { count });
            assert.ok(clock.now() < boundMs, `${clock.now()} ms`);
            assert.equal(await run(strip.paint("red")), "sent");
            const { faults } = await run(strip.read("status"));
            assert.deepEqual(
              [strip.count, litCount(chain), faults, chain.violations],
              [length, length, [], 0],
            );
          }
        });
      }

      it("reports a count that is too high, and leaves the rest dark under one that is too low", async () => {
        const short = await rigWith(driver, 90, { count: 300 });
        if (driver.timeoutUnitMs) await short.clock.advance(LEARNING_MS);
        assert.deepEqual(cutOf(short.strip), [["cut", 90, 300]]);
        const { strip, run, chain } = await rigWith(driver, 300, { count: 8 });
        await run(strip.paint("red"));
        assert.deepEqual([litCount(chain), strip.faults], [8, []]);
      });

      it("locates a cut, and finds the chain mended", async () => {
        const { strip, clock, chain } = await rigWith(driver, 300);
        chain.cut(123);
        await clock.advance(driver.timeoutUnitMs ? LEARNING_MS : boundMs);
        assert.deepEqual(cutOf(strip), [["cut", 123, 300]]);
        await strip.paint("red").catch(() => {});
        chain.repair();
        await clock.advance(boundMs);
        assert.deepEqual([strip.faults, litCount(chain), chain.violations], [[], 300, 0]);
      });

      it("takes up a lit chain after the bridge restarts, with no fault on the way", async () => {
        const { strip, run, clock, bridge, chain } = await rigWith(driver, 100, { count: 100 });
        const faults = [];
        strip.on("faults", () => faults.push(...strip.faults));
        bridge.reboot();
        await run(strip.paint("red"));
        await clock.advance(driver.timeoutUnitMs ? LEARNING_MS : 3000);
        assert.deepEqual([litCount(chain), (await run(strip.read("status"))).faults], [100, []]);
        if (!driver.timeoutUnitMs) assert.deepEqual(faults, []);
      });

      it("takes it up at once on a new connection", async () => {
        const { strip, run, clock, cable, link, chain } = await rigWith(driver, 16);
        cable.unplug();
        cable.replug();
        while (cable.opens < 2) await clock.advance(10);
        await clock.advance(20);
        await run(strip.paint("red"), 100);
        assert.deepEqual([link.status.state, litCount(chain)], ["online", 16]);
      });
    });
  }

  for (const reaction of ["times out", "fails"]) {
    it(`${reaction} at any wrong length works with an exact count, also after a power loss`, async () => {
      const { strip, run, clock, chain } = await rigWith({ tooFew: reaction, tooMany: reaction }, 50, {
        count: 50,
      });
      await run(strip.paint("red"));
      chain.powerCycle();
      await clock.advance(5000);
      assert.deepEqual([litCount(chain), strip.faults], [50, []]);
    });
  }

  it("refuses every reset still lights a chain that has just powered up", async () => {
    const { strip, run, clock, bridge, chain } = await rigWith({}, 300);
    const { driver } = bridge;
    const original = driver.run.bind(driver);
    driver.run = (call, ...rest) =>
      call.name === "reset" ? { status: Status.driverError } : original(call, ...rest);
    await run(strip.paint("red"));
    chain.powerCycle();
    await clock.advance(3000);
    assert.deepEqual([litCount(chain), strip.faults], [300, []]);
  });

  it("never gives a length asks for a count", async () => {
    const { strip } = await rigWith({ tooFew: "fails", tooMany: "fails" }, 50);
    assert.match(strip.faults[0].text, /give the strip its exact count/);
  });
});

describe("the driver's time-out", () => {
  it("lets the simulator's own chain come up within a frame", async () => {
    const { strip, clock } = await iseledRig({ connection: "simulator", connector: undefined, strips: [{}] });
    assert.deepEqual([strip.count, clock.now() < 16], [16, true]);
  });

  it("is the user's if there is one, and is named when it may be why nothing answers", async () => {
    assert.deepEqual((await rigWith({}, 36, { timeout: 3000 })).strip.faults, []);
    const { strip } = await rigWith({}, 37, { timeout: 3000 });
    assert.match(strip.faults[0].text, /clear the strip's time-out, as 3000 may be too short/);
  });

  it("is left alone on a bridge that cannot set it", async () => {
    const { strip, run, clock, cable, bridge, chain } = await rigWith({}, 16);
    bridge.capabilities.operations ^= 1n << BigInt(CALLS.setTimeout.op);
    cable.unplug();
    cable.replug();
    await run(strip.paint("red"));
    await clock.advance(3000);
    assert.equal(litCount(chain), 16);
  });

  it("keeps a dead chain from holding up another, and still finds a longer one there", async () => {
    const { strips, run, clock, bridge } = await iseledRig({
      strips: [{ count: 8 }, { count: 8, channel: 1 }],
      chains: [{ length: 8 }],
    });
    let longestMs = 0;
    for (let frame = 0; frame < 1000; frame++) {
      const startMs = clock.now();
      await run(strips[0].paint([frame % 256, 0, 0]));
      longestMs = Math.max(longestMs, clock.now() - startMs);
      await clock.advance(10);
    }
    assert.ok(longestMs < 10, `${longestMs} ms`);
    bridge.chains[1] = new SimulatedChain({ length: 300, clock });
    await clock.advance(60_000);
    assert.deepEqual(strips[1].faults, []);
  });

  it("finds a chain that is longer than its count within seconds of its power, beside another", async () => {
    for (const lateMs of [8000, 8500, 9000]) {
      const rig = await iseledRig({ strips: [], chains: [{ length: 8 }, { length: 300 }] });
      const { link, run, clock, chains } = rig;
      chains[1].cut(0);
      link.addStrip({ count: 8 });
      const strip = link.addStrip({ count: 10, channel: 1 });
      await run(strip.paint("red")).catch(() => {});
      await clock.advance(lateMs);
      chains[1].repair();
      await clock.advance(3500);
      assert.deepEqual([litCount(chains[1]), chains[1].violations], [10, 0]);
      assert.deepEqual((await run(strip.read("status"))).faults, []);
    }
  });

  it("is long enough again after a stall that had another cause", async () => {
    const { strip, run, clock, bridge, chain } = await rigWith({}, 300);
    await run(strip.paint("red"));
    const { driver } = bridge;
    driver.run = () => {
      delete driver.run;
      return { status: Status.ok, lineMs: 60_000 };
    };
    chain.powerCycle();
    await clock.advance(10_000);
    assert.deepEqual([litCount(chain), strip.faults], [300, []]);
  });
});
