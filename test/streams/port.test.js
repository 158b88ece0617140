// Real sockets, all on loopback.
const assert = require("node:assert/strict");
const { once } = require("node:events");
const e131 = require("e131");
const { Sender } = require("sacn");
const { freePort } = require("../support/tcp");
const { until } = require("../support/wait");
const { artDmx, artPoll, ddp, DDP_QUERY } = require("./packets");
const { BIND, closeAll, hexOf, openPeer, openStream, ramp, ROOM, streamRig } = require("./rig");

/** `shows` waits for datagrams to arrive, and lets little virtual time pass meanwhile. */
async function listeningRig(settings, strip) {
  const rig = await streamRig({ timeout: "1h", ...settings }, strip);
  await rig.clock.advance(0);
  await until(() => rig.stream.isListening, "the port");
  const shows = (expected) => until(async () => (await rig.light(5)) === expected, expected.slice(0, 40));
  return { ...rig, shows };
}

/** Sends a packet that is dropped, and waits for that. All that was sent before it has then been handled. */
async function flush({ stream, port }, peer) {
  const before = stream.drops.get("short") ?? 0;
  await peer.send(Buffer.of(0), port);
  await until(() => stream.drops.get("short") > before, "the last packet");
  await new Promise((resolve) => setImmediate(() => setImmediate(resolve)));
}

