const assert = require("node:assert/strict");
const { LedInterface, LedbusError } = require("../../dist/lib");
const { systemClock } = require("../../dist/lib/core/clock");
const { VirtualClock } = require("../support/clock");
const { i2cRig, iseledRig, pwmRig } = require("../support/rig");

const distinct = (count, seed = 0) =>
  Array.from({ length: count }, (_, i) => [i % 256, (i >> 8) + 1, seed % 256]);
const tally = (outcomes) =>
  outcomes.reduce((counts, each) => ({ ...counts, [each]: (counts[each] ?? 0) + 1 }), {});
const outcomeOf = (promise) => promise.catch((error) => error.code);
const SELECT = { command: "memorySelect", memory: 1 };

describe("the engine", () => {
  describe("light", () => {
    it("sends no colour until one is asked for", async () => {
      const { clock, cable } = await pwmRig({ refresh: "5s" });
      await clock.advance(60_000);
      assert.deepEqual(cable.take(), []);
    });

    it("sends only the last of a flood, and supersedes the rest", async () => {
      const { strip, run, cable } = await pwmRig({ strips: [{ count: 1 }] });
      const outcomes = await run(
        Promise.all(Array.from({ length: 10_000 }, (_, i) => strip.paint([i % 256, 0, 0]))),
      );
      assert.deepEqual(tally(outcomes), { superseded: 9999, sent: 1 });
      assert.deepEqual(cable.take(), ["81 00 0F 00 00 70"]);
    });

    it("lets neither a colour supersede a brightness, nor one pixel another", async () => {
      const { strip, run } = await pwmRig();
      const outcomes = [strip.paint("red", { target: 0 }), strip.dim(50), strip.paint("blue", { target: 1 })];
      assert.deepEqual(await run(Promise.all(outcomes)), ["sent", "sent", "sent"]);
    });

    it("says sent only when the last packet has left", async () => {
      const { strip, run, clock, shown } = await pwmRig();
      const startMs = clock.now();
      await run(strip.paint(distinct(8)));
      assert.ok(clock.now() - startMs >= 8 * 6.25);
      assert.deepEqual(shown(8), distinct(8));
    });

    it("reaches the far end of a strip during a flood", async () => {
      const { strip, clock, shown } = await pwmRig({ strips: [{ count: 100 }] });
      for (let frame = 1; frame <= 45; frame++) {
        void strip.paint(distinct(100, frame));
        await clock.advance(16);
      }
      assert.ok(shown(100).every(([, green]) => green === 1));
    });

    it("keeps the line busy, but only a few milliseconds ahead", async () => {
      const { strip, run, cable } = await pwmRig({ strips: [{ count: 128 }] });
      await run(strip.paint(distinct(128)));
      const leads = cable.writes.map(({ timeMs }, i) => cable.writes[0].timeMs + i * 6.25 - timeMs);
      assert.equal(leads.length, 128);
      assert.ok(Math.max(...leads) <= 5, "never more than 5 ms early");
      assert.ok(Math.min(...leads) > -0.02 * 800, "within 2% of the line's rate");
    });

    it("shares the line evenly between strips", async () => {
      const { strips, clock, cable } = await pwmRig({ strips: [{ count: 64 }, { count: 64, address: 64 }] });
      for (const strip of strips) void strip.paint(distinct(64));
      await clock.advance(200);
      const second = cable.writes.filter(({ bytes }) => bytes[1] >= 64).length;
      assert.ok(Math.abs(cable.writes.length - 2 * second) <= 1);
    });
  });

  describe("jobs", () => {
    it("run in order, after the light sent before them", async () => {
      const { strip, run } = await iseledRig({ strips: [{ count: 1000 }] });
      void strip.paint(distinct(1000, 255));
      const order = [];
      const jobs = ["readPwmBlue", "ping"].map((command) =>
        strip.command({ command }).finally(() => order.push(command)),
      );
      const [{ devices }] = await run(Promise.all(jobs));
      assert.deepEqual(order, ["readPwmBlue", "ping"]);
      assert.deepEqual(new Set(devices.map(({ value }) => value)), new Set([4079]));
    });

    it("are refused from the 1001st, and the rest still run", async () => {
      const { strip, run, link } = await pwmRig();
      const outcomes = Array.from({ length: 1002 }, () =>
        outcomeOf(strip.command(SELECT).then(() => "done")),
      );
      assert.equal(link.status.queued, 1000);
      assert.deepEqual(tally(await run(Promise.all(outcomes))), { done: 1000, QUEUE_FULL: 2 });
    });

    it("take one place in the queue, however many parts they have", async () => {
      const { strip, run } = await iseledRig({ strips: [{ count: 1 }] });
      const outcomes = Array.from({ length: 1001 }, () =>
        outcomeOf(strip.read("health").then(({ ok }) => ok)),
      );
      assert.deepEqual(tally(await run(Promise.all(outcomes))), { true: 1000, QUEUE_FULL: 1 });
    });

    it("and light do not starve each other", async () => {
      const { strip, clock, cable, link } = await pwmRig();
      for (let i = 0; i < 500; i++) void strip.command(SELECT);
      for (let frame = 0; frame < 100; frame++) {
        void strip.paint(distinct(8, frame));
        await clock.advance(10);
      }
      const jobs = 500 - link.status.queued;
      assert.ok(
        jobs > 50 && cable.writes.length - jobs > 50,
        `${jobs} of ${cable.writes.length} packets were jobs`,
      );
    });

    it("fail alone when their device does not answer", async () => {
      const { strips, run, chip } = await i2cRig({
        strips: [{}, { address: 0x31 }],
        chips: { 0x30: 4, 0x31: 4 },
      });
      chip.connected = false;
      const outcomes = strips.map((strip) => outcomeOf(strip.read("registers").then(({ ok }) => ok)));
      assert.deepEqual(await run(Promise.all(outcomes)), ["NACK", true]);
    });

    it("end in TIMEOUT when the link hangs, which is then opened anew", async () => {
      const { strip, run, clock, link, bus, milliamps } = await i2cRig({ refresh: 0 });
      bus.reach = () => new Promise(() => {});
      await assert.rejects(run(strip.read("registers")), { code: "TIMEOUT" });
      delete bus.reach;
      await clock.advance(1000);
      assert.equal(link.status.state, "online");
      await run(strip.paint("red"));
      assert.deepEqual(milliamps(), [10, 0, 0, 0]);
    });

    it("end at their deadline", async () => {
      const { strip, run, clock } = await pwmRig();
      const { lane } = strip.surface;
      const startMs = clock.now();
      const endless = lane.run(() => lane.engine.connection.line.until(startMs + 1e6));
      await assert.rejects(run(endless), { code: "TIMEOUT", message: /no progress for 30 s/ });
      assert.equal(clock.now(), startMs + 30_000);
    });
  });

  describe("upkeep", () => {
    it("of dead chains leaves a healthy one its share of the bridge", async () => {
      const strips = [0, 1, 2, 3, 4].map((channel) => ({ channel, count: 2, timeout: 500_000 }));
      const { strip, run, clock, chain } = await iseledRig({ strips, chains: [{ length: 2 }] });
      for (let red = 1; red < 20; red++) {
        const startMs = clock.now();
        await run(strip.paint([red, 0, 0]));
        assert.ok(clock.now() - startMs < 600);
        await clock.advance(333);
      }
      assert.equal(chain.devices[1].rgb[0], 19);
    });

    it("of chips on a stuck bus leaves each message its outcome", async () => {
      const { strip, run, clock, bus } = await i2cRig({ strips: [{}, { address: 0x31 }] });
      const stuck = new LedbusError("TIMEOUT", "the bus is stuck");
      bus.reach = () => new Promise((_, reject) => clock.at(clock.now() + 1000, () => reject(stuck)));
      await clock.advance(5000);
      const outcomes = [outcomeOf(strip.paint("red")), strip.read().then(({ ok }) => ok)];
      assert.deepEqual(await clock.run(Promise.all(outcomes), 5000), ["TIMEOUT", false]);
      assert.equal(await run(outcomeOf(strip.dim(5))), "TIMEOUT");
    });
  });

  describe("when the link is down", () => {
    it("defers light, fails jobs, and shows the light when it is back", async () => {
      const { strip, run, clock, cable, shown } = await pwmRig();
      const [during, queued] = [strip.paint(distinct(8)), outcomeOf(strip.command(SELECT))];
      await clock.advance(10);
      cable.unplug();
      assert.deepEqual(await run(Promise.all([during, queued])), ["deferred", "OFFLINE"]);
      assert.equal(await strip.paint("red", { target: 7 }), "deferred");
      await assert.rejects(strip.command(SELECT), { code: "OFFLINE", message: /unplugged/ });

      cable.take();
      cable.replug();
      await clock.advance(1000);
      assert.deepEqual(shown(8), [...distinct(7), [255, 0, 0]]);
      assert.ok(!cable.take().some((packet) => packet.startsWith("81 FE 02")), "jobs are not replayed");
    });

    it("backs off to one try a second, and reports each change once", async () => {
      const { clock, cable, link } = await pwmRig();
      const states = [];
      link.on("status", () => states.push(link.status.state));
      cable.unplug();
      await clock.advance(60_000);
      assert.ok(cable.opens > 55 && cable.opens < 66, `${cable.opens} tries`);
      cable.replug();
      await clock.advance(1600);
      assert.deepEqual(states, ["offline", "online"]);
    });

    it("refuses messages if waiting cannot help", async () => {
      const clock = new VirtualClock();
      const connector = () => Promise.reject(new LedbusError("INVALID_CONFIG", "that is a regular file"));
      const strip = new LedInterface({ protocol: "pwm", clock, connector }).addStrip();
      const expected = { code: "INVALID_CONFIG", message: /regular file/ };
      await assert.rejects(clock.run(strip.paint("red")), expected);
      await assert.rejects(strip.dim(50), expected);
      assert.equal(strip.state().brightness, 100);
    });
  });

  describe("closing", () => {
    it("sends the light it owes, fails waiting jobs, and leaves nothing behind", async () => {
      const { strip, run, clock, cable, link, shown } = await pwmRig({ refresh: "5s" });
      const outcomes = [strip.paint(distinct(8), { fade: "1min" }), outcomeOf(strip.command(SELECT))];
      await run(link.close());
      assert.deepEqual(await Promise.all(outcomes), ["sent", "CLOSED"]);
      assert.deepEqual([shown(8), cable.isOpen, clock.pendingTimers], [distinct(8), false, 0]);
      await assert.rejects(strip.paint("red"), { code: "CLOSED" });
      assert.throws(() => link.addStrip(), { code: "CLOSED" });
    });

    it("lets a store end in direct mode", async () => {
      const { strip, run, clock, link, bus } = await pwmRig();
      const stored = strip.memories.store(2, distinct(8));
      await clock.advance(20);
      await run(link.close());
      assert.deepEqual([await stored, bus.lamps[0].direct], ["sent", true]);
    });

    it("closes a link that opens too late", async () => {
      const clock = new VirtualClock();
      let closed = 0;
      const late = { write: assert.fail, close: async () => void closed++ };
      const connector = () => new Promise((resolve) => clock.at(300, () => resolve(late)));
      const link = new LedInterface({ protocol: "pwm", clock, connector });
      link.addStrip();
      await clock.advance(100);
      await clock.run(link.close());
      assert.equal(closed, 1);
    });

    it("waits for a link that is still opening, if light is owed", async () => {
      const clock = new VirtualClock();
      const link = new LedInterface({ protocol: "pwm", clock });
      const strip = link.addStrip();
      const outcome = strip.paint("red");
      await clock.run(link.close());
      assert.deepEqual([await outcome, [...strip.picture()]], ["sent", [255, 0, 0]]);
    });

    it("lets no job wait for the light of a strip that is gone", async () => {
      const clock = new VirtualClock();
      const link = new LedInterface({ protocol: "pwm", clock, refresh: 0 });
      const [gone, staying] = [link.addStrip(), link.addStrip({ address: 1 })];
      gone.surface.lane.redraw();
      const job = staying.command(SELECT);
      await clock.run(Promise.all([gone.close(), job]));
      assert.ok(clock.now() < 1000);
    });

    it("leaves a closed strip's lamps out of an exclusive bus's broadcasts", async () => {
      const two = [{ count: 2 }, { address: 2, count: 2 }];
      const { strips, run, link, shown } = await pwmRig({ exclusive: true, strips: two });
      await run(Promise.all([strips[0].paint("red"), strips[1].paint("lime")]));
      await run(strips[0].close());
      void strips[1].paint("blue", { fade: "1min" });
      await run(link.close());
      assert.deepEqual(shown(2, 1), [
        [255, 0, 0],
        [0, 0, 255],
      ]);
    });

    it("ends a tear-free effect on 128 lamps with the base light, in direct mode", async () => {
      const { strip, run, clock, link, shown, bus } = await pwmRig({
        exclusive: true,
        tearFree: true,
        strips: [{ count: 128 }],
      });
      await run(Promise.all([strip.paint(distinct(128)), strip.effects.start("rainbow")]));
      await clock.advance(20);
      await run(link.close());
      assert.deepEqual([shown(128), bus.lamps[0].direct], [distinct(128), true]);
    });

    it("leaves the other strips running, and frees the strip's addresses", async () => {
      const { strips, run, link, shown } = await pwmRig({ strips: [{ count: 1 }, { count: 1, address: 1 }] });
      await run(strips[0].close());
      await run(Promise.all([strips[1].paint("red"), link.addStrip({ count: 1 }).paint("blue")]));
      assert.deepEqual(shown(2), [
        [0, 0, 255],
        [255, 0, 0],
      ]);
    });
  });

  it("has a system clock that never calls back early", async () => {
    for (let i = 0; i < 50; i++) {
      const dueMs = systemClock.now() + 0.9;
      const firedMs = await new Promise((resolve) => systemClock.at(dueMs, () => resolve(systemClock.now())));
      assert.ok(firedMs >= dueMs);
    }
  });

  it("holds a raw command's light to the power limit", async () => {
    const { strip, run, clock, shown } = await pwmRig({ strips: [{ count: 8, limitMilliamps: 120 }] });
    await run(strip.command({ command: "broadcast", red: 255, green: 255, blue: 255 }));
    await clock.advance(1000);
    // 8 lamps of 60 mA want 480 mA, so they get a quarter.
    assert.deepEqual([shown(8), strip.limited], [Array(8).fill([63, 63, 63]), true]);
  });
});
