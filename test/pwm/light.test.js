const assert = require("node:assert/strict");
const fc = require("fast-check");
const { pwmRig } = require("../support/rig");

const targets = (cable) => cable.take().map((packet) => packet.slice(3, 5));
const same = (count, colour) => Array.from({ length: count }, () => colour);
const RED = [255, 0, 0];

describe("light on the PWM bus", () => {
  it("waits 500 ms after opening, flushes the drivers and selects direct mode", async () => {
    const { opening } = await pwmRig();
    assert.ok(opening[0].timeMs >= 500);
    assert.deepEqual(
      opening.map(({ bytes }) => bytes.toString("hex")),
      ["0000000000", "81fe0400007d", "81fe0400007d"],
    );
  });

  it("sends a colour to one address", async () => {
    const { strip, run, cable } = await pwmRig({ strips: [{ address: 4, count: 2 }] });
    await run(strip.paint([255, 128, 0], { target: 1 }));
    assert.deepEqual(cable.take(), ["81 05 FF 80 00 FB"]);
  });

  it("follows the lamps' wiring order", async () => {
    const { strip, run, shown } = await pwmRig({ strips: [{ count: 1, order: "BRG" }] });
    await run(strip.paint([1, 2, 3]));
    assert.deepEqual([shown(1), [...strip.picture()]], [[[3, 1, 2]], [1, 2, 3]]);
  });

  it("sends only what changed", async () => {
    const { strip, run, cable } = await pwmRig();
    await run(strip.paint("red"));
    cable.take();
    await run(strip.paint(["red", "red", "blue"]));
    assert.deepEqual(targets(cable), ["02"]);
  });

  it("paints all 128 lamps with one packet, and with 23 if one differs", async () => {
    const { strip, run, cable } = await pwmRig({ strips: [{ count: 128 }] });
    await run(strip.paint("blue"));
    assert.deepEqual(cable.take(), ["81 FF 00 00 FF 81"]);
    await run(strip.paint(same(128, RED).with(77, [0, 9, 0])));
    assert.equal(cable.take().length, 23);
  });

  it("reaches each of the 8 groups with its multicast address", async () => {
    const { strip, run, cable } = await pwmRig({ strips: [{ count: 128 }] });
    await run(strip.paint(Array.from({ length: 128 }, (_, i) => [i >> 4, 0, 0])));
    assert.deepEqual(targets(cable), ["80", "90", "A0", "B0", "C0", "D0", "E0", "F0"]);
  });

  it("joins two strips in one multicast", async () => {
    const { strips, run, cable } = await pwmRig({ strips: [{ count: 8 }, { address: 8, count: 8 }] });
    assert.deepEqual(await run(Promise.all(strips.map((strip) => strip.paint("red")))), ["sent", "sent"]);
    assert.deepEqual(targets(cable), ["80"]);
  });

  it("spares someone else's lamps, unless the bus is exclusive", async () => {
    for (const [exclusive, packets] of [
      [false, 15],
      [true, 1],
    ]) {
      const { strip, run, cable } = await pwmRig({ exclusive, strips: [{ count: 15 }] });
      await run(strip.paint("red"));
      assert.equal(cable.take().length, packets);
    }
  });

  for (const tearFree of [false, true]) {
    it(`ends on every frame exactly, with no stray colour on the way${tearFree ? ", tear-free" : ""}`, async () => {
      const layout = fc.record({
        address: fc.constantFrom(0, 3, 16),
        count: fc.constantFrom(13, 32, 112),
        exclusive: fc.boolean(),
      });
      const stroke = fc.record({
        from: fc.nat(111),
        length: fc.constantFrom(1, 16, 40, 112),
        red: fc.integer({ min: 1, max: 3 }),
      });
      const frames = fc.array(fc.array(stroke, { minLength: 1, maxLength: 3 }), {
        minLength: 1,
        maxLength: 4,
      });

      const property = fc.asyncProperty(layout, frames, async ({ address, count, exclusive }, strokes) => {
        const { strip, run, bus } = await pwmRig({
          tearFree,
          exclusive: exclusive || tearFree,
          strips: [{ address, count }],
        });
        // On an exclusive bus there are no other lamps to look at.
        const [first, last] = exclusive || tearFree ? [address, address + count] : [0, 128];
        const reds = (lamps) => lamps.slice(first, last).map((lamp) => lamp.outputs[0]);
        const wanted = new Array(128).fill(0);
        for (const frame of strokes) {
          const before = reds(bus.lamps);
          const outcomes = frame.map(({ from, length, red }) => {
            const start = from % count;
            const end = Math.min(count, start + length);
            wanted.fill(red, address + start, address + end);
            return strip.paint([red, 0, 0], { target: `${start}-${end - 1}` });
          });
          const after = wanted.slice(first, last);
          const states = [];
          bus.onPacket = (_, lamps) => states.push(reds(lamps));
          await run(Promise.all(outcomes));
          assert.deepEqual(reds(bus.lamps), after);
          for (const state of states) {
            assert.ok(
              state.every((red, i) => red === before[i] || red === after[i]),
              "a stray colour",
            );
            if (tearFree)
              assert.ok(
                [before, after].some((whole) => String(whole) === String(state)),
                "a torn frame",
              );
          }
        }
      });
      await fc.assert(property, { numRuns: 60 });
    });
  }

  it("spares the lamps of a refused strip on an exclusive bus, until that strip is mended", async () => {
    const { link, strip, run, cable } = await pwmRig({
      exclusive: true,
      tearFree: true,
      strips: [{ count: 2 }],
    });
    assert.throws(() => link.addStrip({ id: "b", address: "${UNSET}" }), { code: "INVALID_CONFIG" });
    await run(strip.paint("red"));
    assert.deepEqual(targets(cable), ["00", "01"]);

    const mended = link.addStrip({ id: "b", address: 16 });
    await run(Promise.all([strip.paint("blue"), mended.paint("blue")]));
    assert.deepEqual(targets(cable), ["FF"]);
  });

  it("shows no staged colour on the lamps of a strip that has closed", async () => {
    const two = [{ count: 2 }, { address: 2, count: 1 }];
    const { strips, run, shown } = await pwmRig({ exclusive: true, tearFree: true, strips: two });
    await run(strips[1].paint("red"));
    await run(strips[1].close());
    await run(strips[0].paint(["lime", "blue"]));
    assert.deepEqual(shown(3), [[0, 255, 0], [0, 0, 255], RED]);
  });

  it("stages a tear-free frame in memory 14, and only what changed", async () => {
    const { strip, run, cable } = await pwmRig({ exclusive: true, tearFree: true, strips: [{ count: 3 }] });
    await run(strip.paint(["red", "lime", "blue"]));
    cable.take();
    await run(strip.paint(["blue", "lime", "red"]));
    assert.deepEqual(cable.take(), [
      "81 FE 02 0E 00 71",
      "81 FE 04 01 00 7C",
      "81 00 00 00 FF 80",
      "81 02 FF 00 00 7E",
      "81 FE 04 00 00 7D",
      "81 FE 01 0E 00 72",
    ]);
    await assert.rejects(strip.memories.store(14, "red"), { code: "INVALID_INPUT", message: /reserved/ });
  });

  it("reports what was last sent, as unconfirmed", async () => {
    const { strip, run, cable } = await pwmRig({ strips: [{ address: 9, count: 2 }] });
    void strip.paint("red", { target: 0 });
    assert.deepEqual(await run(strip.read()), {
      ok: true,
      confirmed: false,
      link: "online",
      faults: [],
      pixels: [
        { index: 0, address: 9, lastSent: RED },
        { index: 1, address: 10, lastSent: null },
      ],
    });
    cable.unplug();
    const { ok, link } = await run(strip.read());
    assert.deepEqual([ok, link], [false, "offline"]);
    await assert.rejects(strip.read("temperature"), { code: "UNSUPPORTED" });
  });

  describe("the idle refresh", () => {
    it("heals light and memories after a silent power loss, every 5 s by default", async () => {
      const { strip, run, clock, bus, shown } = await pwmRig({ refresh: undefined });
      await run(Promise.all([strip.paint("red"), strip.memories.store(3, "blue")]));
      bus.lamps.forEach((lamp) => lamp.powerUp(clock.now()));
      await clock.advance(5000);
      assert.deepEqual(shown(9), [...same(8, RED), [0, 0, 0]]);
      assert.deepEqual(bus.lamps[7].memories[3], [0, 0, 255]);
    });

    it("frees lamps that missed the end of a store", async () => {
      const { strip, run, clock, bus, shown } = await pwmRig({ refresh: "1s" });
      bus.lamps[0].direct = false;
      await run(strip.paint("red"));
      await clock.advance(1000);
      assert.deepEqual(shown(1), [RED]);
    });

    it("yields to live colours", async () => {
      const { strip, run, clock, cable } = await pwmRig({ refresh: "5s", strips: [{ count: 128 }] });
      await run(strip.paint(Array.from({ length: 128 }, (_, i) => [i, 0, 0])));
      cable.take();
      await clock.advance(5100 - clock.now());
      assert.ok(cable.take().length > 5, "the refresh is under way");
      await run(strip.paint("blue", { target: 127 }));
      assert.equal(targets(cable)[0], "7F");
    });

    it("gets a hundredth of a line that is never idle", async () => {
      const two = [{ count: 8 }, { address: 8, count: 2 }];
      const { strips, run, clock, bus, shown, cable } = await pwmRig({ refresh: "5s", strips: two });
      await run(Promise.all([strips[0].effects.start("rainbow"), strips[1].paint("red")]));
      bus.lamps[9].powerUp(clock.now());
      cable.take();
      await clock.advance(8000);
      assert.deepEqual(shown(1, 9), [RED]);
      assert.ok(targets(cable).filter((target) => target >= "08").length < 13);
    });

    it("can be turned off", async () => {
      const { strip, run, clock } = await pwmRig({ refresh: 0 });
      await run(strip.paint("red"));
      assert.equal(clock.pendingTimers, 0);
    });
  });
});
