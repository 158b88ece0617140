// An interface on a virtual clock, with simulated hardware that the test can inspect and unplug.
const { LedInterface, LedbusError } = require("../../dist/lib");
const { SimulatedChip, SimulatedI2cBus } = require("../../dist/lib/families/i2c/simulator");
const { SimulatedBridge, SimulatedChain } = require("../../dist/lib/families/iseled/simulator");
const { SimulatedPwmBus } = require("../../dist/lib/families/pwm/simulator");
const { VirtualClock } = require("./clock");

/** A byte link to a device. `toDevice` and `toHost` may replace each chunk with any list of chunks. */
class Cable {
  /** Every write, with its time. */
  writes = [];
  opens = 0;
  toDevice = (bytes) => [bytes];
  toHost = (bytes) => [bytes];
  #plugged = true;
  #events;

  constructor(clock, device) {
    device.onReply = (bytes) => this.toHost(bytes).forEach((chunk) => this.#events?.data(chunk));
    this.connector = async (events) => {
      this.opens++;
      if (!this.#plugged) throw new LedbusError("OFFLINE", "the cable is unplugged");
      this.#events = events;
      return {
        write: (bytes) => {
          if (this.#events !== events) return;
          this.writes.push({ timeMs: clock.now(), bytes: Buffer.from(bytes) });
          this.toDevice(bytes).forEach((chunk) => device.receive(chunk));
        },
        close: async () => {
          if (this.#events === events) this.#events = undefined;
        },
      };
    };
  }

  get isOpen() {
    return this.#events !== undefined;
  }

  /** The writes since the last call, each as hex like "81 05 FF 80 00 FB". */
  take() {
    return this.writes.splice(0).map(({ bytes }) => hex(bytes));
  }

  unplug() {
    const events = this.#events;
    this.#plugged = false;
    this.#events = undefined;
    events?.lost(new LedbusError("OFFLINE", "the cable is unplugged"));
  }

  replug() {
    this.#plugged = true;
  }
}

function hex(bytes) {
  return Array.from(bytes, (byte) => byte.toString(16).padStart(2, "0").toUpperCase()).join(" ");
}

/** Connects, sets the strips up, and returns the first as `strip`. `run(promise)` lets time pass until it settles. */
async function assemble(clock, options, stripOptions, parts) {
  const link = new LedInterface({ clock, ...options });
  const strips = stripOptions.map((each) => link.addStrip(each));
  await clock.run(Promise.all(strips.map((strip) => strip.ready())));
  return { clock, link, strips, strip: strips[0], run: (promise) => clock.run(promise), ...parts };
}

/** All 128 addresses have a lamp, so that a packet which reaches too far shows. */
async function pwmRig({ strips = [{ count: 8 }], habits, clock = new VirtualClock(), ...options } = {}) {
  const bus = new SimulatedPwmBus(clock, 9600, habits);
  for (let address = 0; address < 128; address++) bus.addLamp(address);
  const cable = new Cable(clock, bus);
  const shown = (count, first = 0) => bus.lamps.slice(first, first + count).map((lamp) => [...lamp.outputs]);
  const all = { protocol: "pwm", refresh: 0, connector: cable.connector, ...options };
  const rig = await assemble(clock, all, strips, { bus, cable, shown });
  return { ...rig, opening: cable.writes.splice(0) };
}

/** `writes` collects `[address, register, value]`, and `reads` `[address, register]`. `habits` are those of every chip. */
async function i2cRig({
  strips = [{}],
  chips = { 0x30: 4 },
  habits,
  clock = new VirtualClock(),
  ...options
} = {}) {
  const bus = new SimulatedI2cBus(clock);
  for (const [address, channels] of Object.entries(chips))
    bus.chips.set(Number(address), new SimulatedChip(channels, habits));
  const writes = [];
  bus.onWrite = (...write) => writes.push(write);
  const reads = [];
  bus.onRead = (...read) => reads.push(read);
  const milliamps = (address = 0x30) => bus.chips.get(address).steps.map((steps) => steps / 8);
  const all = { protocol: "i2c", connector: bus.connector, ...options };
  const rig = await assemble(clock, all, strips, {
    bus,
    chip: bus.chips.get(0x30),
    writes,
    reads,
    milliamps,
  });
  return { ...rig, opening: writes.splice(0) };
}

/** `chains` lists the options of each simulated chain; by default each is as long as its strip. */
async function iseledRig({
  strips = [{ count: 8 }],
  chains,
  bridge: bridgeOptions,
  clock = new VirtualClock(),
  ...options
} = {}) {
  const fit = ({ count = 16, converters = 0, deviceType }) => ({
    length: count + converters,
    converters,
    deviceType,
  });
  const simulated = (chains ?? strips.map(fit)).map((each) => new SimulatedChain({ clock, ...each }));
  const bridge = new SimulatedBridge({ clock, chains: simulated, baud: options.baud, ...bridgeOptions });
  const cable = new Cable(clock, bridge);
  const pwm = (chain = simulated[0]) => chain.devices.map((_, index) => chain.pwm(index));
  const parts = { bridge, cable, chains: simulated, chain: simulated[0], pwm };
  return assemble(clock, { protocol: "iseled", connector: cable.connector, ...options }, strips, parts);
}

module.exports = { Cable, hex, i2cRig, iseledRig, pwmRig };
