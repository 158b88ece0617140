const assert = require("node:assert/strict");
const fc = require("fast-check");
const { encodeFrame, FrameParser, wireBytes } = require("../../dist/lib/families/iseled/bridge/framing");

const MAX_BODY = 672;
const RUNS = { numRuns: Number(process.env.FUZZ_ROUNDS ?? 20_000) / 100 };

/** With and without zeros, and often at the edges of a COBS block. */
const bytesOf = (sizes) =>
  fc
    .tuple(sizes, fc.nat(1))
    .chain(([size, min]) => fc.uint8Array({ min, minLength: size, maxLength: size }))
    .map(Buffer.from);
const body = bytesOf(
  fc.oneof(fc.integer({ min: 4, max: MAX_BODY }), fc.constantFrom(249, 250, 251, 254, 504, MAX_BODY)),
);
const garbage = bytesOf(fc.nat(1500));

describe("the TypeScript frame parser under random input", () => {
  it("finds every whole frame between any garbage, in fragments of any size", () => {
    const pieces = fc.array(fc.tuple(garbage, body), { maxLength: 4 });
    const property = fc.property(pieces, fc.integer({ min: 1, max: 300 }), (pairs, fragmentBytes) => {
      const stream = Buffer.concat(pairs.flatMap(([noise, sent]) => [noise, encodeFrame(sent)]));
      const parser = new FrameParser(MAX_BODY);
      const found = [];
      for (let at = 0; at < stream.length; at += fragmentBytes) {
        found.push(...parser.push(stream.subarray(at, at + fragmentBytes)));
      }
      // Garbage may hold an intact frame with an empty body, whose CRC is 0. Its reader drops that.
      assert.deepEqual(
        found.filter(({ length }) => length > 0),
        pairs.map(([, sent]) => sent),
      );
    });
    fc.assert(property, RUNS);
  });

  const DAMAGE = {
    "a changed byte": (frame, at, byte) => frame.map((old, i) => (i === at ? old ^ byte : old)),
    "a lost byte": (frame, at) => frame.filter((_, i) => i !== at),
    "an extra byte": (frame, at, byte) => Buffer.of(...frame.subarray(0, at), byte, ...frame.subarray(at)),
    "a lost end": (frame, at) => frame.subarray(0, at + 1),
  };
  for (const [what, damage] of Object.entries(DAMAGE)) {
    it(`makes no other body of a frame with ${what}, and reads the next`, () => {
      const property = fc.property(
        body,
        body,
        fc.nat(),
        fc.integer({ min: 1, max: 255 }),
        (first, next, place, byte) => {
          const frame = encodeFrame(first);
          const parser = new FrameParser(MAX_BODY);
          const salvaged = parser.push(
            Buffer.of(...damage(frame, 1 + (place % (frame.length - 2)), byte), 0),
          );
          // Damage to the optional last code leaves the body whole.
          assert.deepEqual(
            salvaged.filter((found) => found.length > 0 && !found.equals(first)),
            [],
          );
          assert.deepEqual(parser.push(encodeFrame(next)), [next]);
        },
      );
      fc.assert(property, RUNS);
    });
  }

  it("drops and counts a frame that is too long", () => {
    const property = fc.property(
      bytesOf(fc.integer({ min: MAX_BODY + 1, max: 1500 })),
      body,
      (long, next) => {
        const parser = new FrameParser(MAX_BODY);
        assert.deepEqual(parser.push(Buffer.concat([encodeFrame(long), encodeFrame(next)])), [next]);
        assert.equal(parser.damaged, 1);
      },
    );
    fc.assert(property, RUNS);
  });

  it("is sent frames with no zero inside, and no longer than wireBytes promises", () => {
    const property = fc.property(body, (sent) => {
      const frame = encodeFrame(sent);
      assert.equal(frame.indexOf(0, 1), frame.length - 1);
      assert.ok(frame.length <= wireBytes(sent.length));
    });
    fc.assert(property, RUNS);
  });
});
