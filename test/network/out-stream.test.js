// When packets go out: pace, keep-alive, stop, deploys and faults.
const assert = require("node:assert/strict");
const { LedInterface } = require("../../dist/lib");
const { artPollReplies } = require("../../dist/lib/families/network/packets/artnet");
const { ddpStatus } = require("../../dist/lib/families/network/packets/ddp");
const { VirtualClock } = require("../support/clock");
const { bytesOf, networkRig, sacnData } = require("./out-rig");

const gapsOf = (sent) => sent.slice(1).map(({ timeMs }, i) => timeMs - sent[i].timeMs);
const firstChannels = ({ channels }, count = 3) => [...channels.subarray(0, count)];

describe("a stream out", () => {
  it("sends nothing before there is light, and no universe that has none", async () => {
    const { strip, wire, clock, run } = await networkRig("sacn", [{ count: 400 }]);
    await clock.advance(5000);
    assert.deepEqual(wire.take(), []);
    await run(strip.paint("red", { target: 200 }));
    assert.deepEqual(
      sacnData(wire.take()).map(({ universe }) => universe),
      [2],
    );
  });

  it("sends still light at once, three more times, and then every 800 ms", async () => {
    const { strip, wire, clock, run } = await networkRig("ddp", [{}]);
    await run(strip.paint("red"));
    await clock.advance(2000);
    assert.deepEqual(
      wire.sent.map(({ timeMs }) => timeMs),
      [0, 100, 200, 300, 1100, 1900],
    );
    assert.ok(wire.take().every((bytes) => bytes.subarray(10).equals(bytesOf("ff0000"))));
  });

  for (const fps of [10, 40, 60, 120]) {
    it(`draws moving light ${fps} times a second, and sends each frame once`, async () => {
      const { link, strip, wire, clock, run } = await networkRig("ddp", [{ count: 480 }], { fps });
      const { gap } = strip.surface.lane;
      await run(strip.effects.start("rainbow"));
      const version = gap.version;
      wire.take();
      await clock.advance(2001);
      assert.deepEqual([wire.sent.length, gap.version - version], [2 * fps, 2 * fps]);
      // 1450 bytes take 116 microseconds at 100 Mbit/s.
      assert.equal(Math.round(link.busyMs / 0.116), 2 * fps + 1);
    });
  }

  it("keeps its rate under a flood, and ends with the last colour", async () => {
    const { strip, wire, clock, run } = await networkRig("ddp", [{}]);
    const outcomes = [];
    for (let i = 1; i <= 200; i++) {
      outcomes.push(strip.paint([i, 0, 0]));
      await clock.advance(1);
    }
    assert.deepEqual(new Set(await run(Promise.all(outcomes))), new Set(["sent", "superseded"]));
    assert.deepEqual(new Set(gapsOf(wire.sent)), new Set([25]));
    assert.equal(wire.take().at(-1)[10], 200);
  });

  it("gives each of a run of whole frames its outcome, also when a part is named in between", async () => {
    const { strip, run } = await networkRig("ddp", [{ count: 2 }]);
    const ended = [];
    const paint = (name, colour, options) =>
      strip.paint(colour, options).then((outcome) => ended.push(`${name} ${outcome}`));
    await run(Promise.all([paint("a", "red"), paint("b", "lime"), paint("c", "blue")]));
    await run(
      Promise.all([
        paint("d", "red"),
        paint("fade", "lime", { fade: 500 }),
        paint("part", "red", { target: 0 }),
      ]),
    );
    assert.deepEqual(ended, [
      "a superseded",
      "b superseded",
      "c sent",
      "d superseded",
      "part sent",
      "fade superseded",
    ]);
    assert.deepEqual([...strip.picture()], [255, 0, 0, 0, 255, 0]);
  });

  it("piles nothing up behind a link that has stalled", async () => {
    const { strip, wire, clock, run } = await networkRig("ddp", [{}]);
    let resume;
    wire.stall = new Promise((resolve) => (resume = resolve));
    const outcomes = [];
    for (const colour of ["red", "lime", "blue"]) {
      outcomes.push(strip.paint(colour));
      await clock.advance(2000);
    }
    resume();
    await run(Promise.all(outcomes));
    assert.deepEqual(
      wire.take().map((bytes) => bytes.toString("hex", 10)),
      ["ff0000", "0000ff"],
    );
  });

  it("defers light while the network is down, and sends it when that is back", async () => {
    const { link, strip, wire, clock, run } = await networkRig("sacn", [{}]);
    await run(strip.paint("red"));
    wire.goDown();
    wire.take();
    await clock.advance(5000);
    assert.equal(link.status.state, "offline");
    assert.equal(await run(strip.paint("blue")), "deferred");
    const { ok, confirmed, faults } = await run(strip.read());
    assert.deepEqual(
      [ok, confirmed, faults],
      [false, false, [{ kind: "offline", text: "the network is down" }]],
    );
    wire.comeUp();
    await clock.advance(3000);
    assert.equal(link.status.state, "online");
    assert.deepEqual(
      new Set(sacnData(wire.take()).map((each) => firstChannels(each).join())),
      new Set(["0,0,255"]),
    );
  });
});