describe("a stream's port", () => {
  afterEach(closeAll);

  it("shows what npm's sacn sends, across universes and by priority", async () => {
    const { port, shows, sources } = await listeningRig({ protocol: "sacn" }, { count: 200 });
    const channels = ramp(600);
    async function send(universe, levels, options) {
      const sender = new Sender({ universe, port, useUnicastDestination: BIND });
      // Left to itself, it would bind every address.
      await once(sender.socket.bind(0, "127.0.0.1"), "listening");
      const payload = Object.fromEntries(levels.map((level, i) => [i + 1, level]));
      await sender.send({ payload, useRawDmxValues: true, sourceName: "npm", ...options });
      sender.close();
    }
    await send(1, channels.slice(0, 510));
    await send(2, channels.slice(510));
    await shows(hexOf(channels));
    await send(2, [], { cid: Buffer.alloc(16, 7), priority: 150, sourceName: "blackout" });
    await shows(hexOf(channels.fill(0, 510)));
    assert.deepEqual(sources(), ["npm", "blackout"]);
  });

  it("shows what npm's e131 sends, but for its preview, until it terminates", async () => {
    const { port, shows, sources, drops } = await listeningRig({ protocol: "sacn", universe: 513 });
    const client = new e131.Client(BIND, port);
    await once(client._socket.unref().bind(0, "127.0.0.1"), "listening");
    const packet = client.createPacket(6);
    const send = () => new Promise((resolve) => client.send(packet, resolve));
    packet.setUniverse(513);
    packet.setSourceName("e131");
    packet.getSlotsData().set([1, 2, 3, 4, 5, 6]);
    await send();
    packet.getSlotsData().fill(9);
    packet.setOption(packet.Options.PREVIEW, true);
    await send();
    await until(() => drops().preview === 1);
    await shows("010203 040506");
    assert.deepEqual(sources(), ["e131"]);
    packet.setOption(packet.Options.PREVIEW, false);
    packet.setOption(packet.Options.TERMINATED, true);
    await send();
    await shows(`${ROOM} ${ROOM}`);
    client._socket.close();
  });

  it("is shared, and stays open until its last stream closes", async () => {
    const { port, strip, shows, stream } = await listeningRig({ target: 0 });
    const second = await openStream(strip, { port, target: 1, offset: 3, timeout: "1h" });
    const peer = await openPeer();
    await peer.send(ddp([1, 2, 3, 4, 5, 6]), port);
    await shows("010203 040506");
    stream.close();
    await peer.send(ddp([1, 2, 3, 7, 8, 9]), port);
    await shows(`${ROOM} 070809`);
    await assert.rejects(openPeer(BIND, port), { code: "EADDRINUSE" });
    second.stream.close();
    await openPeer(BIND, port);
  });

  it("listens only on its address", async () => {
    const rig = await listeningRig({});
    const peer = await openPeer();
    await peer.send(ddp([1, 2, 3]), rig.port, "127.0.0.3");
    await flush(rig, peer);
    assert.deepEqual(rig.sources(), []);
  });

  it("says that it is in use, and opens when it is free", async () => {
    const port = await freePort();
    const other = await openPeer(BIND, port);
    const { stream, clock } = await streamRig({ port });
    await clock.advance(0);
    const { code, message } = await until(() => stream.trouble);
    assert.deepEqual([code, message.split(":")[0]], ["OFFLINE", `port ${port} is in use on ${BIND}`]);
    other.close();
    await clock.advance(1000);
    await until(() => stream.isListening);
    assert.equal(stream.trouble, undefined);
  });

  it("answers a DDP query once a second, for eight senders, and no stranger", async () => {
    const rig = await listeningRig({ name: "Facade", allow: "127.0.0.0/24" });
    const addresses = ["127.0.1.1", ...Array.from({ length: 10 }, (_, i) => `127.0.0.${10 + i}`)];
    const peers = await Promise.all(addresses.map((address) => openPeer(address)));
    const answers = async () => {
      for (const peer of peers) for (let i = 0; i < 3; i++) await peer.send(DDP_QUERY, rig.port);
      await flush(rig, peers[1]);
      return peers.map(({ heard }) => heard.length).join("");
    };
    assert.equal(await answers(), "01111111100");
    await rig.clock.advance(1000);
    assert.equal(await answers(), "02222222200");
    const [answer] = peers[1].heard;
    assert.deepEqual([...answer.subarray(0, 10)], [0x45, 0, 0, 251, 0, 0, 0, 0, 0, answer.length - 10]);
    assert.deepEqual(JSON.parse(answer.subarray(10)), { status: { man: "ledbus", mod: "Facade", ver: "1" } });
  });

  it("lists every universe of its Art-Net streams, four to a reply, at the poller's Art-Net port", async () => {
    const settings = { protocol: "artnet", channelsPerUniverse: 3 };
    const rig = await listeningRig({ ...settings, name: "Facade", universe: 0x12b }, { count: 7 });
    const { port, strip, clock, shows } = rig;
    await openStream(strip, { ...settings, port, name: "A name of great length", universe: 3, target: 0 });
    const [asker, desk] = [await openPeer("127.0.0.3"), await openPeer("127.0.0.3", port)];
    await asker.send(artPoll(), port);
    await flush(rig, asker);
    const summary = (reply) => [
      reply.toString("latin1", 26, 44).replace(/\0+$/, ""),
      reply[211],
      ...[...reply.subarray(190, 190 + reply[173])].map((low) => (reply[18] << 8) | (reply[19] << 4) | low),
    ];
    assert.deepEqual(desk.heard.map(summary), [
      ["Facade", 1, 0x12b, 0x12c, 0x12d, 0x12e],
      ["Facade", 2, 0x12f],
      ["Facade", 3, 0x130, 0x131],
      ["A name of great l", 4, 3],
    ]);
    const [reply] = desk.heard;
    assert.equal(reply.toString("hex", 0, 16), "4172742d4e6574000021" + "7f000002" + "3619");
    assert.deepEqual([reply.length, ...reply.subarray(174, 178)], [239, 0x80, 0x80, 0x80, 0x80]);

    for (const [bottom, top, total] of [
      [4, 0x12a, 4],
      [0x131, 0x200, 8],
    ]) {
      await clock.advance(1000);
      await asker.send(artPoll(bottom, top), port);
      await flush(rig, asker);
      assert.equal(desk.heard.length, total);
    }
    await asker.send(artDmx([1, 2, 3], { universe: 0x131 }), port);
    await shows(`${ROOM} `.repeat(6) + "010203");
  });
});
