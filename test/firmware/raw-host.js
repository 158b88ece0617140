/** A host that sends whatever frames a test likes, and the two bridges that it can talk to. */
const assert = require("node:assert/strict");
const { setTimeout: sleep } = require("node:timers/promises");
const { promisify } = require("node:util");
const { SerialPort } = require("serialport");
const { encodeFrame, FrameParser } = require("../../dist/lib/families/iseled/bridge/framing");
const {
  LENIENT_DRIVER,
  SimulatedBridge,
  SimulatedChain,
} = require("../../dist/lib/families/iseled/simulator");
const { VirtualClock } = require("../support/clock");
const { startBridge } = require("../support/firmware");
const { microseconds, OPS, STATUSES, u16 } = require("./spec");

class RawHost {
  /** The `seq` of the next request. */
  seq = 0;
  /** Every byte that the bridge has sent. */
  heard = [];
  #parser = new FrameParser(250);
  #bodies = [];
  #wake;

  /** `link` has `write(bytes)`, `until(promise)`, `pause(ms)` and `close()`; `rig` reaches the LEDs. */
  constructor(link, rig) {
    this.link = link;
    this.rig = rig;
  }

  receive(bytes) {
    this.heard.push(...bytes);
    this.#bodies.push(...this.#parser.push(bytes));
    this.#wake?.();
  }

  /** `op` is a name or a number, and `args` are 16-bit numbers or a Buffer. */
  frame(op, args = [], { strip = 0, seq = this.seq++ & 0xffff } = {}) {
    const header = Buffer.concat([u16(seq), Buffer.of(OPS[op]?.op ?? op, strip)]);
    return encodeFrame(Buffer.concat([header, Buffer.isBuffer(args) ? args : u16(...args)]));
  }

  write(...pieces) {
    this.link.write(Buffer.concat(pieces));
  }

  /** The next final reply, with the `[address, data]` words that came before it. */
  async reply() {
    const words = [];
    for (;;) {
      while (this.#bodies.length === 0) await this.link.until(new Promise((wake) => (this.#wake = wake)));
      assert.equal(this.#parser.damaged, 0, "the bridge sent a damaged or oversized frame");
      const body = this.#bodies.shift();
      const [status, data] = [STATUSES[body[3]], body.subarray(4)];
      if (status !== "more") return { seq: body.readUInt16LE(0), op: body[2], status, data, words };
      let address = data.readUInt16LE(0);
      for (let at = 2; at < data.length; at += 2) {
        address += data.readInt16LE(at) >> 12;
        words.push([address, data.readUInt16LE(at) & 0xfff]);
      }
    }
  }

  async replies(count) {
    const replies = [];
    while (replies.length < count) replies.push(await this.reply());
    return replies;
  }

  async request(op, args, { strip, seq = this.seq++ & 0xffff } = {}) {
    this.write(this.frame(op, args, { strip, seq }));
    const reply = await this.reply();
    assert.deepEqual([reply.seq, reply.op], [seq, (OPS[op]?.op ?? op) + 0x80]);
    return reply;
  }

  async status(...request) {
    return (await this.request(...request)).status;
  }

  async ok(...request) {
    const reply = await this.request(...request);
    assert.equal(reply.status, "ok", `${request[0]} ended with ${reply.status}`);
    return reply;
  }

  /** A read's data, from the first device to the last. */
  async read(...request) {
    return (await this.ok(...request)).words.map(([, data]) => data).reverse();
  }

  async startDriver() {
    await this.ok("hello", [1]);
    await this.ok("initInterface");
  }

  initStrip(length, { first = 1, crc = 1, compensation = 0, phaseShift = 0, strip } = {}) {
    return this.request("initStrip", [first, crc, compensation, phaseShift, length], { strip });
  }
}

async function connectToFirmware(options) {
  const bridge = await startBridge(options);
  const port = new SerialPort({ path: bridge.path, baudRate: options.baud ?? 1_000_000, autoOpen: false });
  await promisify(port.open).call(port);
  const link = {
    write: (bytes) => port.write(bytes),
    until: (promise) => promise,
    pause: sleep,
    async close() {
      if (port.isOpen) await promisify(port.close).call(port);
      await bridge.stop();
    },
  };
  const host = new RawHost(link, bridge);
  port.on("data", (bytes) => host.receive(bytes));
  return host;
}

function connectToSimulator({ chains: lengths, driver, ...options }) {
  const clock = new VirtualClock();
  const chains = lengths.map((length) => new SimulatedChain({ length, clock }));
  const traits = driver === "lenient" ? LENIENT_DRIVER : {};
  const bridge = new SimulatedBridge({ clock, chains, strips: chains.length, driver: traits, ...options });
  const [chain] = chains;
  const link = {
    write: (bytes) => bridge.receive(bytes),
    until: (promise) => clock.run(promise),
    pause: (ms) => clock.advance(ms),
    close: () => bridge.stop(),
  };
  const host = new RawHost(link, {
    pwm: (strip = 0) => Array.from({ length: lengths[strip] }, (_, index) => chains[strip].pwm(index)),
    stats: () => ({ commands: chain.commands.total, overflowedBytes: bridge.overflowedBytes }),
    cut: (reachable) => chain.cut(reachable),
    noise: () => chain.noise(1),
    repair: () => chain.repair(),
    powerCycle: () => chain.powerCycle(),
    setTempAdc: (index, adc) =>
      chain.setTemperature((chain.devices[index].otp.tempOffset + 94.57 - adc) / 0.87, [index]),
    reboot: () => bridge.reboot(),
  });
  bridge.onReply = (bytes) => host.receive(bytes);
  return host;
}

/** Call it inside `describe`. It gives two ways to get a host, which is closed after the test. */
function useBridge(connectTo) {
  const hosts = [];
  afterEach(() => Promise.all(hosts.splice(0).map((host) => host.link.close())));

  async function connect(options) {
    const host = await connectTo({ chains: [3], ...options });
    hosts.push(host);
    return host;
  }

  /** With a session, and every chain initialised. */
  async function ready({ chains = [3], init, ...options } = {}) {
    const host = await connect({ chains, ...options });
    await host.startDriver();
    for (const [strip, length] of chains.entries()) {
      await host.ok("setTimeout", microseconds(5000 + 100 * length), { strip });
      assert.equal((await host.initStrip(length, { ...init, strip })).status, "ok");
    }
    return host;
  }

  return { connect, ready };
}

module.exports = { connectToFirmware, connectToSimulator, useBridge };
