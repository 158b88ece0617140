// Home Assistant's effects among those of flows and of other lights.
const assert = require("node:assert/strict");
const { Area } = require("../../dist/lib");
const { pwmRig } = require("../support/rig");
const { Broker } = require("./broker");

const RED = { r: 255, g: 0, b: 0 };

describe("Home Assistant among other layers", () => {
  let rig, desk, floor, home;

  beforeEach(async () => {
    rig = await pwmRig({
      strips: [
        { name: "Desk", count: 2 },
        { name: "Wall", count: 2, address: 2 },
      ],
    });
    [desk] = rig.strips;
    floor = new Area({ name: "Floor", members: rig.strips.map((strip) => ({ strip })) });
    await rig.run(floor.scenes.save("Night"));
    const broker = new Broker(rig.clock);
    ({ home } = broker);
    await broker.connect({ desk, floor });
  });
  const send = (name, fields) => rig.run(home.turnOn(name, fields));
  const layers = () => floor.layers.map(({ effect }) => effect);
  const startGauge = () => rig.run(desk.effects.start("gauge", { target: 0, value: 50 }));

  for (const [what, act] of Object.entries({
    colour: () => send("Floor", { color: RED }),
    scene: () => send("Floor Night"),
    "scene in other letters": () => rig.run(home.publish(home.config("Floor Night").command_topic, "NIGHT")),
  })) {
    for (const light of ["Floor", "Desk"]) {
      it(`ends its effect on the ${light} for the floor's ${what}, and leaves a flow's`, async () => {
        await startGauge();
        await send(light, { effect: "rainbow" });
        await act();
        assert.deepEqual(layers(), ["gauge"]);
      });
    }
  }

  it("shows the floor's colour where its effect was", async () => {
    await send("Desk", { effect: "rainbow" });
    await send("Floor", { color: RED });
    assert.deepEqual(rig.shown(4), Array(4).fill([255, 0, 0]));
  });

  // A scene of Home Assistant's own sends back the effect that the state had.
  it('leaves a layer that it had called "off" when told "off"', async () => {
    await startGauge();
    await rig.clock.advance(1500);
    await send("Desk", { color: RED, effect: home.state("Desk").effect });
    assert.deepEqual(layers(), ["gauge"]);
  });

  it("applies nothing of a command whose layers have no room", async () => {
    const cover = (priority) => desk.effects.start("gradient", { priority, target: 0 });
    await rig.run(Promise.all(Array.from({ length: 255 }, (_, i) => cover(10 + i))));
    const isRefused = async (fields) => {
      const before = [floor.state(), layers()];
      await assert.rejects(send("Floor", { color: RED, ...fields }), /256 layers/);
      assert.deepEqual([floor.state(), layers()], before);
    };
    await isRefused({ effect: "fire", flash: 2 });
    await rig.run(cover(500));
    await isRefused({ effect: "fire" });

    await rig.run(desk.effects.stop({ priority: 500 }));
    for (const effect of ["fire", "rainbow"]) await send("Floor", { effect });
    assert.equal(layers().at(-1), "rainbow");
  });
});
