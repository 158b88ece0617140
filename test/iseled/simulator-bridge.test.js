const assert = require("node:assert/strict");
const { encodeFrame, FrameParser } = require("../../dist/lib/families/iseled/bridge/framing");
const { Op, Status } = require("../../dist/lib/families/iseled/bridge/protocol");
const { CALLS } = require("../../dist/lib/families/iseled/calls");
const {
  LENIENT_DRIVER,
  SimulatedBridge,
  SimulatedChain,
} = require("../../dist/lib/families/iseled/simulator");
const { VirtualClock } = require("../support/clock");

const BYTE_MS = 0.01;
const WRITE_MS = 0.0559;
/** On the wire: a reply without data. */
const BARE_REPLY_BYTES = 11;

const numbers = (...values) => values.flatMap((value) => [value & 0xff, value >> 8]);
const pixelRun = (address, count) => [...numbers(0x1000 + address), count, ...Array(3 * count).fill(255)];

function assertNear(actual, expected, tolerance = 1e-6) {
  assert.ok(Math.abs(actual - expected) <= tolerance, `${actual} is not ${expected}`);
}

/** A host that has said hello and initialised strip 0. A long chain gets a time-out of 393 ms. */
async function connect({ length = 4, clock = new VirtualClock(), ...options } = {}) {
  const chain = new SimulatedChain({ length, clock });
  const bridge = new SimulatedBridge({ clock, chains: [chain], ...options });
  const parser = new FrameParser(250);
  const waiting = new Map();
  let parts = [];
  let seq = 0;

  bridge.onReply = (bytes) => {
    for (const body of parser.push(bytes)) {
      if (body[3] === Status.more) {
        parts.push(body.subarray(4));
        continue;
      }
      waiting.get(body.readUInt16LE(0))({ status: body[3], data: [...body.subarray(4)], parts });
      parts = [];
    }
  };

  /** Resolves with the final reply, and the time from now until it is in. */
  async function send(op, args = [], strip = 0) {
    const sentMs = clock.now();
    const frame = encodeFrame(Buffer.from([...numbers(seq), op, strip, ...args]));
    const reply = new Promise((resolve) => waiting.set(seq++, resolve));
    bridge.receive(frame);
    return { ...(await reply), tookMs: clock.now() - sentMs, requestBytes: frame.length };
  }
  const call = (name, args = [], strip = 0) => clock.run(send(CALLS[name].op, numbers(...args), strip));

  await clock.run(send(Op.hello, numbers(1)));
  await call("initInterface");
  if (length > 36) await call("setTimeout", [0, 6]);
  await call("initStrip", [1, 1, 0, 0, length]);
  return { clock, chain, bridge, send, call };
}

