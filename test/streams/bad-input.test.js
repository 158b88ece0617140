const assert = require("node:assert/strict");
const { Random } = require("../../dist/lib/core/random");
const { Settings } = require("../../dist/lib/core/settings");
const { artPollReplies } = require("../../dist/lib/families/network/packets/artnet");
const { ddpStatus } = require("../../dist/lib/families/network/packets/ddp");
const { readStreamSettings } = require("../../dist/lib/integrations/streams/settings");
const { ART_SYNC, artDmx, artPoll, ddp, DDP_QUERY, sacn, sacnSync } = require("./packets");
const { closeAll, ramp, ROOM, streamRig } = require("./rig");

const SEED = Number(process.env.SEED ?? 14);
const ROUNDS = 20_000;
const LEVELS = [1, 2, 3, 4, 5, 6];

const withBytes = (packet, at, ...bytes) =>
  Buffer.from(packet).fill(Buffer.from(bytes), at, at + bytes.length);

const PROTOCOLS = {
  ddp: {
    good: ddp(LEVELS),
    others: [ddp(ramp(40), { flags: 0x50, timecode: [0, 0, 0, 0] }), DDP_QUERY, ddpStatus({ model: "m" })],
    overlong: [Buffer.concat([ddp(LEVELS), Buffer.of(0)])],
    malformed: [ddp(LEVELS, { flags: 0x81 }), ddp([123], { flags: 0x45, destination: 251 })],
    mostSources: 1,
  },
  sacn: {
    good: sacn(LEVELS),
    others: [sacn(LEVELS, { code: 0xdd }), sacn(LEVELS, { sync: 1 }), sacn([], { flags: 0x40 }), sacnSync(1)],
    overlong: [sacn(ramp(513)), Buffer.concat([sacnSync(1), Buffer.of(0)])],
    malformed: [
      ...[{ universe: 0 }, { universe: 64000 }, { priority: 201 }].map((options) => sacn(LEVELS, options)),
      ...[4, 21, 43, 117, 118].map((at) => withBytes(sacn(LEVELS), at, 0x55)),
      withBytes(sacn(LEVELS), 123, 0, 0),
      sacnSync(0),
    ],
    mostSources: 8,
  },
  artnet: {
    good: artDmx(LEVELS),
    others: [
      ART_SYNC,
      artPoll(0, 9),
      ...artPollReplies([{ address: "127.0.0.1", shortName: "", longName: "", universes: [0] }]),
    ],
    overlong: [artDmx(ramp(514))],
    malformed: [
      artDmx([]),
      artDmx(LEVELS, { universe: 0x8000 }),
      ...[0, 11].map((at) => withBytes(artDmx(LEVELS), at, 13)),
    ],
    mostSources: 2,
  },
};

/** Noise, or a sound packet that is cut, lengthened or has some bytes changed. */
function corrupt(random, samples) {
  const noise = (length) => Buffer.from(Array.from({ length }, () => random.below(256)));
  const sample = samples[random.below(samples.length)];
  const way = random.below(10);
  if (way === 0) return noise(random.below(200));
  if (way === 1) return sample.subarray(0, random.below(sample.length));
  if (way === 2) return Buffer.concat([sample, noise(random.below(600))]);
  const bytes = Buffer.from(sample);
  for (let i = random.below(4); i > 0; i--) bytes[random.below(bytes.length)] = random.below(256);
  return bytes;
}

describe("a stream that gets bad input", () => {
  afterEach(closeAll);

  for (const [protocol, { good, others, overlong, malformed, mostSources }] of Object.entries(PROTOCOLS)) {
    it(`counts and drops short, overlong and malformed ${protocol} packets`, async () => {
      const { hear, light, drops, sources } = await streamRig({ protocol });
      for (let length = 0; length < good.length; length++) hear(good.subarray(0, length));
      for (const packet of [...overlong, ...malformed]) hear(packet);
      assert.deepEqual(drops(), {
        short: good.length,
        overlong: overlong.length,
        malformed: malformed.length,
      });
      assert.deepEqual([await light(), sources()], [`${ROOM} ${ROOM}`, []]);
    });

    it(`outlasts ${ROUNDS} random and corrupted ${protocol} packets, with seed ${SEED}`, async () => {
      const { hear, light, clock, sources, drops } = await streamRig({ protocol });
      const random = new Random(SEED);
      let most = 0;
      for (let i = 0; i < ROUNDS; i++) {
        hear(corrupt(random, [good, ...others]), `127.0.0.${1 + random.below(20)}`);
        most = Math.max(most, sources().length);
        if (i % 200 === 0) await clock.advance(random.below(1500));
      }
      assert.equal(most, mostSources);
      assert.ok(["short", "overlong", "malformed", "too many sources"].every((why) => drops()[why] > 0));
      assert.deepEqual([await light(11_000), sources()], [`${ROOM} ${ROOM}`, []]);
      hear(good);
      assert.equal(await light(), "010203 040506");
    });

    it(`takes ${protocol} only from the allowed senders`, async () => {
      const { hear, light, drops } = await streamRig({ protocol, allow: "127.0.0.9, 127.1.2.3/16" });
      for (const from of ["127.0.0.1", "127.0.0.90", "127.0.255.255", "127.2.0.0"]) hear(good, from);
      assert.deepEqual([await light(), drops()], [`${ROOM} ${ROOM}`, { "not allowed": 4 }]);
      hear(good, "127.1.255.255");
      assert.equal(await light(), "010203 040506");
    });
  }

  it("refuses settings with the cause", () => {
    for (const [values, message] of [
      [{ bind: "localhost" }, /bind must be an IPv4 address of this computer/],
      [{ bind: "239.255.0.1" }, /bind must be/],
      [{ bind: "127.0.0.01" }, /bind must be/],
      [{ allow: "127.0.0.1, desk" }, /allow must be .*, not "desk"/],
      [{ allow: "127.0.0.0/33" }, /allow must be/],
      [{ allow: "," }, /allow must be/],
      [{ allow: "${DESK}" }, /that environment variable is not set/],
      [{ port: 0 }, /port must be a whole number from 1 to 65535/],
      [{ protocol: "sacn", universe: 0 }, /universe must be a whole number from 1 to 63999/],
      [{ protocol: "artnet", offset: 510 }, /offset must be a whole number from 0 to 509/],
      [{ order: "rgww" }, /order must be/],
      [{ timeout: 2.5 }, /timeout must be at least 100 ms, such as "2.5s"/],
    ])
      assert.throws(() => readStreamSettings(new Settings("stream", values)), {
        code: "INVALID_CONFIG",
        message,
      });
  });
});
