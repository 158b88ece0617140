// A network interface on a virtual clock, whose datagrams the test can read.
const { LedbusError, LedInterface } = require("../../dist/lib");
const { VirtualClock } = require("../support/clock");

/** Stands for the socket and the network. */
class Wire {
  /** Every datagram, with its time. */
  sent = [];
  opens = 0;
  isOpen = false;
  /** The device's answers to a datagram. */
  answer = () => [];
  /** What `send` waits for. */
  stall;
  link;
  #events;
  #isUp = true;

  constructor(clock) {
    this.connector = async (events) => {
      if (!this.#isUp) throw new LedbusError("OFFLINE", "the network is down");
      this.opens++;
      this.isOpen = true;
      this.#events = events;
      return (this.link = {
        refusals: 0,
        send: async (datagrams) => {
          for (const bytes of datagrams) {
            this.sent.push({ timeMs: clock.now(), bytes: Buffer.from(bytes) });
            for (const answer of this.answer(Buffer.from(bytes))) events.data(answer);
          }
          await this.stall;
        },
        close: async () => void (this.isOpen = false),
      });
    };
  }

  /** The datagrams since the last call. */
  take() {
    return this.sent.splice(0).map(({ bytes }) => bytes);
  }

  goDown() {
    this.#isUp = false;
    this.#events.lost(new LedbusError("OFFLINE", "the network is down"));
  }

  comeUp() {
    this.#isUp = true;
  }
}

/** `open` makes the interface again on the same wire, as a deploy does. */
async function networkRig(protocol, strips, options = {}) {
  const clock = new VirtualClock();
  const wire = new Wire(clock);
  const open = async (list, more) => {
    const link = new LedInterface({ protocol, clock, connector: wire.connector, ...options, ...more });
    const opened = list.map((each) => link.addStrip(each));
    await clock.run(Promise.all(opened.map((strip) => strip.ready())));
    return { link, strips: opened, strip: opened[0] };
  };
  return { clock, wire, open, run: (promise) => clock.run(promise), ...(await open(strips)) };
}

/** Bytes from text like "41 01 0b". */
const bytesOf = (text) => Buffer.from(text.replace(/\s/g, ""), "hex");

/** Three bytes a pixel, none of them 0, and no two pixels near each other alike. */
const frameOf = (count, seed = 0) =>
  Buffer.from(Array.from({ length: 3 * count }, (_, i) => 1 + ((i + seed) % 251)));

/** The fields of an sACN data packet, by the offsets of the standard. Sync packets are left out. */
const sacnData = (datagrams) =>
  datagrams
    .filter((bytes) => bytes.length > 49)
    .map((bytes) => ({
      cid: bytes.toString("hex", 22, 38),
      priority: bytes[108],
      sequence: bytes[111],
      terminated: bytes[112] === 0x40,
      universe: bytes.readUInt16BE(113),
      channels: bytes.subarray(126),
    }));

module.exports = { bytesOf, frameOf, networkRig, sacnData };