describe("the end of a stream out", () => {
  it("is three terminated packets a universe on sACN, in sequence and with the last levels", async () => {
    const { link, strip, wire, clock, run } = await networkRig("sacn", [{ count: 171 }]);
    await run(strip.paint("red"));
    wire.take();
    await run(link.close());
    assert.deepEqual(
      sacnData(wire.take()).map((each) => [
        each.universe,
        each.sequence,
        each.terminated,
        firstChannels(each),
      ]),
      [1, 2, 3].flatMap((sequence) => [1, 2].map((universe) => [universe, sequence, true, [255, 0, 0]])),
    );
    assert.deepEqual([wire.isOpen, clock.pendingTimers], [false, 0]);
  });

  for (const protocol of ["ddp", "artnet"]) {
    it(`is silence on ${protocol}`, async () => {
      const { link, strip, wire, clock, run } = await networkRig(protocol, [{}]);
      await run(strip.paint("red"));
      wire.take();
      await run(link.close());
      assert.deepEqual([wire.take(), wire.isOpen, clock.pendingTimers], [[], false, 0]);
    });
  }

  it("takes only the universes of a deleted strip, and darkens its channels in a shared one", async () => {
    const { strips, wire, clock, run } = await networkRig("sacn", [{}, { address: 4, count: 200 }]);
    await run(Promise.all(strips.map((strip) => strip.paint("white"))));
    wire.take();
    await run(strips[1].close());
    await clock.advance(100);
    assert.deepEqual(
      sacnData(wire.take()).map((each) => [each.universe, each.terminated, firstChannels(each, 4)]),
      [...Array(3).fill([2, true, [255, 255, 255, 255]]), [1, false, [255, 255, 255, 0]]],
    );
  });
});

