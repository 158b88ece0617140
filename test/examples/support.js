// Works a flow file in a real Node-RED as a user would: by its buttons, its Debug nodes and its strips' pictures.
const assert = require("node:assert/strict");
const { once } = require("node:events");
const fs = require("node:fs");
const net = require("node:net");
const path = require("node:path");
const { isDeepStrictEqual } = require("node:util");
const { until } = require("../support/wait");

const FOLDER = path.join(__dirname, "../../examples");
/** The folder of each example, by its name. */
const FOLDERS = new Map(
  fs
    .readdirSync(FOLDER, { recursive: true })
    .filter((file) => file.endsWith(".json"))
    .map((file) => [path.basename(file, ".json"), path.dirname(file)]),
);
const EXAMPLES = [...FOLDERS.keys()];

const readExample = (name) =>
  JSON.parse(fs.readFileSync(path.join(FOLDER, FOLDERS.get(name), `${name}.json`), "utf8"));

/** An example whose Debug nodes write JSON to the log, and whose MQTT nodes can reach no broker but this one. */
function loadExample(name, broker) {
  return readExample(name).map((node) => {
    if (node.type === "mqtt-broker") return { ...node, broker: "127.0.0.1", port: broker.port };
    // The broker's number is known to be free, where DDP's own may not be.
    if (node.type === "ledbus-stream" || node.type === "udp out") return { ...node, port: broker.port };
    if (node.type !== "debug") return node;
    const func = `node.log("debug " + JSON.stringify([node.name, msg.${node.complete}]));`;
    return { ...node, type: "function", func, outputs: 0 };
  });
}

/** Waits until `read` gives `expected`, and fails with the difference if it never does. */
async function eventually(read, expected) {
  let last;
  await until(async () => isDeepStrictEqual((last = await read()), expected)).catch(() => {});
  assert.deepEqual(last, expected);
}

/** Each strip's pixels by its name, as "rrggbb", from the route that feeds the editor's sidebar. */
async function pictures(url) {
  const { interfaces } = await (await fetch(`${url}/ledbus/strips`)).json();
  const toPixels = ({ picture }) => Buffer.from(picture, "base64").toString("hex").match(/.{6}/g);
  return Object.fromEntries(interfaces.flatMap(({ strips }) => strips.map((s) => [s.name, toPixels(s)])));
}

/** `pixels(2, "ff0000", 1, "000000")` is two red pixels and a dark one. */
function pixels(count, colour, ...rest) {
  return count === undefined ? [] : [...Array(count).fill(colour), ...pixels(...rest)];
}

/** The controls of a flow, and the picture of its first strip. `logFrom` is where in the server's log it started. */
function operate(server, flow, logFrom = 0) {
  const log = () => server.log().slice(logFrom);
  const picture = async () => Object.values(await pictures(server.url))[0];
  const debug = (name) =>
    [...log().matchAll(/\] debug (.*)\n/g)]
      .map(([, json]) => JSON.parse(json))
      .flatMap(([from, value]) => (from === name ? [value] : []));
  async function press(name) {
    const { id } = flow.find((node) => node.type === "inject" && node.name === name);
    assert.equal((await server.post(`/inject/${id}`, {})).status, 200);
  }
  return {
    picture,
    debug,
    press,
    redeploy: () => server.deploy(flow),
    errors: () => log().match(/\[error\].*/g) ?? [],
    shows: (...runs) => eventually(picture, pixels(...runs)),
    /** Presses a button, and resolves with the next value that a Debug node gets. */
    async ask(button, debugName) {
      const before = debug(debugName).length;
      await press(button);
      await until(() => debug(debugName).length > before, `${debugName} after ${button}`);
      return debug(debugName)[before];
    },
  };
}

/** A real MQTT broker on loopback. */
async function startBroker() {
  const { Aedes } = await import("aedes");
  const aedes = await Aedes.createBroker();
  const server = net.createServer(aedes.handle).listen(0, "127.0.0.1");
  await once(server, "listening");
  const subscriptions = [];
  aedes.on("subscribe", (list) => subscriptions.push(...list.map(({ topic }) => topic)));
  return {
    port: server.address().port,
    subscribed: (topic, clients = 1) =>
      until(() => subscriptions.filter((each) => each === topic).length >= clients, `a client of ${topic}`),
    publish: (topic, payload) => new Promise((resolve) => aedes.publish({ topic, payload, qos: 1 }, resolve)),
    /** What a client that subscribed now would be sent first. */
    async retained(filter) {
      for await (const { payload } of aedes.persistence.createRetainedStream(filter)) return String(payload);
    },
    async stop() {
      await new Promise((resolve) => aedes.close(resolve));
      await new Promise((resolve) => server.close(resolve));
    },
  };
}

module.exports = {
  EXAMPLES,
  eventually,
  FOLDERS,
  loadExample,
  operate,
  pictures,
  pixels,
  readExample,
  startBroker,
};
