// The Open Lighting Architecture's daemon on the other host of lan.js, with one of its plugins.
const { once } = require("node:events");
const fs = require("node:fs");
const os = require("node:os");
const path = require("node:path");
const { until } = require("../support/wait");
const { runThere, spawnThere, THERE } = require("./lan");

const PLUGINS = { sacn: "e131", artnet: "artnet" };
/** By the names of their files of settings. Most are on unless those say otherwise. */
const ALL_PLUGINS =
  `artnet dummy e131 espnet ftdidmx gpio karate kinet milinst opendmx openpixelcontrol osc pathport
  renard sandnet shownet spi stageprofi uartdmx usbdmx usbserial`.split(/\s+/);
/** olad refuses to run as root. */
const NOBODY = 65534;

/**
 * Starts olad for "sacn" or "artnet". `settings` are lines of the plugin's file, such as `{ always_broadcast: true }`.
 * An Art-Net port takes the low four bits of its universe, and the rest from the settings `net` and `subnet`.
 */
async function startOla(protocol, settings = {}) {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), "ledbus-ola-"));
  fs.chownSync(folder, NOBODY, NOBODY);
  for (const plugin of ALL_PLUGINS) {
    const values =
      plugin === PLUGINS[protocol] ? { enabled: true, ip: THERE, ...settings } : { enabled: false };
    const file = path.join(folder, `ola-${plugin}.conf`);
    const lines = Object.entries(values).map(([name, value]) => `${name} = ${value}\n`);
    fs.writeFileSync(file, lines.join(""));
    fs.chownSync(file, NOBODY, NOBODY);
  }
  const asNobody = ["setpriv", `--reuid=${NOBODY}`, `--regid=${NOBODY}`, "--clear-groups"];
  const olad = ["olad", "--no-http", "--no-register-with-dns-sd", "--log-level=3", "--config-dir", folder];
  const daemon = spawnThere([...asNobody, ...olad], { stdio: ["ignore", "ignore", "pipe"] });
  const exited = once(daemon, "exit");
  let log = "";
  daemon.stderr.on("data", (text) => (log += text));

  // A client that finds no daemon starts one of its own, with every plugin.
  await until(() => {
    if (daemon.exitCode !== null) throw new Error(`olad has ended:\n${log}`);
    return /Started (E1\.31|ArtNet)/.test(log);
  }, "olad");
  const [, device] = /^Device (\d+):/m.exec(await runThere("ola_dev_info"));

  const clients = [];
  const client = (command, stdio) => {
    const child = spawnThere(command, { stdio });
    clients.push({ child, exited: once(child, "exit") });
    return child;
  };
  const ports = { input: 0, output: 0 };
  const patch = (direction, universe) => {
    const port = ["--device", device, "--port", ports[direction]++, "--universe", universe].map(String);
    return runThere("ola_patch", ...port, ...(direction === "input" ? ["--input"] : []));
  };

  return {
    log: () => log,

    /** Has OLA receive a universe. Resolves with a function that gives its channels as OLA now has them. */
    async receive(universe) {
      await patch("input", universe);
      const file = path.join(folder, `show-${universe}`);
      client(["ola_recorder", "--record", file, "--universes", String(universe)], "ignore");
      return () => {
        const show = fs.existsSync(file) ? fs.readFileSync(file, "utf8") : "";
        const frame = show.match(/^\d+ [\d,]+(?=\n)/gm)?.at(-1);
        return frame ? frame.split(" ")[1].split(",").map(Number) : [];
      };
    },

    /** Has OLA send a universe. Resolves with a function that sends one list of channels. */
    async send(universe) {
      await patch("output", universe);
      const { stdin } = client(
        ["ola_streaming_client", "--universe", String(universe)],
        ["pipe", "ignore", "ignore"],
      );
      return (channels) => void stdin.write(`${Array.from(channels).join()}\n`);
    },

    async stop() {
      for (const each of [...clients, { child: daemon, exited }]) {
        each.child.kill();
        await each.exited;
      }
      fs.rmSync(folder, { recursive: true, force: true });
    },
  };
}

module.exports = { startOla };
