// Simulated hardware of each family at the far end of a real link, with the nodes that drive it.
const fs = require("node:fs");
const os = require("node:os");
const { dirname, join } = require("node:path");
const { systemClock: clock } = require("../../../dist/lib/core/clock");
const { SimulatedBridge, SimulatedChain } = require("../../../dist/lib/families/iseled/simulator");
const { SimulatedPwmBus } = require("../../../dist/lib/families/pwm/simulator");
const { startBridge } = require("../../support/firmware");
const { openPty } = require("../../support/pty");
const { openTcpServer } = require("../../support/tcp");
const { action, eventually } = require("./runtime");

const COUNT = 8;
const PRIMARIES = ["red", "lime", "blue"];
const times = (count, value) => Array.from({ length: count }, (_, index) => value(index));
/** A primary colour as three outputs, given what each has at full scale. */
const outputsFor = (colour, full) => full.map((value, i) => (PRIMARIES[i] === colour ? value : 0));

let benchCount = 0;

/**
 * Each family adds `furnish`, which gives the devices what they forget without power, `state`, which is what
 * they hold now, and `expected(colour)`, which is what they should hold once furnished and painted.
 */
class Bench {
  /** Starts the id of each node, so that no bench finds another's file. */
  id = `bench${++benchCount}`;
  types = ["set-rgb", "dim", "command", "read-status", "scene", "effect"];

  constructor(name, link, strip) {
    Object.assign(this, { name, link, strip });
  }

  node(type) {
    return `${this.id}-${type}`;
  }

  nodes({ link, strip } = {}) {
    return [
      { id: this.node("interface"), type: "ledbus-interface", ...this.link, ...link },
      {
        id: this.node("strip"),
        type: "ledbus-strip",
        interface: this.node("interface"),
        ...this.strip,
        ...strip,
      },
      ...this.types.map((type) => action(this.node(type), type, this.node("strip"))),
    ];
  }

  async light(red, colour) {
    await this.furnish(red);
    await red.sent(this.node("set-rgb"), { payload: colour });
    await this.holds(colour);
  }

  holds(colour) {
    return eventually(() => this.state(), this.expected(colour));
  }
}

/** A bench behind a pty or a TCP server. `toDevice` and `toHost` may replace each chunk with any list of chunks. */
class ByteBench extends Bench {
  constructor(family, far, device, strip) {
    const { path, host, port } = far;
    const link = path ? { connection: "serial", path } : { connection: "tcp", host, port };
    super(`${family} over ${link.connection}`, { protocol: family, ...link }, strip);
    this.far = far;
    this.mend();
    far.on("data", (bytes) => this.toDevice(bytes).forEach((chunk) => device.receive(chunk)));
    device.onReply = (bytes) => this.toHost(Buffer.from(bytes)).forEach((chunk) => far.write(chunk));
  }

  mend() {
    this.toDevice = this.toHost = (bytes) => [bytes];
  }

  /** Lets bytes pass in one direction until `endOf` finds an end in them, and then unplugs. Resolves once it has. */
  unplugAt(direction, endOf) {
    let passed = Buffer.alloc(0);
    return new Promise((resolve) => {
      this[direction] = (bytes) => {
        const start = passed.length;
        const end = endOf((passed = Buffer.concat([passed, bytes])));
        if (end === undefined) return [bytes];
        this[direction] = () => [];
        setImmediate(() => resolve(this.unplug()));
        return [passed.subarray(start, end)];
      };
    });
  }

  unplug() {
    return this.far.unplug();
  }

  replug() {
    this.mend();
    return this.far.replug();
  }

  close() {
    return this.far.close();
  }
}

const ISELED = {
  strip: { count: COUNT, zones: [{ name: "desk", target: "0-3" }] },
  calibration: { pwmMax: [3000, 2800, 2600], currentGreen: 5 },
  /** The maxima times 255/256. */
  full: [2988, 2789, 2590],
};

async function furnishChain(red, bench) {
  await red.sent(bench.node("calibrate"), { payload: ISELED.calibration });
  await red.sent(bench.node("command"), { payload: { command: "defineMcast", value: 1, address: COUNT } });
}

class IseledBench extends ByteBench {
  constructor(far) {
    const chain = new SimulatedChain({ length: COUNT, clock });
    const bridge = new SimulatedBridge({ clock, chains: [chain] });
    super("iseled", far, bridge, ISELED.strip);
    Object.assign(this, { chain, bridge });
    this.types.push("calibrate");
  }

