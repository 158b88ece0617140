// A real Node-RED process on loopback, with a flow that the test drives from outside.
const { spawn } = require("node:child_process");
const { once } = require("node:events");
const fs = require("node:fs");
const os = require("node:os");
const path = require("node:path");
const { linkPackages } = require("../../scripts/link-packages");
const { freePort } = require("./tcp");
const { until } = require("./wait");

const OWN_RED = require.resolve("node-red/red.js");

/** A user directory in which this checkout is installed: with `dashboard`, its widgets and Dashboard too. */
function makeUserDir(options) {
  const userDir = fs.mkdtempSync(path.join(os.tmpdir(), "ledbus-"));
  linkPackages(userDir, options);
  return userDir;
}

/**
 * Starts Node-RED on a free port and waits for its flows. Without `flows` it runs what `userDir` holds.
 * A user directory that it made itself is removed by `stop`.
 */
async function startNodeRed({
  flows,
  userDir,
  settings = {},
  env = {},
  node = process.execPath,
  red = OWN_RED,
} = {}) {
  const dir = userDir ?? makeUserDir();
  const port = await freePort();
  const all = {
    uiHost: "127.0.0.1",
    uiPort: port,
    flowFile: "flows.json",
    credentialSecret: false,
    ...OFFLINE,
    ...(red === OWN_RED && process.env.LEDBUS_LEAN_RED ? LEAN : {}),
    ...settings,
  };
  fs.writeFileSync(path.join(dir, "settings.js"), `module.exports = ${JSON.stringify(all)};`);
  if (flows) fs.writeFileSync(path.join(dir, "flows.json"), JSON.stringify(flows));

  const child = spawn(node, [red, "--userDir", dir], { cwd: dir, env: { ...process.env, ...env } });
  const exited = once(child, "exit");
  let log = "";
  for (const stream of [child.stdout, child.stderr]) stream.on("data", (text) => (log += text));
  const starts = () => log.match(/Started (modified )?(flows|nodes)/g)?.length ?? 0;

  const url = `http://127.0.0.1:${port}`;
  const post = (route, body, headers) =>
    fetch(url + route, {
      method: "POST",
      headers: { "content-type": "application/json", ...headers },
      body: JSON.stringify(body),
    });
  const server = {
    url,
    pid: child.pid,
    /** Resolves with `[code, signal]` when the process has ended. */
    exited,
    userDir: dir,
    log: () => log,
    post,
    /** Sends a message to a node of a flow made by `drivenFlow`, and resolves with it as passed on or caught. */
    send: async (id, msg) => (await post(`/send/${id}`, msg)).json(),
    /** `type` is "full", "flows" or "nodes". */
    async deploy(next, type = "full") {
      const before = starts();
      const response = await post("/flows", next, { "Node-RED-Deployment-Type": type });
      if (!response.ok) throw new Error(`The deploy failed: ${await response.text()}`);
      await until(() => starts() > before, "the deployed flows to start");
    },
    async stop(signal = "SIGINT") {
      child.kill(signal);
      await exited;
      if (!userDir) fs.rmSync(dir, { recursive: true, force: true });
    },
  };
  await until(() => starts() > 0 || child.exitCode !== null, "Node-RED to start", 60_000).catch(() => {});
  if (starts() > 0) return server;
  await server.stop("SIGKILL");
  throw new Error(`Node-RED did not start its flows:\n${log}`);
}

/** Keeps Node-RED and its editor from calling out. */
const OFFLINE = {
  telemetry: { enabled: false, updateNotification: false },
  editorTheme: { tours: false, palette: { catalogues: [] } },
};

/** Saves nearly a third of a start: core nodes with large libraries that no test uses, and a run of `npm --version`. */
const LEAN = {
  nodesExcludes: [
    "21-httprequest.js",
    "22-websocket.js",
    "23-watch.js",
    "70-HTML.js",
    "70-XML.js",
    "70-YAML.js",
  ],
  externalModules: { palette: { allowInstall: false } },
};

/** A flow as `deploy` in flow.js takes it, in which each action node can be reached by `send`. */
function drivenFlow({ link = {}, strips = { strip: {} }, nodes, extra = [] }) {
  const onTab = { z: "tab", x: 100, y: 100 };
  const code = (id, func, to) => ({ id, ...onTab, type: "function", func, outputs: 1, wires: [[to]] });
  return [
    { id: "tab", type: "tab", label: "Test" },
    { id: "link", type: "ledbus-interface", ...link },
    ...Object.entries(strips).map(([id, rest]) => ({ id, type: "ledbus-strip", interface: "link", ...rest })),
    ...Object.entries(nodes).flatMap(([id, { type = id, ...rest }]) => [
      {
        id: `${id}-in`,
        ...onTab,
        type: "http in",
        method: "post",
        url: `/send/${id}`,
        wires: [[`${id}-open`]],
      },
      code(`${id}-open`, "return { ...msg.payload, res: msg.res };", id),
      { id, ...onTab, type: `ledbus-${type}`, strip: Object.keys(strips)[0], wires: [["pack"]], ...rest },
    ]),
    { id: "catcher", ...onTab, type: "catch", wires: [["pack"]] },
    code("pack", "const { res, ...payload } = msg; return res ? { res, payload } : null;", "answer"),
    { id: "answer", ...onTab, type: "http response", wires: [] },
    ...extra,
  ];
}

module.exports = { drivenFlow, freePort, makeUserDir, startNodeRed };
