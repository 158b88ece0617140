const assert = require("node:assert/strict");
const { fork } = require("node:child_process");
const { once } = require("node:events");
const fs = require("node:fs");
const { ERRNO, openI2cBus } = require("../support/i2c");

const RESET_VALUES = [0x00, 0, 0, 0, 0x00, 0, 0x4f, 0x4f, 0x4f, 0x4f];

describe("an I2C link through i2c-bus on an emulated bus", () => {
  let rig, child;

  function start(env) {
    child = fork(require.resolve("./i2c-child"), { env: { ...rig.env, ...env }, execArgv: [] });
  }

  async function call(...request) {
    child.send(request);
    const [{ result, error }] = await once(child, "message");
    if (error) throw Object.assign(new Error(), error);
    return result;
  }

  beforeEach(() => {
    // Chips that read truly show what the link has carried.
    const lenient = { reads: "true", keepsRegisters: true };
    const chips = [
      { address: 0x30, ...lenient },
      { address: 0x31, channels: 3, ...lenient },
      { address: 0x32 },
    ];
    rig = openI2cBus({ bus: 1, chips });
  });

  afterEach(async () => {
    if (child.kill()) await once(child, "exit");
    rig.close();
  });

  describe("without a working i2c-bus", () => {
    for (const [missing, message] of [
      ["module", /i2c-bus.*not installed.*compiler.*npm install i2c-bus/],
      ["addon", /i2c-bus.*not built.*compiler.*npm rebuild i2c-bus/],
    ]) {
      it(`loads, and says how to get the missing ${missing}`, async () => {
        start({ MISSING: missing });
        await assert.rejects(call("open", 1), { code: "UNSUPPORTED", message });
      });
    }
  });

  describe("once open", () => {
    beforeEach(() => {
      start();
      return call("open", 1);
    });

    it("writes and reads each chip's own registers", async () => {
      await call("writeByte", 0x30, 6, 0xbf);
      await call("writeByte", 0x30, 4, 0x55);
      await call("writeByte", 0x31, 4, 0x04);
      assert.equal(await call("readByte", 0x30, 6), 0xbf);
      assert.equal(await call("readByte", 0x31, 6), 0x4f);
      assert.deepEqual(rig.milliamps(0x30), [24, 10, 10, 10]);
      assert.deepEqual(rig.milliamps(0x31), [0, 10, 0]);
    });

    it("passes on whatever a chip makes of a standard read, by default 0xFF", async () => {
      await call("writeByte", 0x32, 0, 0x1c);
      await call("writeByte", 0x32, 7, 0x21);
      const read = () => call("readByte", 0x32, 6).catch(({ code }) => code);
      assert.equal(await read(), 0xff);
      const answers = { zeros: 0, echo: 0x21, nack: "NACK", arbitration: "HARDWARE", true: 0x4f };
      for (const [reads, answer] of Object.entries(answers)) {
        rig.answerReads(0x32, reads);
        assert.equal(await read(), answer);
      }
    });

    it("sends nothing but what was asked, in order, even when asked all at once", async () => {
      const writes = [0x30, 0x30, 0x31, 0x30].map((address, value) => [address, 6, value]);
      const nowMs = () => Number(process.hrtime.bigint() / 1000n) / 1000;
      const startMs = nowMs();
      await call("writeAtOnce", writes);
      const { transfers } = rig;
      assert.deepEqual(
        transfers.map(({ address, register, value }) => [address, register, value]),
        writes,
      );
      const times = [startMs, ...transfers.map(({ timeMs }) => timeMs), nowMs()];
      assert.deepEqual(
        times,
        times.toSorted((a, b) => a - b),
      );
    });

    for (const reset of [0b101, 0b111]) {
      it(`passes on the NACK that ends reset 0b${reset.toString(2)}`, async () => {
        await call("writeByte", 0x30, 7, 0x10);
        await assert.rejects(call("writeByte", 0x30, 0, reset), { code: "NACK" });
        assert.deepEqual(rig.registers(0x30), RESET_VALUES);
      });
    }

    it("shows an address that nobody answers both ways", async () => {
      await assert.rejects(call("readByte", 30, 0), { code: "NACK", message: /0x1E \(30\) on bus 1/ });
    });

    it("keeps the link and the other chips while one chip is away", async () => {
      await call("writeByte", 0x30, 6, 1);
      rig.vanish(0x30);
      await assert.rejects(call("readByte", 0x30, 6), { code: "NACK" });
      assert.equal(await call("readByte", 0x31, 6), 0x4f);
      rig.restore(0x30);
      assert.equal(await call("readByte", 0x30, 6), 1);
      rig.powerCycle(0x30);
      assert.equal(await call("readByte", 0x30, 6), 0x4f);
      assert.deepEqual(await call("losses"), []);
    });

    for (const [name, code] of Object.entries({
      EREMOTEIO: "NACK",
      ENXIO: "NACK",
      EIO: "NACK",
      ETIMEDOUT: "TIMEOUT",
      EAGAIN: "HARDWARE",
      EBUSY: "HARDWARE",
      ENODEV: "OFFLINE",
    })) {
      it(`reports ${name} from a transfer as ${code}`, async () => {
        rig.fail(0x30, ERRNO[name]);
        await assert.rejects(call("writeByte", 0x30, 6, 1), { code, message: /^(?!.*kernel driver)/ });
        assert.deepEqual(await call("losses"), code === "OFFLINE" ? [code] : []);
      });
    }

    it("says each time that a kernel driver has the address, and never writes to address 0 instead", async () => {
      rig.claim(0x30);
      const before = await call("countDescriptors");
      for (let attempt = 0; attempt < 3; attempt++) {
        await assert.rejects(call("writeByte", 0x30, 6, 1), { code: "HARDWARE", message: /kernel driver/ });
      }
      assert.deepEqual(rig.transfers, []);
      assert.equal(await call("countDescriptors"), before);
      rig.restore(0x30);
      assert.equal(await call("readByte", 0x30, 6), 0x4f);
    });

    it("calls a bus that does not exist OFFLINE at open", async () => {
      await assert.rejects(call("open", 7), { code: "OFFLINE", message: /\/dev\/i2c-7 does not exist/ });
    });

    for (const [which, address] of [
      ["a chip in use", 0x30],
      ["a chip not yet used", 0x31],
    ]) {
      it(`is lost once when ${which} finds the bus gone, and opens again when it is back`, async () => {
        await call("readByte", 0x30, 0);
        rig.unplug();
        await assert.rejects(call("readByte", address, 0), { code: "OFFLINE" });
        await assert.rejects(call("readByte", address, 0), { code: "OFFLINE" });
        assert.deepEqual(await call("losses"), ["OFFLINE"]);
        await call("close");
        rig.replug();
        await call("open", 1);
        assert.equal(await call("readByte", address, 6), 0x4f);
      });
    }

    it("finishes the transfer under way on close, releases the bus and refuses more", async () => {
      const before = await call("countDescriptors");
      await call("readByte", 0x31, 0);
      await call("closeDuringWrite", 0x30, 6, 1);
      await call("close");
      await assert.rejects(call("writeByte", 0x30, 6, 2), { code: "OFFLINE" });
      assert.equal(rig.registers(0x30)[6], 1);
      assert.equal(await call("countDescriptors"), before);
      assert.deepEqual(await call("losses"), []);
    });
  });
});

describe("the shipped I2C types", () => {
  it("do not need i2c-bus", () => {
    const types = fs.readFileSync(require.resolve("../../dist/lib/transport/i2c.d.ts"), "utf8");
    assert.doesNotMatch(types, /["']i2c-bus["']/);
  });
});
