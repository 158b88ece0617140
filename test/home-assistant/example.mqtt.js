// The example, in a real Node-RED on a real Mosquitto. Each test goes on from the last.
const assert = require("node:assert/strict");
const fs = require("node:fs");
const { eventually, loadExample, pictures } = require("../examples/support");
const { scratchDirectories } = require("../store/scratch");
const { makeUserDir, startNodeRed } = require("../support/node-red");
const { until } = require("../support/wait");
const { startMosquitto } = require("./mosquitto");

const ENTITIES = ["", " Estimated energy", " Estimated power", " Problem"];
const entitiesOf = (...lights) => lights.flatMap((light) => ENTITIES.map((entity) => light + entity)).sort();
/** Node-RED's shortest wait unless it is told otherwise. */
const settings = { mqttReconnectTime: 5000 };

for (const [version, protocolVersion] of [
  ["3.1.1", "4"],
  ["5", "5"],
]) {
  describe(`the Home Assistant example through Mosquitto, with MQTT ${version}`, function () {
    this.bail();
    const scratch = scratchDirectories();
    let mosquitto, home, userDir, server, other, flows;

    const edit = (id, changes) =>
      (flows = flows.flatMap((node) =>
        node.id !== `ledbus-ha-${id}` ? node : changes ? { ...node, ...changes } : [],
      ));
    const start = async () => (server = await startNodeRed({ flows, userDir, settings }));
    const hasLights = (...lights) => eventually(() => home.names, entitiesOf(...lights));
    const isOn = (name) => until(() => home.state(name)?.state === "ON", `${name} to be on`);
    const ceiling = async (of = server) => (await pictures(of.url)).Ceiling[0];

    before(async () => {
      mosquitto = await startMosquitto(scratch());
      ({ home } = mosquitto);
      userDir = makeUserDir();
      flows = loadExample("Home Assistant", mosquitto);
      edit("broker", { protocolVersion });
      edit("node", { energyInterval: "1s" });
      await start();
    });
    afterEach(() => assert.deepEqual(server.log().match(/\[(error|warn)\] \[(ledbus|mqtt).*/g), null));
    after(async () => {
      await Promise.all([server?.stop(), other?.stop()]);
      await mosquitto?.stop();
      if (userDir) fs.rmSync(userDir, { recursive: true, force: true });
    });

    it("announces each area, and the strip that is in none, and obeys", async () => {
      await hasLights("Hall", "Porch", "Study");
      await home.turnOn("Study", { color: { r: 255, g: 0, b: 0 }, brightness: 51 });
      await eventually(ceiling, "330000");
      await eventually(() => home.state("Study").brightness, 51);
      await until(
        () => home.state("Study Estimated power") > 0.2 && home.state("Study Estimated energy") > 0,
      );
      assert.deepEqual([home.state("Hall").state, home.state("Study Problem")], ["OFF", "OFF"]);
    });

    it("announces and recalls a scene that a flow saves", async () => {
      const placed = { z: "ledbus-ha-tab", x: 1, y: 1 };
      const scene = { id: "scene", type: "ledbus-scene", area: "ledbus-ha-hall", ...placed, wires: [] };
      const button = (action) => ({
        ...{ id: action, type: "inject", ...placed, wires: [["scene"]] },
        props: [
          { p: "action", v: action, vt: "str" },
          { p: "payload", v: "1", vt: "str" },
        ],
      });
      flows = [...flows, scene, button("save"), button("delete")];
      await server.deploy(flows, "nodes");
      await home.turnOn("Hall", { color_temp: 4000 });
      await isOn("Hall");
      await server.post("/inject/save", {});
      await until(() => home.names.includes("Hall 1"));
      await home.turnOff("Hall");
      await eventually(() => home.state("Hall").state, "OFF");
      await home.turnOn("Hall 1");
      await isOn("Hall");
      await server.post("/inject/delete", {});
      await hasLights("Hall", "Porch", "Study");
    });

    it("keeps ids and an effect through a renaming, and subscribes an mqtt in that restarted alone", async () => {
      const { ids } = home;
      await home.turnOn("Hall", { effect: "rainbow" });
      await eventually(() => home.state("Hall").effect, "rainbow");
      edit("hall", { name: "Lobby" });
      edit("commands", { name: "Edited" });
      await server.deploy(flows, "nodes");
      await hasLights("Lobby", "Porch", "Study");
      assert.deepEqual(home.ids, ids);
      edit("hall", { name: "Foyer" });
      await server.deploy(flows);
      await hasLights("Foyer", "Porch", "Study");
      await eventually(() => home.state("Foyer").effect, "rainbow");
      await home.turnOn("Porch");
      await isOn("Porch");
    });

    it("announces again when Home Assistant restarts", async () => {
      await home.restart();
      await hasLights("Foyer", "Porch", "Study");
      await isOn("Study");
    });

    it("is unavailable after a crash, and then neither replays a command nor keeps what was deleted", async () => {
      await mosquitto.publish(home.config("Study").command_topic, '{"state":"ON","brightness":255}', "-r");
      await eventually(ceiling, "ff0000");
      await home.turnOff("Study");
      await eventually(() => home.state("Study").state, "OFF");
      await until(() =>
        fs.readFileSync(`${userDir}/ledbus/ledbus-ha-strip.json`, "utf8").includes('"on":false'),
      );
      await server.stop("SIGKILL");
      await eventually(() => home.state("Study"), "unavailable");
      edit("porch");
      await start();
      await hasLights("Foyer", "Study");
      await until(() => home.state("Study").state);
      assert.deepEqual([home.state("Study").state, await ceiling()], ["OFF", "000000"]);
    });

    it("announces again to a broker that lost everything, and withdraws what was deleted meanwhile", async () => {
      await mosquitto.stop();
      edit("hall");
      flows = flows.filter(({ id }) => !["scene", "save", "delete"].includes(id));
      await server.deploy(flows);
      await mosquitto.start();
      await hasLights("Study");

      await mosquitto.stop();
      await home.restart().catch(() => {});
      await mosquitto.start();
      await hasLights("Study");
      await home.turnOn("Study");
      await isOn("Study");
    });

    it("shares the broker with a second Node-RED that imported the same flow", async () => {
      const own = flows;
      other = await startNodeRed({ flows: edit("study", { name: "Attic" }), settings });
      flows = own;
      await hasLights("Attic", "Study");
      await home.turnOn("Attic", { color: { r: 0, g: 0, b: 255 } });
      await eventually(() => ceiling(other), "0000ff");
      assert.equal(await ceiling(), "ff0000");
    });

    it("withdraws all its own when told to", async () => {
      await server.deploy(edit("node", { lights: "none" }), "nodes");
      await hasLights("Attic");
    });
  });
}
