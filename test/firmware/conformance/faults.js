const assert = require("node:assert/strict");
const { DARK, HOLD_OFF_MS, microseconds, u16 } = require("../spec");

const [UNDEFINED_COMMAND, TIMEOUT_FLAG] = [1 << 2, 1 << 7];
const outcome = ({ status, words, data }) => [status, words.length, data.length];

module.exports = ({ connect, ready }) => {
  describe("faults", () => {
    it("is dark after a power loss, and the first device flags a stray command until its status is read", async () => {
      const host = await ready();
      await host.ok("setPwmRed", [100, 0]);
      await host.ok("setRgb", [255, 0, 0, 0]);
      await host.rig.powerCycle();
      await host.ok("setRgb", [255, 0, 0, 0]);
      assert.deepEqual(await host.rig.pwm(), [DARK, DARK, DARK]);
      assert.deepEqual(outcome(await host.request("ping", [3])), ["timeout", 0, 0]);

      await host.link.pause(HOLD_OFF_MS.ping);
      assert.equal((await host.initStrip(3)).status, "ok");
      assert.deepEqual(await host.read("readParam", [2, 3]), [4095, 4095, 4095]);
      assert.deepEqual(await host.read("readStatus", [3]), [UNDEFINED_COMMAND, 0, 0]);
      assert.deepEqual(await host.read("readStatus", [3]), [0, 0, 0]);
    });

    it("times out on a cut chain, counts the devices before the cut, and all again after a repair", async () => {
      const host = await ready();
      await host.rig.cut(2);
      await host.ok("setRgb", [255, 0, 0, 0]);
      assert.deepEqual(await host.rig.pwm(), [[4079, 0, 0], [4079, 0, 0], DARK]);
      assert.deepEqual(outcome(await host.request("readTemp", [3])), ["timeout", 0, 0]);

      await host.link.pause(HOLD_OFF_MS.read);
      await host.ok("reset");
      const { status, data } = await host.initStrip(1);
      assert.deepEqual([status, data], ["chainLength", u16(1, 2)]);
      assert.deepEqual(await host.read("readStatus", [2]), [TIMEOUT_FLAG, TIMEOUT_FLAG]);

      await host.rig.repair();
      await host.ok("reset");
      assert.equal((await host.initStrip(3)).status, "ok");
    });

    it("loses a colour that is sent while the devices still wait for an answer", async () => {
      const host = await ready();
      await host.rig.cut(2);
      host.write(host.frame("readTemp", [3]), host.frame("setRgb", [255, 0, 0, 0]));
      assert.deepEqual(
        (await host.replies(2)).map(({ status }) => status),
        ["timeout", "ok"],
      );
      assert.deepEqual(await host.rig.pwm(), [DARK, DARK, DARK]);
    });

    it("times out on an init with nothing plugged in", async () => {
      const host = await connect();
      await host.rig.cut(0);
      await host.startDriver();
      assert.deepEqual(outcome(await host.initStrip(3)), ["timeout", 0, 0]);
    });

    it("passes both halves of a time-out to the driver", async () => {
      const host = await ready({ chains: [2000] });
      await host.ok("setTimeout", microseconds(0x1_ffff));
      await host.ok("readTemp", [2000]); // 95 ms
      await host.ok("setTimeout", microseconds(0x1_0000));
      assert.equal(await host.status("readTemp", [2000]), "timeout");
    });

    it("sends no words of a damaged answer", async () => {
      const host = await ready();
      await host.rig.noise();
      assert.deepEqual(outcome(await host.request("readTemp", [3])), ["crc", 0, 0]);
      await host.rig.repair();
      await host.ok("readTemp", [3]);
    });

    it("reports a stalled call, and does not take its late time-out for the next call's", async () => {
      const host = await ready();
      await host.ok("setTimeout", microseconds(2_300_000));
      await host.rig.cut(2);
      host.write(host.frame("ping", [3]), host.frame("setRgb", [255, 0, 0, 1]));
      assert.deepEqual((await host.replies(2)).map(outcome), [
        ["stalled", 0, 0],
        ["ok", 0, 0],
      ]);
      assert.deepEqual((await host.rig.pwm())[0], [4079, 0, 0]);
    });

    it("makes no call while a stalled one is open, until initInterface", async () => {
      const host = await ready({ chains: [3, 1] });
      await host.ok("setTimeout", microseconds(60_000_000));
      await host.rig.cut(2);
      assert.equal(await host.status("ping", [3]), "stalled");
      assert.equal(await host.status("setRgb", [255, 0, 0, 1], { strip: 1 }), "stalled");
      await host.ok("initInterface");
      assert.deepEqual(await host.read("readPwmRed", [1], { strip: 1 }), [0]);
    });

    it("stops a write where the evaluation quota ends, and never initialises its way round it", async () => {
      const host = await ready({ evaluationQuota: 3 });
      assert.equal(await host.status("setRgb", [255, 0, 0, 1, 255, 0, 0, 2, 255, 0, 0, 3]), "evaluationOver");
      await host.ok("hello", [1]);
      assert.equal(await host.status("initInterface"), "evaluationOver");
      assert.equal((await host.initStrip(3)).status, "evaluationOver");
      assert.equal(await host.status("setRgb", [255, 0, 0, 3]), "evaluationOver");
      assert.equal(await host.status("setRgb", [256, 0, 0, 3]), "badRequest");
      assert.deepEqual(await host.rig.pwm(), [[4079, 0, 0], [4079, 0, 0], DARK]);
    });
  });
};
