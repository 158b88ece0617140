// What goes out, against bytes from the protocols' layouts and against others' code. None of our readers is used.
const assert = require("node:assert/strict");
const E131Packet = require("e131/lib/e131/packet");
const fc = require("fast-check");
const sacn = require("sacn");
const { LedInterface } = require("../../dist/lib");
const { Canvas } = require("../../dist/lib/light/canvas");
const { VirtualClock } = require("../support/clock");
const { bytesOf, frameOf, networkRig, sacnData } = require("./out-rig");

/** The datagrams of one frame. */
async function sendOnce(protocol, strip, colours, options) {
  const rig = await networkRig(protocol, [strip], options);
  assert.equal(await rig.run(rig.strip.paint(colours)), "sent");
  return rig.wire.take();
}

const padded = (...channels) =>
  Buffer.concat(
    channels.map((each) => Buffer.from(each)),
    512,
  );

describe("DDP out", () => {
  it("sends a short strip as one packet with push, at its offset in bytes", async () => {
    assert.deepEqual(await sendOnce("ddp", { count: 2, address: 100 }, ["#010203", "#040506"]), [
      bytesOf("41 01 0b 01 0000012c 0006  010203 040506"),
    ]);
  });

  it("splits a long strip at 1440 bytes, and pushes only the last packet", async () => {
    const frame = frameOf(1000);
    const packets = await sendOnce("ddp", { count: 1000 }, frame);
    assert.deepEqual(
      packets.map((bytes) => bytes.subarray(0, 10)),
      ["40 01 0b 01 00000000 05a0", "40 01 0b 01 000005a0 05a0", "41 01 0b 01 00000b40 0078"].map(bytesOf),
    );
    assert.deepEqual(Buffer.concat(packets.map((bytes) => bytes.subarray(10))), frame);
  });

  it("pushes a frame that fills its last packet exactly", async () => {
    const packets = await sendOnce("ddp", { count: 960 }, "red");
    assert.deepEqual(
      packets.map((bytes) => bytes[0]),
      [0x40, 0x41],
    );
  });

  it("marks RGBW, and gives white what the colours have in common", async () => {
    assert.deepEqual(await sendOnce("ddp", { count: 2, address: 1, order: "rgbw" }, ["#ff8040", "white"]), [
      bytesOf("41 01 1b 01 00000004 0008  bf400040 000000ff"),
    ]);
    const [packet] = await sendOnce("ddp", { order: "rgbw", useWhite: false }, "#ff8040");
    assert.deepEqual(packet.subarray(10), bytesOf("ff804000"));
  });

  it("takes every order of three and of four channels", async () => {
    const ordersOf = (letters) =>
      letters ? [...letters].flatMap((l) => ordersOf(letters.replace(l, "")).map((rest) => l + rest)) : [""];
    const orders = [...ordersOf("rgb"), ...ordersOf("rgbw")];
    assert.equal(orders.length, 30);
    for (const order of orders) {
      const values = order.length === 3 ? { r: 30, g: 20, b: 4 } : { r: 26, g: 16, b: 0, w: 4 };
      const [packet] = await sendOnce("ddp", { order }, [30, 20, 4]);
      assert.deepEqual(
        [...packet.subarray(10)],
        [...order].map((letter) => values[letter]),
        order,
      );
    }
  });

  it("shows the strips of an interface with one push", async () => {
    const { strips, wire, run } = await networkRig("ddp", [{ address: 5 }, { address: 0 }]);
    await run(Promise.all([strips[0].paint("red"), strips[1].paint("blue")]));
    assert.deepEqual(wire.take(), [
      bytesOf("40 01 0b 01 00000000 0003 0000ff"),
      bytesOf("41 01 0b 01 0000000f 0003 ff0000"),
    ]);
  });
});