  furnish = (red) => furnishChain(red, this);

  state() {
    return {
      light: times(COUNT, (index) => this.chain.pwm(index)),
      groups: this.chain.devices.map(({ groups }) => groups),
      currents: this.chain.devices.map(({ registers }) => registers.currentGreen),
    };
  }

  /** The zone gets group 16, and the last device is in the user's group 1. */
  expected(colour) {
    return {
      light: times(COUNT, () => outputsFor(colour, ISELED.full)),
      groups: [0x8000, 0x8000, 0x8000, 0x8000, 0, 0, 0, 1],
      currents: times(COUNT, () => 5),
    };
  }

  powerCycle() {
    this.chain.powerCycle();
  }

  async close() {
    await super.close();
    this.bridge.stop();
  }
}

/** The C bridge, on a pty of its own. */
class FirmwareBench extends Bench {
  constructor() {
    const path = join(fs.mkdtempSync(join(os.tmpdir(), "ledbus-bridge-")), "tty");
    super("the C bridge", { connection: "serial", path }, ISELED.strip);
    this.types.push("calibrate");
  }

  furnish = (red) => furnishChain(red, this);
  state = async () => ({ light: await this.bridge.pwm() });
  expected = (colour) => ({ light: times(COUNT, () => outputsFor(colour, ISELED.full)) });
  powerCycle = () => this.bridge.powerCycle();
  unplug = () => this.bridge.stop();

  async replug() {
    this.bridge = await startBridge({ link: this.link.path, chains: [COUNT] });
    return this;
  }

  async close() {
    await this.unplug();
    fs.rmSync(dirname(this.link.path), { recursive: true });
  }
}

class PwmBench extends ByteBench {
  constructor(far) {
    const bus = new SimulatedPwmBus(clock);
    times(COUNT, (address) => bus.addLamp(address));
    super("pwm", far, bus, { count: COUNT });
    this.bus = bus;
    this.types.push("pwm-memory-transfer");
  }

  /** What memory 3 should hold. */
  memory = times(COUNT, (index) => [index, 100, 200]);

  store(red) {
    return red.send(this.node("pwm-memory-transfer"), { action: "store", memory: 3, payload: this.memory });
  }

  furnish = (red) => this.store(red);

  state() {
    const { lamps } = this.bus;
    return { light: lamps.map((lamp) => lamp.outputs), memory: lamps.map((lamp) => lamp.memories[3]) };
  }

  expected(colour) {
    return { light: times(COUNT, () => outputsFor(colour, [255, 255, 255])), memory: this.memory };
  }

  powerCycle() {
    for (const lamp of this.bus.lamps) lamp.powerUp(clock.now());
  }
}

/** One chip on the rig of i2c.js, which outlives it. */
class I2cBench extends Bench {
  constructor(rig) {
    super("i2c", { protocol: "i2c", connection: "i2c", bus: rig.bus }, {});
    this.rig = rig;
    this.types.push("i2c-current");
    rig.replug();
    rig.clear();
  }

  furnish = (red) => red.sent(this.node("i2c-current"), { payload: { d4: 2.5 } });
  state = () => ({ milliamps: this.rig.milliamps(0x30) });
  expected = (colour) => ({ milliamps: [...outputsFor(colour, [10, 10, 10]), 2.5] });
  powerCycle = () => this.rig.powerCycle(0x30);
  unplug = () => this.rig.unplug();
  replug = () => this.rig.replug();
  close() {}
}

const KINDS = {
  iseledSerial: async () => new IseledBench(await openPty()),
  iseledTcp: async () => new IseledBench(await openTcpServer()),
  firmware: () => new FirmwareBench().replug(),
  pwmSerial: async () => new PwmBench(await openPty()),
  pwmTcp: async () => new PwmBench(await openTcpServer()),
  i2c: async (rig) => new I2cBench(rig),
};

function openBench(kind, i2cRig) {
  return KINDS[kind](i2cRig);
}

/** Runs a scenario on all benches at once. A failure names its bench. */
async function onEach(benches, scenario) {
  const results = await Promise.allSettled(benches.map(async (bench) => scenario(bench)));
  const failed = results.findIndex(({ status }) => status === "rejected");
  if (failed < 0) return;
  const { reason } = results[failed];
  reason.message = `${benches[failed].name}: ${reason.message}`;
  throw reason;
}

module.exports = { COUNT, onEach, openBench, times };