describe("a stream out through a deploy", () => {
  async function deploying(protocol, strips) {
    const rig = await networkRig(protocol, strips);
    await rig.run(Promise.all(rig.strips.map((strip) => strip.paint("red"))));
    await rig.run(rig.link.close({ keep: true }));
    return rig;
  }

  it("is one source with no gap and no end, although the deploy takes 15 s and changes the priority", async () => {
    const { wire, clock, open, run } = await deploying("sacn", [{}]);
    await clock.advance(15_000);
    const { strip } = await open([{}], { priority: 120 });
    await clock.advance(30_000);
    await run(strip.paint("blue"));

    const sent = sacnData(wire.sent.map(({ bytes }) => bytes));
    assert.equal(Math.max(...gapsOf(wire.sent)), 800);
    assert.deepEqual(
      sent.map((each) => [each.cid, each.sequence, each.terminated, firstChannels(each)]),
      sent.map((_, i) => [sent[0].cid, i, false, i < sent.length - 1 ? [255, 0, 0] : [0, 0, 255]]),
    );
    assert.deepEqual([sent[0].priority, sent.at(-1).priority, wire.opens], [100, 120, 1]);
  });

  it("goes on when only the strip is deployed again", async () => {
    const { link, strip, wire, clock, run } = await networkRig("artnet", [{}], { sync: false });
    await run(strip.paint("red"));
    await run(strip.close({ keep: true }));
    await clock.advance(5000);
    link.addStrip();
    await clock.advance(30_000);
    assert.equal(Math.max(...gapsOf([...wire.sent, { timeMs: clock.now() }])), 800);
    assert.ok(wire.take().every((bytes) => bytes[18] === 255));
  });

  it("ends the universe that a strip has left, soon after the deploy", async () => {
    const { wire, clock, open } = await deploying("sacn", [{}, { universe: 2 }]);
    await open([{}, { universe: 3 }]);
    await clock.advance(500);
    assert.deepEqual(
      sacnData(wire.take()).flatMap((each) => (each.terminated ? each.universe : [])),
      [2, 2, 2],
    );
    await clock.advance(800);
    assert.deepEqual(
      sacnData(wire.take()).map(({ universe }) => universe),
      [1],
    );
  });

  it("does not paint the old DDP packets over a strip that has moved", async () => {
    const { wire, open, run } = await deploying("ddp", [{ count: 2, address: 1 }]);
    const { strip } = await open([{ count: 2 }]);
    wire.take();
    await run(strip.paint("blue"));
    assert.deepEqual(
      wire.take().map((bytes) => bytes.subarray(4)),
      [bytesOf("00000000 0006 0000ff 0000ff")],
    );
  });

  it("recovers from a network that fails just as the next interface takes over", async () => {
    const { wire, clock, open } = await deploying("sacn", [{}]);
    const opening = open([{}]);
    wire.goDown();
    wire.comeUp();
    await opening;
    wire.take();
    await clock.advance(2000);
    assert.deepEqual(firstChannels(sacnData(wire.take()).at(-1)), [255, 0, 0]);
  });

  it("ends cleanly after 20 s if nothing comes back", async () => {
    const { wire, clock } = await deploying("sacn", [{}]);
    await clock.advance(19_999);
    assert.ok(sacnData(wire.take()).every(({ terminated }) => !terminated));
    await clock.advance(1);
    assert.deepEqual(
      sacnData(wire.take()).map(({ terminated }) => terminated),
      [true, true, true],
    );
    assert.deepEqual([wire.isOpen, clock.pendingTimers], [false, 0]);
  });

  it("leaves the old device soon after a deploy that names another", async () => {
    const { wire, clock, open } = await deploying("sacn", [{}]);
    await open([{}], { connector: undefined });
    await clock.advance(500);
    assert.deepEqual([sacnData(wire.take()).at(-1).terminated, wire.isOpen], [true, false]);
  });
});

