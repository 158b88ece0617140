// The far end of a PWM bus: simulated lamps behind a modelled 9600 baud wire.
const { setTimeout: sleep } = require("node:timers/promises");
const { isDeepStrictEqual } = require("node:util");
const { SimulatedPwmBus } = require("../../dist/lib/families/pwm/simulator");
const { until } = require("../../test/support/wait");
const { assertLight } = require("./light");
const { nowMs } = require("./time");

const BYTE_MS = 10_000 / 9600;
const PACKET_MS = 6 * BYTE_MS;
/** A host that has written nothing for this long has finished. */
const SILENCE_MS = 150;

/** A pty passes bytes at once, so each is given the time at which it would have left a UART. */
class Lamps {
  /** Each packet since the last `settle`: when it ended, and the light that it left. */
  #packets = [];
  #wireMs = 0;
  #heardAtMs = -Infinity;
  #onByte;
  #simulator = new SimulatedPwmBus({ now: () => this.#wireMs });

  constructor(pty, count) {
    /** As `ledbusFlow` takes it. */
    this.bus = { protocol: "pwm", path: pty.path, count };
    for (let address = 0; address < count; address++) this.#simulator.addLamp(address);
    this.#simulator.onPacket = (_, lamps) =>
      this.#packets.push({ endMs: this.#wireMs, light: lamps.map((lamp) => lamp.outputs) });
    pty.attach(this);
  }

  receive(bytes) {
    this.#heardAtMs = nowMs();
    this.#onByte?.(this.#heardAtMs);
    this.#wireMs = Math.max(this.#wireMs, this.#heardAtMs);
    for (const byte of bytes) {
      this.#simulator.receive([byte]);
      this.#wireMs += BYTE_MS;
      this.#simulator.catchUp();
    }
  }

  /** Resolves with the time at which the next byte arrives. */
  nextByteAtMs() {
    return new Promise((resolve) => (this.#onByte = resolve));
  }

  get packetCount() {
    return this.#packets.length;
  }

  /** Waits for the packet with which ledbus opens a bus. */
  async opened() {
    await until(() => this.#packets.splice(0).length > 0, "the PWM bus to open");
  }

  /** Waits until the wire is at rest on this light. Returns since when it has shown, and the packets it took. */
  async settle(expected) {
    const light = () => this.#simulator.lamps.map((lamp) => lamp.outputs);
    const resting = () => nowMs() > this.#heardAtMs + SILENCE_MS && isDeepStrictEqual(light(), expected);
    await until(resting, "the PWM bus to rest").catch((error) => {
      assertLight(light(), expected);
      throw error;
    });
    await sleep(Math.max(0, this.#wireMs - nowMs()));
    const packets = this.#packets.splice(0);
    const lastWrong = packets.findLastIndex((packet) => !isDeepStrictEqual(packet.light, expected));
    return { shownAtMs: packets[lastWrong + 1]?.endMs, packets: packets.length };
  }
}

module.exports = { Lamps, PACKET_MS };