describe("simulated ISELED bridge", () => {
  it("answers a write after the request, the LED command and the reply have each crossed their line", async () => {
    const { chain, call } = await connect();
    const { status, tookMs } = await call("setRgb", [255, 0, 0, 2]);
    assert.equal(status, Status.ok);
    assertNear(tookMs, 19 * BYTE_MS + WRITE_MS + BARE_REPLY_BYTES * BYTE_MS);
    assert.deepEqual(chain.pwm(1), [4079, 0, 0]);
  });

  it("shows no light before the line could have carried it", async () => {
    const { clock, chain, send } = await connect({ length: 200 });
    const reply = send(Op.block, pixelRun(1, 200));
    await clock.advance(6);
    assert.deepEqual(chain.pwm(0), [0, 0, 0]);
    await clock.run(reply);
    assert.deepEqual(chain.picture(), new Uint8Array(600).fill(255));
  });

  it("keeps the LED line busy: 4079 pixels take 228 ms within a 2 KiB window", async () => {
    const { clock, chain, bridge, send } = await connect({ length: 4079 });
    const startMs = clock.now();
    let address = 1;
    const keepOneInFlight = async () => {
      while (address <= 4079) {
        const [first, count] = [address, Math.min(220, 4080 - address)];
        address += count;
        assert.equal((await send(Op.block, pixelRun(first, count))).status, Status.ok);
      }
    };
    await clock.run(Promise.all([keepOneInFlight(), keepOneInFlight(), keepOneInFlight()]));
    const firstRequestMs = 676 * BYTE_MS;
    assertNear(clock.now() - startMs, firstRequestMs + 228 + BARE_REPLY_BYTES * BYTE_MS, 0.05);
    assert.deepEqual(chain.picture(), new Uint8Array(3 * 4079).fill(255));
    assert.equal(chain.commands.setRgb, 4079);
    assert.equal(bridge.overflowedBytes, 0);
    assert.ok(bridge.peakBufferedBytes > 2000);
  });

  it("is held back by the UART at 115200 baud", async () => {
    const { clock, send } = await connect({ length: 100, baud: 115_200 });
    const { tookMs, requestBytes } = await clock.run(send(Op.block, pixelRun(1, 100)));
    assertNear(tookMs, (requestBytes + BARE_REPLY_BYTES) / 11.52 + 100 * WRITE_MS);
  });

  it("writes 76 bits instead of 86 on a chain initialised without CRC", async () => {
    const { call } = await connect();
    await call("reset");
    await call("initStrip", [1, 0, 0, 0, 4]);
    const { tookMs } = await call("setRgb", [255, 0, 0, 2]);
    assertNear(tookMs, 30 * BYTE_MS + 76 * 0.0005 * 1.3);
  });

  it("does not slow the line when every timer fires 20 ms late", async () => {
    const clock = new VirtualClock();
    const punctually = clock.at.bind(clock);
    clock.at = (timeMs, callback) => punctually(timeMs + 20, callback);
    const { send } = await connect({ length: 50, clock });
    const blocks = Array.from({ length: 12 }, () => send(Op.block, pixelRun(1, 50)));
    const { tookMs, requestBytes } = (await clock.run(Promise.all(blocks))).at(-1);
    assert.ok(tookMs <= (requestBytes + BARE_REPLY_BYTES) * BYTE_MS + 600 * WRITE_MS + 20, `${tookMs} ms`);
  });

  it("sets one timer a request, and none when idle", async () => {
    const { clock, send } = await connect();
    const at = clock.at.bind(clock);
    let timers = 0;
    clock.at = (...args) => (timers++, at(...args));
    await clock.run(Promise.all(Array.from({ length: 30 }, () => send(Op.block, pixelRun(1, 4)))));
    assert.equal(timers, 30);
    assert.equal(clock.pendingTimers, 0);
  });

  it("reads a request that comes one byte at a time", async () => {
    const { clock, bridge } = await connect();
    const replies = [];
    bridge.onReply = (bytes) => replies.push(Buffer.from(bytes).toString("hex"));
    for (const byte of Buffer.from("000203020606011002ff80010106ff9d2074de00", "hex")) {
      bridge.receive(Uint8Array.of(byte));
      await clock.advance(1);
    }
    assert.deepEqual(replies, ["0002030286053f4f285e00"]);
  });

  it("drops what overruns its buffer during a long read, and answers hello afterwards", async () => {
    const { clock, bridge, send } = await connect({ length: 4079 });
    const read = send(CALLS.readTemp.op, numbers(4079));
    bridge.receive(Buffer.alloc(3000, 0x55));
    const { requestBytes } = await clock.run(read);
    assert.equal(bridge.overflowedBytes, requestBytes + 3000 - 2048);
    assert.equal(bridge.peakBufferedBytes, 2048);
    assert.equal((await clock.run(send(Op.hello, numbers(1)))).status, Status.ok);
  });

  it("sends a long read in parts, last device first, at the pace of both lines", async () => {
    const { call } = await connect({ length: 300 });
    const { parts, data, tookMs } = await call("readParam", [2, 300]);
    assert.deepEqual(
      parts.map((part) => [part.readUInt16LE(0), part.length / 2 - 1]),
      [
        [300, 122],
        [178, 122],
        [56, 56],
      ],
    );
    assert.deepEqual([...parts[0].subarray(2, 6)], numbers(0x0fff, 0xffff));
    assert.deepEqual(data, numbers(300, 300));
    const lineMs = 0.043 + 0.0305 + 2 * 300 * 0.004 + 299 * 0.0305 * 1.3;
    const uartBytes = 15 + (3 * 13 + 2 * 300) + 15;
    assertNear(tookMs, lineMs + uartBytes * BYTE_MS, 2.5 * BYTE_MS);
  });

  for (const [expected, words] of [
    [1, 1],
    [4079, 500],
  ]) {
    it(`initialises all 500 devices when the lenient driver expects ${expected}, and reports the count`, async () => {
      const { chain, call } = await connect({ length: 500, driver: LENIENT_DRIVER });
      await call("reset");
      const { status, data } = await call("initStrip", [11, 1, 0, 0, expected]);
      assert.deepEqual([status, data], [Status.chainLength, numbers(words, 500)]);
      assert.equal(chain.devices[499].address, 510);
    });
  }

  it("gives up on a cut chain after twice the expected time and 5 ms, with the lenient driver", async () => {
    const { chain, call } = await connect({ driver: LENIENT_DRIVER });
    chain.cut(2);
    const { status, tookMs } = await call("ping", [4]);
    assert.equal(status, Status.timeout);
    assertNear(tookMs, 24 * BYTE_MS + 2 * (0.043 + 0.0305 + 8 * 0.004) + 5);
  });

  it("gives up after the microseconds of Set_Timeout, even on a chain that is still answering", async () => {
    const { chain, call } = await connect({ length: 4079 });
    await call("setTimeout", [100_000 & 0xffff, 100_000 >> 16]);
    const { status, tookMs } = await call("readTemp", [4079]);
    assert.equal(status, Status.timeout);
    assertNear(tookMs, 24 * BYTE_MS + 100);
    await call("setRgb", [255, 0, 0, 1]);
    assert.deepEqual([chain.violations, chain.pwm(0)], [1, [0, 0, 0]]);
  });

  it("reports a CRC error, without words, when noise hits a read", async () => {
    const { chain, call } = await connect();
    chain.noise(1);
    const { status, parts, data } = await call("readTemp", [4]);
    assert.deepEqual([status, parts, data], [Status.crc, [], []]);
  });

  it("times out on a strip without a chain until one is plugged in", async () => {
    const { clock, bridge, call } = await connect();
    assert.equal((await call("initStrip", [1, 1, 0, 0, 2], 7)).status, Status.timeout);
    assert.equal((await call("setRgb", [1, 2, 3, 0], 7)).status, Status.ok);
    bridge.chains[7] = new SimulatedChain({ length: 2, clock });
    assert.equal((await call("initStrip", [1, 1, 0, 0, 2], 7)).status, Status.ok);
    assert.equal((await call("reset", [], 8)).status, Status.badStrip);
  });

  it("runs the DIM and colour records of a block in order", async () => {
    const { clock, chain, send } = await connect();
    await clock.run(send(Op.block, [...numbers(0x2002), 1, 1 + 4 * 2 + 16 * 3, ...pixelRun(1, 2)]));
    assert.deepEqual(chain.pwm(0), [4079, 4079, 4079]);
    assert.deepEqual(chain.pwm(1), [2039, 1019, 509]);
  });

  it("runs nothing of a request whose last command is bad", async () => {
    const { clock, chain, send, call } = await connect();
    const block = await clock.run(send(Op.block, [...pixelRun(1, 2), ...pixelRun(4095, 2)]));
    const write = await call("setRgb", [255, 0, 0, 1, 256, 0, 0, 2]);
    assert.deepEqual([block.status, write.status], [Status.badRequest, Status.badRequest]);
    assert.equal(chain.commands.setRgb, 0);
  });

  it("stops in mid-block when the evaluation quota runs out, and refuses init too", async () => {
    const { clock, chain, send, call } = await connect({ evaluationQuota: 3 });
    assert.equal((await clock.run(send(Op.block, pixelRun(1, 4)))).status, Status.evaluationOver);
    assert.deepEqual([chain.commands.initStrip, chain.commands.setRgb], [1, 2]);
    assert.equal((await call("initInterface")).status, Status.evaluationOver);
  });

  it("forgets its session and interface in a reboot, while the chain stays lit", async () => {
    const { clock, chain, bridge, send, call } = await connect();
    await call("setRgb", [255, 0, 0, 0]);
    bridge.reboot();
    assert.equal((await call("reset")).status, Status.noSession);
    await clock.run(send(Op.hello, numbers(1)));
    assert.equal((await call("reset")).status, Status.notReady);
    assert.deepEqual(chain.pwm(3), [4079, 0, 0]);
  });

  it("leaves no timer and sends no more when stopped between two parts of a reply", async () => {
    const { clock, chain, bridge, send } = await connect({ length: 300 });
    let frames = 0;
    bridge.onReply = () => {
      frames++;
      bridge.stop();
    };
    void send(CALLS.readTemp.op, numbers(300));
    void send(Op.block, pixelRun(1, 4));
    await clock.advance(1000);
    assert.deepEqual([frames, chain.commands.setRgb, clock.pendingTimers], [1, 0, 0]);
  });

  it("cancels its timer when stopped in mid-request", async () => {
    const { clock, bridge, send } = await connect();
    void send(Op.block, pixelRun(1, 4));
    assert.equal(clock.pendingTimers, 1);
    bridge.stop();
    assert.equal(clock.pendingTimers, 0);
  });
});
