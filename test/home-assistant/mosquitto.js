// Mosquitto on loopback, and a model of Home Assistant that reaches it through Mosquitto's own clients.
const { execFile, spawn } = require("node:child_process");
const { once } = require("node:events");
const fs = require("node:fs");
const path = require("node:path");
const { createInterface } = require("node:readline");
const { promisify } = require("node:util");
const { freePort } = require("../support/tcp");
const { until } = require("../support/wait");
const { HomeAssistant } = require("./model");

/** Debian installs the broker outside a user's path. */
const env = { ...process.env, PATH: `${process.env.PATH}:/usr/sbin` };

async function launch(program, args) {
  const child = spawn(program, args, { env, stdio: ["ignore", "pipe", "ignore"] });
  await once(child, "spawn").catch(() => {
    throw new Error(`${program} is missing: install the packages mosquitto and mosquitto-clients`);
  });
  const exited = once(child, "exit");
  return { output: child.stdout, stop: () => (child.kill(), exited) };
}

/** It keeps nothing through a restart, which is the harder case. */
async function startMosquitto(directory) {
  const port = await freePort();
  const config = path.join(directory, "mosquitto.conf");
  fs.writeFileSync(config, `listener ${port} 127.0.0.1\nallow_anonymous true\npersistence false\n`);
  const address = ["-h", "127.0.0.1", "-p", String(port)];
  const publish = (topic, payload, ...flags) =>
    promisify(execFile)("mosquitto_pub", [...address, "-t", topic, "-m", payload, ...flags]);
  const home = new HomeAssistant(publish);
  let running = [];

  const mosquitto = {
    ...{ port, publish, home },
    async start() {
      running = [await launch("mosquitto", ["-c", config])];
      await until(() => publish("ready", "1", "-r").catch(() => false), "Mosquitto to listen");
      const client = await launch("mosquitto_sub", [...address, "-t", "#", "-F", "%t %x"]);
      running.unshift(client);
      const lines = createInterface(client.output).on("line", (line) => {
        const [topic, hex] = line.split(" ");
        home.receive(topic, Buffer.from(hex, "hex").toString());
      });
      await once(lines, "line");
    },
    async stop() {
      for (const each of running.splice(0)) await each.stop();
    },
  };
  await mosquitto.start();
  return mosquitto;
}

module.exports = { startMosquitto };
