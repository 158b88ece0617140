const assert = require("node:assert/strict");
const dgram = require("node:dgram");
const { once } = require("node:events");
const path = require("node:path");
const { PASSWORD, PERMISSIONS, SECURED } = require("../support/admin-auth");
const { drivenFlow, startNodeRed } = require("../support/node-red");
const { until } = require("../support/wait");

const READS = ["strips", "lights", "scenes", "serial-ports", "i2c-buses", "commands"];

describe("the admin routes, with adminAuth and httpAdminRoot", function () {
  this.timeout(90_000);
  const tokens = {};
  let server, device;

  const call = (user, method, route, body) =>
    fetch(`${server.url}/admin/${route}`, {
      method,
      headers: {
        "content-type": "application/json",
        ...(user && { authorization: `Bearer ${tokens[user] ?? user}` }),
      },
      body: body && JSON.stringify(body),
    });
  const identify = (user, id = "strip") => call(user, "POST", `ledbus/strips/${id}/identify`);
  const change = (user, body, id = "strip") => call(user, "POST", `ledbus/lights/${id}`, body);
  const lights = async () => (await call("reader", "GET", "ledbus/lights")).json();
  const light = async (id = "strip") => (await lights()).strips.find((strip) => strip.id === id).light;
  const overview = async () => (await call("reader", "GET", "ledbus/strips")).json();
  const stripsOf = ({ interfaces }) => interfaces.flatMap((link) => link.strips);
  const view = async (id) => stripsOf(await overview()).find((strip) => strip.id === id);
  const picture = async (id) => [...Buffer.from((await view(id)).picture, "base64")];

  before(async () => {
    device = dgram.createSocket("udp4").bind(0, "127.0.0.1");
    await once(device, "listening");
    const flows = drivenFlow({
      link: { name: "Floor", protocol: "pwm" },
      strips: {
        strip: { name: "Lobby", count: 4, zones: [{ name: "__proto__", target: "3,0-1" }] },
        bad: { name: "Typo", address: 200 },
        away: { interface: "unplugged" },
        pixels: { interface: "network", count: 4 },
      },
      nodes: { paint: { type: "set-rgb" }, layer: { type: "effect" } },
      extra: [
        {
          id: "network",
          type: "ledbus-interface",
          protocol: "ddp",
          connection: "udp",
          host: "127.0.0.1",
          port: device.address().port,
        },
        { id: "tail", type: "ledbus-area", members: [{ strip: "pixels", target: "3,1" }] },
        {
          id: "unplugged",
          type: "ledbus-interface",
          connection: "serial",
          path: path.join(__dirname, "no-such-port"),
        },
        { id: "room", type: "subflow", name: "Room", in: [], out: [] },
        { id: "inner", type: "ledbus-strip", z: "room", interface: "link", address: 10 },
        { id: "kitchen", type: "subflow:room", z: "tab", x: 0, y: 0, wires: [] },
      ],
    });
    server = await startNodeRed({ flows, settings: SECURED });
    for (const [username, permissions] of Object.entries(PERMISSIONS)) {
      const login = { client_id: "node-red-admin", grant_type: "password", username, password: PASSWORD };
      const response = await call(undefined, "POST", "auth/token", {
        ...login,
        scope: [permissions].flat().join(" "),
      });
      tokens[username] = (await response.json()).access_token;
      assert.ok(tokens[username], `${username} can log in`);
    }
  });
  after(async () => {
    await server?.stop();
    device?.close();
  });

  for (const [who, user] of [
    ["no token", undefined],
    ["a wrong token", "wrong"],
    ["only other permissions", "outsider"],
  ]) {
    it(`tell nothing to a caller with ${who}, not even which strips exist`, async () => {
      const responses = [
        await identify(user),
        await identify(user, "nowhere"),
        await change(user, { on: true }),
      ];
      for (const route of READS) responses.push(await call(user, "GET", `ledbus/${route}`));
      for (const response of responses) {
        assert.equal(response.status, 401);
        assert.match(await response.text(), /^(Unauthorized)?$/);
      }
    });
  }

  it("let a reader look, but not flash a strip or change its light", async () => {
    for (const route of READS) assert.equal((await call("reader", "GET", `ledbus/${route}`)).status, 200);
    assert.equal((await identify("reader")).status, 401);
    for (const body of [{ on: true }, { level: 50 }, { color: "red" }, { stop: 1 }])
      assert.equal((await change("reader", body)).status, 401);
    assert.equal((await light()).level, 0);
  });

  it("are not served outside the admin root", async () => {
    for (const route of READS) assert.equal((await fetch(`${server.url}/ledbus/${route}`)).status, 404);
  });

  it("show the light, the zones and the current of a strip", async () => {
    await server.send("paint", { payload: ["red", "blue"] });
    await until(async () => (await picture("strip")).join() === "255,0,0,0,0,255,0,0,0,0,0,0");
    const { name, zones, milliamps } = await view("strip");
    assert.deepEqual(
      { name, zones, milliamps },
      {
        name: "Lobby",
        zones: [
          {
            name: "__proto__",
            runs: [
              [0, 1],
              [3, 3],
            ],
          },
        ],
        milliamps: 40,
      },
    );
  });

  it("give the reason for a strip that was refused, and for a link that is down", async () => {
    const link = await until(async () =>
      (await overview()).interfaces.find(({ state }) => state === "offline"),
    );
    assert.equal(link.simulated, false);
    assert.match(link.error, /no-such-port/);
    assert.match(
      (await overview()).broken.find(({ id }) => id === "bad").error,
      /address must be .* 0 to 127, not 200/,
    );
  });

  it("list a refused strip with its interface, and a subflow's strip with the id that the editor knows", async () => {
    const { strips } = await lights();
    const { error, ...bad } = strips.find(({ id }) => id === "bad");
    assert.deepEqual(bad, { id: "bad", editorId: "bad", name: "Typo", interface: "link" });
    assert.match(error, /address must be/);
    assert.equal(strips.find(({ id }) => id === "kitchen-inner").editorId, "inner");
  });

  it("change the light and stop a layer for a user with ledbus.write", async () => {
    const after = async (body) => {
      assert.equal((await change("operator", body)).status, 200);
      const { level, color, layers } = await light();
      return [level, color, ...layers.map(({ effect }) => effect)];
    };
    assert.deepEqual(await after({ level: 40 }), [40, "#ff0000"]);
    assert.deepEqual(await after({ on: false }), [0, "#ff0000"]);
    assert.deepEqual(await after({ color: "#00ff00" }), [40, "#00ff00"]);

    await server.send("layer", { effect: "comet" });
    await server.send("layer", { effect: "blink", priority: 7 });
    const [blink, comet] = (await light()).layers;
    assert.deepEqual(await after({ stop: blink.id }), [40, "#00ff00", "comet"]);
    assert.deepEqual(await after({ stop: blink.id }), [40, "#00ff00", "comet"]);
    assert.deepEqual(await after({ stop: comet.id }), [40, "#00ff00"]);
  });

  it("show the light last sent to a device, for the pixels of an area", async () => {
    const response = await change("operator", { color: "#102030" }, "tail");
    assert.deepEqual(await response.json(), {});
    const { areas, strips } = await lights();
    const hex = ({ light }) => Buffer.from(light.picture, "base64").toString("hex");
    assert.equal(hex(areas[0]), "102030102030");
    assert.equal(hex(strips.find(({ id }) => id === "pixels")), "000000102030000000102030");
  });

  it("say why a change is refused, and leave the light as it is", async () => {
    const before = await light();
    for (const body of [
      undefined,
      [],
      { on: "maybe" },
      { level: 101 },
      { color: "blurple" },
      { stop: "all" },
      { on: false, level: 5 },
    ]) {
      const response = await change("admin", body);
      assert.deepEqual(
        [response.status, (await response.json()).code],
        [400, "INVALID_INPUT"],
        JSON.stringify(body),
      );
    }
    assert.deepEqual(await light(), before);
    assert.equal((await change("admin", { on: true }, "link")).status, 404);
    assert.equal((await (await change("admin", { on: true }, "bad")).json()).code, "INVALID_CONFIG");
  });

  it("flash a strip for a user with ledbus.write", async () => {
    assert.deepEqual(await (await identify("operator")).json(), { simulated: true });
    await until(
      async () => (await picture("strip")).slice(-3).every((value) => value > 0),
      "the last pixel to flash",
    );
  });

  it("flash a strip inside a subflow by the id that the editor knows", async () => {
    assert.equal((await identify("admin", "inner")).status, 200);
    await until(
      async () => (await picture("kitchen-inner")).some((value) => value > 0),
      "the pixel to flash",
    );
  });

  it("say why a strip cannot be flashed", async () => {
    for (const id of ["nowhere", "link", "__proto__"])
      assert.equal((await identify("admin", id)).status, 404);
    for (const [id, code] of [
      ["bad", "INVALID_CONFIG"],
      ["away", "OFFLINE"],
    ]) {
      const response = await identify("admin", id);
      assert.deepEqual([response.status, (await response.json()).code], [409, code]);
    }
  });

  it("list the other strips' scenes while one interface's path is no device", async () => {
    const flows = drivenFlow({
      strips: { good: {}, refused: { interface: "file" } },
      nodes: {},
      extra: [{ id: "file", type: "ledbus-interface", connection: "serial", path: __filename }],
    });
    await call("admin", "POST", "flows", flows);
    await until(async () => (await lights()).interfaces.some(({ error }) => /is a file/.test(error)));
    const response = await call("reader", "GET", "ledbus/scenes");
    assert.equal(response.status, 200);
    assert.deepEqual(await response.json(), [{ editorId: "good", scenes: [] }]);
  });

  it("forget strips that are no longer deployed", async () => {
    await call("admin", "POST", "flows", drivenFlow({ strips: { only: {} }, nodes: {} }));
    await until(
      async () =>
        stripsOf(await overview())
          .map(({ id }) => id)
          .join() === "only",
    );
    assert.deepEqual((await overview()).broken, []);
  });
});