describe("the health of a network device", () => {
  const verdict = ({ ok, confirmed, faults }) => [ok, confirmed, faults.map(({ kind }) => kind)];
  const DDP_QUERY = bytesOf("42 00 00 fb 00000000 0000");
  const ART_POLL = bytesOf("4172742d4e657400 0020 000e 0000");

  it("is unconfirmed, and no fault, in one that has never answered", async () => {
    for (const [protocol, questions] of [
      ["ddp", Array(3).fill(DDP_QUERY)],
      ["sacn", []],
      ["artnet", Array(3).fill(ART_POLL)],
    ]) {
      const { link, strip, wire, run } = await networkRig(protocol, [{}]);
      const readings = await run(Promise.all([strip.read(), strip.read()]));
      assert.deepEqual(readings.map(verdict), Array(2).fill([true, false, []]));
      assert.deepEqual([wire.take(), link.acknowledges], [questions, false]);
    }
  });

  it("names a DDP device, and misses it when it falls silent, even after a deploy", async () => {
    const { link, strip, wire, open, run } = await networkRig("ddp", [{}]);
    const json = Buffer.from('{"status":{"man":"Minleon","mod":"NDB","ver":"1.0"}}');
    const status = Buffer.concat([bytesOf("45 00 00 fb 00000000 00"), Buffer.of(json.length), json]);
    wire.answer = () => [bytesOf("ff"), status];
    assert.deepEqual((await run(strip.read())).device, { name: "Minleon NDB", version: "1.0" });

    await run(link.close({ keep: true }));
    const { strip: next } = await open([{}]);
    wire.answer = () => [];
    assert.deepEqual(verdict(await run(next.read())), [false, false, ["silent"]]);
    assert.match(next.faults[0].text, /no longer answers/);
    wire.answer = () => [status];
    assert.deepEqual([verdict(await run(next.read())), next.faults], [[true, true, []], []]);
  });

  it("does not miss a device that answers only once a second, as the stream node does", async () => {
    const { strip, wire, clock, run } = await networkRig("ddp", [{}]);
    const status = ddpStatus({ manufacturer: "ledbus", model: "Facade", version: "1" });
    let answeredAtMs = -Infinity;
    wire.answer = () => {
      if (clock.now() < answeredAtMs + 1000) return [];
      answeredAtMs = clock.now();
      return [status];
    };
    for (let i = 0; i < 3; i++) assert.deepEqual(verdict(await run(strip.read())), [true, true, []]);
  });

  it("gathers an Art-Net node's universes, and tells when it has none of ours", async () => {
    const { strip, wire, run } = await networkRig("artnet", [{}]);
    const universes = [1, 2, 3, 4, 5, 6];
    wire.answer = () =>
      artPollReplies([{ address: "127.0.0.1", shortName: "Gate", longName: "", universes }]);
    const reading = await run(strip.read());
    assert.deepEqual(
      [verdict(reading), reading.device],
      [[false, true, ["universe"]], { name: "Gate", universes }],
    );
  });

  it("does not hold the light up", async () => {
    const { strip, clock, run } = await networkRig("artnet", [{}]);
    const reading = strip.read();
    await clock.advance(100);
    assert.equal(await run(strip.paint("red")), "sent");
    assert.equal(clock.now(), 100);
    await run(reading);
  });

  it("shows a closed port as a fault while that lasts, and goes on sending", async () => {
    const { link, strip, wire, clock, run } = await networkRig("sacn", [{}]);
    wire.answer = () => (wire.link.refusals++, []);
    await run(strip.paint("red"));
    await clock.advance(10_000);
    assert.deepEqual(
      [link.status.state, verdict(await run(strip.read()))],
      ["online", [false, false, ["refused"]]],
    );
    assert.equal(await run(strip.paint("blue")), "sent");
    wire.answer = () => [];
    await clock.advance(5000);
    assert.deepEqual(strip.faults, []);
  });
});

describe("a simulated network device", () => {
  for (const protocol of ["ddp", "sacn", "artnet"]) {
    it(`on ${protocol} goes dark without packets, and gets its light back unasked`, async () => {
      const clock = new VirtualClock();
      const strip = new LedInterface({ protocol, clock }).addStrip();
      const redAfter = async (fault, waitMs, more) => {
        await clock.run(strip.command({ command: "simulate", fault, ...more }));
        await clock.advance(waitMs);
        return strip.picture()[0];
      };
      await clock.run(strip.paint("red"));
      assert.equal(await redAfter("repair", 60_000), 255);
      assert.equal(await redAfter("power-cycle", 0), 0);
      assert.equal(await redAfter("repair", 800), 255);
      assert.equal(await redAfter("unplug", 2500), 0);
      assert.equal(await redAfter("repair", 800), 255);
      assert.equal(await redAfter("noise", 2500, { rate: 1 }), 0);
    });
  }
});
