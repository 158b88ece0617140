// Serves the demo on Node-RED. PORT chooses the port, and LEDBUS_USER_DIR the user directory.
const { once } = require("node:events");
const fs = require("node:fs");
const net = require("node:net");
const path = require("node:path");
const { linkPackages } = require("./link-packages");

const HOST = "127.0.0.1";

const root = path.join(__dirname, "..");
const demo = path.join(root, "demo");
const userDir = path.resolve(process.env.LEDBUS_USER_DIR || path.join(root, ".node-red"));

function parsePort(text) {
  const port = Number(text);
  if (Number.isInteger(port) && port >= 1 && port <= 65535) return port;
  throw new Error(`PORT must be a number from 1 to 65535, not "${text}".`);
}

/** Node-RED would start the flows before it found out, and so write to the files of a demo that is running. */
async function checkFree(port) {
  const server = net.createServer().listen(port, HOST);
  await once(server, "listening").catch((error) => {
    const reason = error.code === "EADDRINUSE" ? "is in use" : `cannot be opened (${error.code})`;
    throw new Error(`Port ${port} ${reason}. Set PORT to choose another, as in: PORT=1881 npm start`);
  });
  await new Promise((resolve) => server.close(resolve));
}

/** Adds what is missing, and overwrites nothing. */
function prepareUserDir() {
  linkPackages(userDir, { dashboard: true });
  const copy = (name) =>
    fs.cpSync(path.join(demo, name), path.join(userDir, name), { recursive: true, force: false });
  copy("settings.js");

  const flowFile = path.join(userDir, "flows.json");
  if (fs.existsSync(flowFile)) return;
  copy("ledbus");
  const flows = [...require("../demo/dashboard.json"), ...require("../demo/lighting.json")];
  fs.writeFileSync(flowFile, JSON.stringify(flows, null, 4));
}

function announce(port) {
  console.log(`
  Editor     http://${HOST}:${port}/
  Dashboard  http://${HOST}:${port}/dashboard

  The demo's lights are simulated. Press Ctrl-C to stop.
  Your edits are kept. To reset the demo, stop it and delete ${userDir}
`);
}

async function start() {
  const port = parsePort(process.env.PORT || "1880");
  await checkFree(port);
  prepareUserDir();

  // Node-RED's own launcher runs in this process, so it is the one that handles Ctrl-C.
  const options = ["--userDir", userDir, "--port", String(port), "--define", `uiHost=${HOST}`];
  process.argv = [process.execPath, require.resolve("node-red/red.js"), ...options];
  require("node-red/red.js");
  require("node-red").events.once("flows:started", () => announce(port));
}

start().catch((error) => {
  console.error(`Cannot start the demo. ${error.message}`);
  process.exit(1);
});
