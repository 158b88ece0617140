// What Home Assistant is told while the broker is slow, or a light is partly or wholly away.
const assert = require("node:assert/strict");
const fs = require("node:fs");
const path = require("node:path");
const { Area, LedbusError, Missing } = require("../../dist/lib");
const { scratchDirectories } = require("../store/scratch");
const { pwmRig } = require("../support/rig");
const { Broker } = require("./broker");

describe("a building's entities", () => {
  const scratch = scratchDirectories();
  let rig, clock, desk, wall, broker, home;

  beforeEach(async () => {
    const strips = [
      { id: "desk", name: "Desk", count: 2, volts: 10 },
      { id: "wall", name: "Wall", count: 2, address: 2 },
    ];
    rig = await pwmRig({ strips });
    ({ clock } = rig);
    [desk, wall] = rig.strips;
    broker = new Broker(clock);
    ({ home } = broker);
  });

  it("stay up to date through a broker that takes most of a second to answer", async () => {
    broker.delayMs = 900;
    const client = await broker.connect({ wall });
    await clock.advance(10_000);
    broker.log = [];
    for (let red = 1; red <= 20; red++) {
      await rig.run(wall.paint([red, 0, 0]));
      await clock.advance(330);
      assert.deepEqual([home.state("Wall").color?.r, client.status.connected], [red, true]);
    }
    assert.ok(broker.log.filter(({ topic }) => topic.endsWith("/heartbeat")).length <= 2);
  });

  it("lose a deleted scene while a member is missing, and keep its sensors, with no value", async () => {
    const room = new Area({ name: "Room", members: [{ strip: desk }, { strip: wall }] });
    await rig.run(room.paint("white"));
    await rig.run(room.scenes.save("Night"));
    const client = await broker.connect({ room });
    assert.ok(home.names.includes("Room Night") && home.state("Room Estimated power") > 0);
    const gone = new Missing("desk", "Desk", new LedbusError("INVALID_CONFIG", "count is wrong"));
    room.update({ members: [{ strip: gone }, { strip: wall }] });
    await rig.run(room.scenes.delete("Night"));
    await client.list({ room });
    assert.deepEqual(home.names, ["Room", "Room Estimated energy", "Room Estimated power", "Room Problem"]);
    assert.equal(home.state("Room Estimated power"), "unknown");
  });

  it("keep their scenes while the file that holds them cannot be read", async () => {
    const directory = scratch();
    const open = () => new Area({ id: "room", name: "Room", members: [{ strip: wall }], directory });
    const room = open();
    await rig.run(room.scenes.save("Night"));
    const client = await broker.connect({ room });
    await rig.run(room.close());
    fs.writeFileSync(path.join(directory, "room.json"), '{"format":99}');
    await client.list({ room: open() });
    assert.deepEqual([home.names.includes("Room Night"), home.state("Room Problem")], [true, "ON"]);
  });

  it("leave an earlier base topic even while the light is broken", async () => {
    const directory = scratch();
    await (await broker.connect({ wall }, { directory })).close();
    const broken = { name: "Wall", lamp: new LedbusError("INVALID_CONFIG", "count is wrong") };
    await broker.connect({ wall: broken }, { directory, baseTopic: "ledbus/two" });
    assert.deepEqual(home.names, ["Wall", "Wall Problem"]);
  });

  it("stay, unavailable, while their light is disabled, and none are made for it", async () => {
    await rig.run(desk.scenes.save("Night"));
    const client = await broker.connect({ desk });
    const { ids } = home;
    await client.list({}, ["desk", "wall"]);
    await clock.advance(20 * 60_000);
    await client.close();
    const next = await broker.connect({}, { disabled: ["desk", "wall"] });
    assert.deepEqual([home.ids, home.state("Desk"), next.status.lights], [ids, "unavailable", 0]);
    await next.list({ desk }, ["wall"]);
    assert.deepEqual([home.ids, home.state("Desk").state], [ids, "OFF"]);
    await next.list({}, ["wall"]);
    assert.deepEqual([...broker.retained], []);
  });

  it("are unavailable once the node is removed, though the connection stays, but not for a deploy", async () => {
    const connect = () => broker.connect({ wall }, { statusTopic: "ledbus/status" });
    await (await connect()).close();
    assert.equal(home.state("Wall").state, "OFF");
    await (await connect()).close({ removed: true });
    assert.deepEqual([home.names.length, home.state("Wall")], [2, "unavailable"]);
    await connect();
    assert.equal(home.state("Wall").state, "OFF");
  });
});
