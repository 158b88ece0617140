const assert = require("node:assert/strict");
const dgram = require("node:dgram");
const { mock } = require("node:test");
const { Light } = require("../../dist/lib/light/light");
const { eventually } = require("../examples/support");
const PINNED = require("../fixtures/contract/stream/flow.json");
const { deploy, deployFlow, setFlows, undeploy } = require("../support/flow");
const { freePort } = require("../support/tcp");
const { until } = require("../support/wait");
const { ddp, sacn } = require("./packets");
const { BIND, closeAll, hexOf, openPeer } = require("./rig");

const edited = (id, changes) => (node) => (node.id === id ? { ...node, ...changes } : node);

function controlsOf(running, id, stripId) {
  return {
    ...running,
    says: (text) => until(() => running.status(id)?.text.startsWith(text), `the status "${text}"`),
    shows: (expected) => eventually(() => hexOf(running.strip(stripId).picture()), expected),
    events: () => running.received.filter(({ topic }) => topic === "source").map(({ payload }) => payload),
  };
}

async function deployStream(settings = {}, extra = []) {
  const port = settings.port ?? (await freePort());
  const running = await deploy({
    link: { protocol: "iseled" },
    strips: { strip: { count: 2 } },
    nodes: { stream: { bind: BIND, timeout: "1h", ...settings, port }, "set-rgb": {} },
    extra,
  });
  await running.send("set-rgb", { payload: "red" });
  return { ...controlsOf(running, "stream"), port, peer: await openPeer() };
}

describe("the stream node", () => {
  afterEach(async () => {
    mock.restoreAll();
    closeAll();
    // A node that is only stopped keeps its port for the deploy that may follow.
    await setFlows([], "full");
    await undeploy();
  });

  it("runs the pinned flow to the pinned light and messages", async () => {
    const port = await freePort();
    const running = await deployFlow(PINNED.map(edited("show", { port, bind: BIND })));
    const { says, shows, events } = controlsOf(running, "show", "lamps");
    const peer = await openPeer();
    await says(`waiting on ${BIND}:${port} · simulated`);
    await peer.send(sacn([9, 9, 1, 2, 3, 16], { universe: 7 }), port);
    await shows("000000 121113");
    await says("from desk · simulated");
    await peer.send(sacn([], { universe: 7, sequence: 1, flags: 0x40 }), port);
    const source = { protocol: "sacn", address: "127.0.0.1", name: "desk" };
    await eventually(events, [
      { event: "start", active: true, ...source },
      { event: "stop", active: false, ...source, reason: "terminated" },
    ]);
    await shows("000000 000000");
  });

  it("counts dropped packets in its status", async () => {
    const { says, peer, port } = await deployStream();
    await says("waiting on");
    await peer.send(Buffer.from("hello"), port);
    await says("waiting, 1 dropped (short)");
    await peer.send(ddp([1, 2, 3]), port);
    await peer.send(Buffer.from("hello, world"), port);
    await peer.send(ddp([1, 2, 3], { flags: 0x81 }), port);
    await says("3 dropped (malformed), from 127.0.0.1");
  });

  it("raises one error for a port that is in use, and recovers", async () => {
    const port = await freePort();
    const other = await openPeer(BIND, port);
    const { says, shows, status, received, peer } = await deployStream({ port });
    await says(`port ${port} is in use on ${BIND}`);
    assert.equal(status("stream").fill, "red");
    other.close();
    await says("waiting on");
    await peer.send(ddp([1, 2, 3]), port);
    await shows("010203 000000");
    assert.deepEqual(
      received.filter(({ error }) => error).map(({ ledbus }) => ledbus.code),
      ["OFFLINE"],
    );
  });

  for (const [settings, text] of [
    [{ allow: "desk" }, "stream: allow must be"],
    [{ target: "porch" }, "stream: "],
    [{ strip: "" }, "no strip is chosen"],
  ]) {
    it(`opens no port with ${JSON.stringify(settings)}`, async () => {
      const { says, port, status } = await deployStream(settings);
      await says(text);
      assert.equal(status("stream").fill, "red");
      await openPeer(BIND, port);
    });
  }

  const AREA = { id: "room", type: "ledbus-area", members: [{ strip: "strip" }] };
  for (const [what, edit, type, area] of [
    ["a full deploy", undefined, "full"],
    ["a full deploy of an area", undefined, "full", "room"],
    ["an edit of the node", edited("stream", { allow: "127.0.0.1", order: "bgr" }), "nodes"],
    ["an edit of the strip", edited("strip", { name: "Other" }), "nodes"],
    ["an edit of an area's strip", edited("strip", { name: "Other" }), "nodes", "room"],
  ]) {
    it(`keeps its picture, its source and its port through ${what}`, async () => {
      const { says, shows, peer, port, redeploy, events } = await deployStream({ area }, [AREA]);
      await says("waiting on");
      await peer.send(ddp([1, 2, 1, 4, 5, 4]), port);
      await shows("010201 040504");
      await until(() => events().length > 0);

      const drawn = new Set();
      const { render } = Light.prototype;
      mock.method(Light.prototype, "render", function (...all) {
        const result = render.apply(this, all);
        drawn.add(hexOf(Uint8Array.from(this.canvas.colour)));
        return result;
      });
      const closing = mock.method(dgram.Socket.prototype, "close");
      await redeploy(edit, type);
      await until(() => drawn.size > 0, "a frame");
      await shows("010201 040504");
      await peer.send(ddp([7, 7, 7, 8, 8, 8]), port);
      await shows("070707 080808");
      assert.equal(closing.mock.callCount(), 0);
      assert.deepEqual([...drawn], ["010201 040504", "070707 080808"]);
      await says("from 127.0.0.1");
      assert.deepEqual(
        events().map(({ event }) => event),
        ["start"],
      );
    });
  }

  for (const [what, edit] of [
    ["deleted", (node) => (node.id === "stream" ? [] : node)],
    ["given bad settings", edited("stream", { order: "x" })],
  ]) {
    it(`gives back the light and the port when it is ${what}`, async () => {
      const { says, shows, peer, port, redeploy } = await deployStream();
      await says("waiting on");
      await peer.send(ddp([1, 2, 3]), port);
      await shows("010203 000000");
      await redeploy(edit, "nodes");
      await shows("ff0000 ff0000");
      await openPeer(BIND, port);
    });
  }

  it("follows an area that is given other members", async () => {
    const extra = [{ ...AREA, members: [{ strip: "strip", target: "0" }] }];
    const { says, shows, peer, port, redeploy } = await deployStream({ area: "room" }, extra);
    await says("waiting on");
    await peer.send(ddp([1, 2, 3, 4, 5, 6]), port);
    await shows("010203 ff0000");
    await redeploy(edited("room", { members: [{ strip: "strip", target: "1,0" }] }), "nodes");
    await peer.send(ddp([1, 2, 3, 4, 5, 6]), port);
    await shows("040506 010203");
  });
});
