const assert = require("node:assert/strict");
const fc = require("fast-check");
const { encodeFrame } = require("../../../dist/lib/families/iseled/bridge/framing");
const { DARK, dimRecord, hex, OPS, outputs, rgbRecord, u16 } = require("../spec");

const statuses = (replies) => replies.map(({ seq, status }) => [seq, status]);
const filled = (count, colour) => Array(count).fill(colour);

module.exports = ({ connect, ready }) => {
  describe("frames", () => {
    it("holds the specification's example conversation, byte for byte", async () => {
      const host = await connect({ chains: [2] });
      await host.rig.setTempAdc(0, 365);
      await host.rig.setTempAdc(1, 348);
      host.write(hex("00 01 01 02 01 02 01 05 87 F7 65 10 00"));
      assert.deepEqual(statuses([await host.reply()]), [[0, "ok"]]);
      host.seq = 1;
      await host.ok("initInterface");
      await host.initStrip(2);

      host.heard = [];
      host.write(hex("00 02 03 02 06 06 01 10 02 FF 80 01 01 06 FF 9D 20 74 DE 00"));
      host.write(hex("00 02 04 02 32 02 02 05 1D B1 47 42 00"));
      await host.replies(2);
      const expected = [
        "00 02 03 02 86 05 3F 4F 28 5E 00",
        "00 02 04 04 B2 01 02 09 5C 01 6D F1 24 BE FD 0F 00",
        "00 02 04 02 B2 02 02 02 02 05 E4 C9 55 2E 00",
      ];
      assert.deepEqual(Buffer.from(host.heard), hex(expected.join("")));
      assert.deepEqual(await host.rig.pwm(), [
        [4079, 2048, 0],
        [0, 0, 4079],
      ]);
    });

    const withSeq = (host, ...rest) => encodeFrame(Buffer.of(...u16(host.seq), ...rest));
    const peek = (host, op, args) => host.frame(op, args, { seq: host.seq });
    const WHITE_TO_ALL = [255, 255, 255, 0];
    const DROPPED = {
      "empty frames": () => Buffer.alloc(9),
      "a frame with no body": () => encodeFrame(Buffer.alloc(0)),
      "a frame shorter than its header": (host) => withSeq(host, OPS.reset.op),
      "a frame with a wrong CRC": (host) =>
        peek(host, "setRgb", WHITE_TO_ALL).map((b, i, { length }) => (i === length - 2 ? (b % 255) + 1 : b)),
      "a frame that ends inside a COBS block": (host) => peek(host, "setRgb", WHITE_TO_ALL).subarray(0, -3),
      "a frame one byte too long": (host) => peek(host, "block", rgbRecord(1, filled(222, [9, 9, 9]))),
      "an echo of a reply": (host) => withSeq(host, OPS.setRgb.op + 0x80, 0, ...u16(...WHITE_TO_ALL)),
      "a boot message": () => Buffer.from("U-Boot 2024.01\r\n".repeat(100)),
    };
    for (const [what, bytes] of Object.entries(DROPPED)) {
      it(`drops ${what} in silence, and reads the next request`, async () => {
        const host = await ready();
        host.write(bytes(host));
        await host.ok("ping", [3]);
        assert.deepEqual(await host.rig.pwm(), filled(3, DARK));
      });
    }

    it("is back in step after any garbage", async () => {
      const host = await ready();
      for (const garbage of fc.sample(fc.uint8Array({ maxLength: 1500, size: "max" }), 30)) {
        host.write(garbage);
        await host.ok("ping", [3]);
      }
    });

    it("reads a request that trickles in a byte at a time", async () => {
      const host = await ready();
      for (const byte of host.frame("setRgb", [1, 0, 255, 2])) {
        host.write(Buffer.of(byte));
        await host.link.pause(1);
      }
      assert.equal((await host.reply()).status, "ok");
      assert.deepEqual(await host.rig.pwm(), [DARK, [16, 0, 4079], DARK]);
    });

    it("takes a body of exactly maxRequestBytes", async () => {
      const host = await ready({ chains: [220] });
      const block = Buffer.concat([dimRecord(1, [DARK, DARK]), rgbRecord(1, filled(220, [1, 2, 3]))]);
      assert.equal(4 + block.length, 672);
      await host.ok("block", block);
      assert.deepEqual(await host.rig.pwm(), filled(220, outputs([1, 2, 3])));
    });

    it("takes a last COBS block of 254 bytes with and without the final 01", async () => {
      const host = await connect();
      const frame = host.frame("hello", Buffer.alloc(246, 1), { seq: 0x0101, strip: 1 });
      assert.deepEqual([frame.length, frame[1], frame.at(-2)], [258, 0xff, 0x01]);
      host.write(frame, frame.subarray(0, -2), Buffer.of(0));
      assert.deepEqual(statuses(await host.replies(2)), filled(2, [0x0101, "ok"]));
    });
  });

  describe("sessions", () => {
    it("describes itself in reply to hello, and touches no LED", async () => {
      const host = await connect({ chains: [3, 3], maxChain: 100 });
      const { data } = await host.ok("hello", [1], { seq: 0xbeef, strip: 200 });
      assert.deepEqual(data.subarray(0, 8), Buffer.of(1, 2, ...u16(2048, 672, 100)));
      assert.equal(data.readBigUInt64LE(8), 0x00ff_0001_ffff_007en);
      assert.match(data.toString("latin1", 16), /^[ -~]{1,32}$/);
      assert.equal((await host.rig.stats()).commands, 0);
    });

    it("offers version 1 to a newer host, and ignores its further arguments", async () => {
      const host = await connect();
      assert.equal((await host.ok("hello", hex("07 00 AA BB CC"))).data[0], 1);
      await host.ok("initInterface");
    });

    it("starts no session for a hello with no version in common, or none at all", async () => {
      const host = await connect();
      const refusal = await host.request("hello", [0]);
      assert.equal(refusal.status, "badVersion");
      assert.equal(await host.status("initInterface"), "noSession");
      assert.equal(await host.status("hello", hex("01")), "badRequest");
      assert.equal(await host.status("initInterface"), "noSession");
      assert.deepEqual(refusal.data, (await host.ok("hello", [1])).data);
    });

    it("keeps its session through a refused hello", async () => {
      const host = await ready();
      assert.equal(await host.status("hello", [0], { seq: 900 }), "badVersion");
      await host.ok("ping", [3]);
    });

    it("never runs a duplicate twice", async () => {
      const host = await ready();
      const { seq } = host;
      const red = host.frame("setRgb", [255, 0, 0, 1]);
      host.write(red, host.frame("setRgb", [0, 0, 255, 1]), red);
      assert.deepEqual(statuses(await host.replies(3)), [
        [seq, "ok"],
        [seq + 1, "ok"],
        [seq, "outOfSequence"],
      ]);
      assert.deepEqual((await host.rig.pwm())[0], [0, 0, 4079]);
      await host.ok("ping", [3]);
    });

    it("runs nothing after a lost request, until the next hello", async () => {
      const host = await ready();
      host.seq++;
      assert.equal(await host.status("setRgb", [255, 0, 0, 0]), "outOfSequence");
      assert.equal(await host.status("setRgb", [255, 0, 0, 0]), "outOfSequence");
      assert.deepEqual(await host.rig.pwm(), filled(3, DARK));
      await host.ok("hello", [1]);
      await host.ok("ping", [3]);
    });

    it("counts on from 65535 to 0", async () => {
      const host = await ready();
      await host.ok("hello", [1], { seq: 0xfffe });
      await host.ok("ping", [3], { seq: 0xffff });
      await host.ok("ping", [3], { seq: 0 });
    });

    it("shows a restart by noSession and then notReady, while the LEDs stay lit", async () => {
      const host = await ready();
      await host.ok("setRgb", [255, 0, 0, 0]);
      await host.rig.reboot();
      assert.equal(await host.status("ping", [3]), "noSession");
      await host.ok("hello", [1]);
      assert.equal(await host.status("ping", [3]), "notReady");
      assert.deepEqual(await host.rig.pwm(), filled(3, [4079, 0, 0]));
    });
  });

  describe("flow control", () => {
    /** Adds small writes, then zeros, until the frames fill the window to its last byte. */
    function fillWindow(host, frames) {
      const room = () => 2048 - Buffer.concat(frames).length;
      while (room() >= 19) frames.push(host.frame("setRgb", [frames.length, 0, 0, 1]));
      host.write(...frames, Buffer.alloc(room()));
      return frames.length;
    }

    it("holds a full window while a long read runs and is sent, and answers in order", async () => {
      const host = await ready({ chains: [4079] });
      const { seq } = host;
      const count = fillWindow(host, [host.frame("readStatus", [4079])]);
      const replies = await host.replies(count);
      assert.deepEqual(
        statuses(replies),
        replies.map((_, i) => [seq + i, "ok"]),
      );
      assert.equal(replies[0].words.length, 4079);
      assert.deepEqual((await host.rig.pwm())[0], outputs([count - 1, 0, 0]));
      assert.equal((await host.rig.stats()).overflowedBytes, 0);
    });

    it("paints 4079 pixels from blocks that keep the window full", async () => {
      const host = await ready({ chains: [4079] });
      const colours = Array.from({ length: 4079 }, (_, i) => [i & 255, i >> 4, (7 * i) & 255]);
      const replies = [];
      for (let first = 0; first < 4079; first += 220) {
        if (first >= 3 * 220) replies.push(await host.reply());
        host.write(host.frame("block", rgbRecord(first + 1, colours.slice(first, first + 220))));
      }
      replies.push(...(await host.replies(3)));
      assert.deepEqual(
        replies.map(({ status }) => status),
        filled(19, "ok"),
      );
      assert.deepEqual(await host.rig.pwm(), colours.map(outputs));
      assert.equal((await host.rig.stats()).overflowedBytes, 0);
    });

    it("loses requests when it is overrun, runs none after the loss, and recovers", async () => {
      const host = await ready({ chains: [4079] });
      const read = host.frame("readStatus", [4079]);
      const writes = Array.from({ length: 210 }, (_, i) => host.frame("setRgb", [i + 1, 0, 0, 1]));
      host.write(read, ...writes);
      assert.equal((await host.reply()).status, "ok");
      assert.ok((await host.rig.stats()).overflowedBytes > 0);

      const held = await host.replies(100);
      host.write(host.frame("hello", [1]));
      while (held.at(-1).op !== OPS.hello.op + 0x80) held.push(await host.reply());
      const ran = held.findIndex(({ op, status }) => op !== OPS.setRgb.op + 0x80 || status !== "ok");
      assert.ok(ran >= 100 && ran < writes.length);
      assert.deepEqual((await host.rig.pwm())[0], outputs([ran, 0, 0]));
      await host.ok("ping", [4079]);
    });
  });
};