describe("sACN out", () => {
  it("is byte for byte what npm's e131 builds", async () => {
    const options = { name: "Hall", priority: 150, sync: false };
    const sent = await sendOnce("sacn", { count: 170, universe: 0x1234 }, frameOf(170), options);
    const theirs = new E131Packet(512);
    theirs.setCID(sent[0].subarray(22, 38));
    theirs.setSourceName("ledbus Hall");
    theirs.setPriority(150);
    theirs.setUniverse(0x1234);
    theirs.setSequenceNumber(0);
    theirs.getSlotsData().set(frameOf(170));
    assert.deepEqual(sent, [theirs.getBuffer()]);
  });

  it("is read by npm's sacn, across universes", async () => {
    const frame = frameOf(400);
    const sent = await sendOnce("sacn", { count: 400, universe: 255 }, frame);
    const read = sent.slice(0, -1).map((bytes) => new sacn.Packet(bytes));
    assert.deepEqual(
      read.map((each) => [
        each.universe,
        each.priority,
        each.syncUniverse,
        each.sourceName,
        each.payloadAsBuffer,
      ]),
      [0, 1, 2].map((i) => [255 + i, 100, 63999, "ledbus", padded(frame.subarray(510 * i, 510 * (i + 1)))]),
    );
  });

  it("ends a frame with a sync packet from the same source", async () => {
    const [data, sync] = await sendOnce("sacn", {}, "red", { syncUniverse: 7962 });
    const cid = data.toString("hex", 22, 38);
    assert.deepEqual(
      sync,
      bytesOf(`0010 0000 4153432d45312e3137000000 7021 00000008 ${cid}  700b 00000001 00 1f1a 0000`),
    );
    assert.equal(data.readUInt16BE(109), 7962);
  });

  it("cuts a long name between characters, and ends it with a zero", async () => {
    const [data] = await sendOnce("sacn", {}, "red", { name: `x${"ü".repeat(40)}` });
    assert.equal(data.toString("utf8", 44, 108), `ledbus x${"ü".repeat(27)}\0\0`);
    assert.equal(data[108], 100);
  });

  it("splits no pixel: a strip that begins late goes on at channel 1", async () => {
    const frame = frameOf(3);
    const sent = sacnData(await sendOnce("sacn", { count: 3, address: 506 }, frame));
    assert.deepEqual(
      sent.map(({ channels }) => channels),
      [padded(Buffer.alloc(505), frame.subarray(0, 6)), padded(frame.subarray(6))],
    );
  });

  it("fills a universe with 128 RGBW pixels, or as few as the device is set to", async () => {
    const litIn = async (strip) =>
      sacnData(await sendOnce("sacn", strip, "red")).map(({ channels }) => channels.filter(Boolean).length);
    assert.deepEqual(await litIn({ count: 300, order: "grbw" }), [128, 128, 44]);
    assert.deepEqual(await litIn({ count: 300, address: 2 }), [170, 130]);
    assert.deepEqual(await litIn({ count: 200, address: 151, pixelsPerUniverse: 100 }), [50, 100, 50]);
  });

  it("puts strips that share a universe in one packet", async () => {
    const { strips, wire, run } = await networkRig("sacn", [{}, { address: 4, order: "wbgr" }]);
    await run(strips[0].paint("#010203"));
    await run(strips[1].paint("#050604"));
    assert.deepEqual(sacnData(wire.take()).at(-1).channels, padded([1, 2, 3, 4, 0, 2, 1]));
  });
});

describe("Art-Net out", () => {
  const ID = "4172742d4e657400";

  it("sends ArtDmx with net, subnet and universe low byte first, then ArtSync", async () => {
    const frame = frameOf(171);
    assert.deepEqual(await sendOnce("artnet", { count: 171, universe: 0x12ff }, frame), [
      Buffer.concat([bytesOf(`${ID} 0050 000e 01 00 ff 12 0200`), padded(frame.subarray(0, 510))]),
      Buffer.concat([bytesOf(`${ID} 0050 000e 01 00 00 13 0200`), padded(frame.subarray(510))]),
      bytesOf(`${ID} 0052 000e 0000`),
    ]);
  });

  it("sends no ArtSync without sync", async () => {
    assert.deepEqual(
      (await sendOnce("artnet", {}, "red", { sync: false })).map((bytes) => bytes[9]),
      [0x50],
    );
  });
});

describe("a frame that is encoded in one loop", () => {
  it("has the words and the faint pixels of one that is encoded pixel by pixel", () => {
    const values = (...choices) => fc.array(fc.constantFrom(...choices), { minLength: 12, maxLength: 12 });
    const [colours, gains] = [values(0, 0.4, 1, 127.5, 255), values(0, 0.001, 0.7, 1)];
    fc.assert(
      fc.property(colours, gains, fc.boolean(), fc.boolean(), (colour, gain, limited, hasHeadroom) => {
        const [one, all] = [0, 1].map(() => {
          const canvas = Object.assign(new Canvas(4), { limited, hasHeadroom });
          canvas.colour.set(colour);
          canvas.gain.set(gain);
          canvas.covered[0] = 1;
          return canvas;
        });
        const words = new Float64Array(4);
        all.packAll(4, words);
        assert.deepEqual(
          [[...words], all.faint],
          [[0, 1, 2, 3].map((pixel) => one.packed(pixel)), one.faint],
        );
      }),
      { numRuns: 500 },
    );
  });
});

describe("sequence numbers out", () => {
  for (const [protocol, at, first, last] of [
    ["ddp", 1, 1, 15],
    ["sacn", 111, 0, 255],
    ["artnet", 12, 1, 255],
  ]) {
    it(`run from ${first} to ${last} and round again on ${protocol}`, async () => {
      const { strip, wire, clock, run } = await networkRig(protocol, [{}], { sync: false });
      await run(strip.paint("red"));
      await clock.advance(220_000);
      const numbers = wire.take().map((bytes) => bytes[at]);
      assert.ok(numbers.length > 256);
      assert.deepEqual(
        numbers,
        numbers.map((_, i) => first + (i % (last - first + 1))),
      );
    });
  }
});

describe("the network family's settings", () => {
  const open = (link, ...strips) => {
    const opened = new LedInterface({ clock: new VirtualClock(), ...link });
    return strips.map((strip) => opened.addStrip(strip));
  };
  const udp = (host) => ({ protocol: "ddp", connection: "udp", host });
  const [ddp, e1_31, artnet] = ["ddp", "sacn", "artnet"].map((protocol) => ({ protocol }));

  for (const [text, ...settings] of [
    [/host is missing/, udp("")],
    // The settings are refused before any socket is made.
    [/host must be the device's own address, and not a multicast group/, udp("239.255.0.1")],
    ...["http://wled.local", "wled.local:4048", "192.168.1.256", "192.168.1", "192.168.01.5", "::1"].map(
      (host) => [/host must be the device's host name or IPv4 address/, udp(host)],
    ),
    [/connection must be one of simulator, udp/, { ...ddp, connection: "tcp" }],
    [/fps must be a whole number from 1 to 120/, { ...ddp, fps: 0 }],
    [/priority must be a whole number from 0 to 200/, { ...e1_31, priority: 201 }],
    [/syncUniverse needs sync/, { ...e1_31, sync: false, syncUniverse: 5 }],
    [/universe must be a whole number from 1 to 63999/, e1_31, { universe: 0 }],
    [/count must be a whole number from 1 to 340/, artnet, { universe: 32766, count: 341 }],
    [/count must be a whole number from 1 to 100000/, ddp, { count: 100_001 }],
    [/address must be a whole number from 1 to 509/, e1_31, { address: 510, order: "rgbw" }],
    [
      /pixelsPerUniverse must be a whole number from 1 to 128/,
      e1_31,
      { pixelsPerUniverse: 170, order: "rgbw" },
    ],
    [/order must be r, g, b and any w/, ddp, { order: "rgbb" }],
    [/useWhite needs an order with a "w"/, ddp, { useWhite: false }],
    [
      /overlap those of strip "A": change its universe/,
      e1_31,
      { name: "A", count: 171 },
      { universe: 2, address: 3 },
    ],
    [/overlap those of strip "A"/, ddp, { name: "A", count: 10, order: "rgbw" }, { address: 13 }],
  ]) {
    it(`refuses ${JSON.stringify(settings)}`, () =>
      assert.throws(() => open(...settings), { code: "INVALID_CONFIG", message: text }));
  }

  it("takes each protocol's own port, and one interface for a device", async () => {
    const links = ["ddp", "sacn", "artnet"].map(
      (protocol) => new LedInterface({ ...udp("127.0.0.1"), protocol }),
    );
    assert.deepEqual(
      links.map(({ label }) => label),
      ["127.0.0.1:4048", "127.0.0.1:5568", "127.0.0.1:6454"],
    );
    assert.throws(() => new LedInterface(udp("Localhost")), /already used/);
    for (const link of links) await link.close();
  });

  it("bring any frame to the simulator, wherever the strip lies", () =>
    fc.assert(
      fc.asyncProperty(
        fc.constantFrom(ddp, e1_31, artnet),
        fc.record({
          count: fc.integer({ min: 2, max: 700 }),
          address: fc.integer({ min: 1, max: 300 }),
          order: fc.constantFrom("rgb", "bgr", "wgrb", "rgbw"),
          pixelsPerUniverse: fc.constantFrom("", 100, 128),
        }),
        async (link, settings) => {
          const [strip] = open(link, settings);
          await strip.surface.clock.run(strip.paint(frameOf(settings.count)));
          assert.deepEqual(Buffer.from(strip.picture()), frameOf(settings.count));
        },
      ),
      { numRuns: 40 },
    ));
});
