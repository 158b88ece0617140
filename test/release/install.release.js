// `npm run test:release`: installs ledbus as users do, into clean user directories, runs the demo's lighting flow,
// and follows the guide.
const assert = require("node:assert/strict");
const { execFile } = require("node:child_process");
const fs = require("node:fs");
const os = require("node:os");
const path = require("node:path");
const { pathToFileURL } = require("node:url");
const { promisify } = require("node:util");
const manifest = require("../../package.json");
const { openI2cBus } = require("../support/i2c");
const { drivenFlow, startNodeRed } = require("../support/node-red");
const { openPty } = require("../support/pty");
const { hex } = require("../support/rig");
const { until } = require("../support/wait");
const { followGuide, packagesOfGuide } = require("./guide");
const { checkTheme, EVERY_NODE } = require("./themes");

const ROOT = path.join(__dirname, "../..");
/** The palette manager's flags. */
const INSTALL = ["install", "--engine-strict", "--omit=dev", "--no-audit", "--no-fund"];
const work = fs.mkdtempSync(path.join(os.tmpdir(), "ledbus-release-"));
const PACKAGES = packagesOfGuide(work);

async function run(cwd, command, args, env) {
  return (await promisify(execFile)(command, args, { cwd, env: { ...process.env, ...env } })).stdout;
}

function project(name) {
  const directory = path.join(work, name);
  fs.mkdirSync(directory);
  fs.writeFileSync(path.join(directory, "package.json"), JSON.stringify({ name, private: true }));
  return directory;
}

/** A Node and a Node-RED from the registry. The Node's folder has the headers that i2c-bus is built against. */
async function platform(nodeMajor, redVersion) {
  const directory = project(`node-${nodeMajor}-red-${redVersion}`);
  const nodePackage = `node-${process.platform}-${process.arch}`;
  await run(directory, "npm", ["install", `${nodePackage}@${nodeMajor}`, `node-red@${redVersion}`]);
  const home = path.join(directory, "node_modules", nodePackage);
  return {
    node: path.join(home, "bin/node"),
    red: path.join(directory, "node_modules/node-red/red.js"),
    env: { PATH: path.join(home, "bin") + path.delimiter + process.env.PATH, npm_config_nodedir: home },
    banner: new RegExp(`Node-RED version: v${redVersion}\\.[^]*Node.js +version: v${nodeMajor}\\.`),
  };
}

/** Runs the lighting flow, then a flow on a pty, and returns what an I2C message comes to. */
async function exercise(userDir, { node, red, banner }) {
  const [pty, i2c] = [await openPty(), openI2cBus({ bus: 7 })];
  const flows = JSON.parse(fs.readFileSync(path.join(ROOT, "demo/lighting.json"), "utf8"));
  const server = await startNodeRed({ userDir, node, red, flows, env: i2c.env });
  const get = async (route) =>
    (await fetch(server.url + route, { headers: { accept: "application/json" } })).json();
  try {
    assert.match(server.log(), banner);
    const sets = (await get("/nodes")).filter(({ module }) => module === manifest.name);
    assert.deepEqual(
      sets.flatMap(({ types, err }) => err ?? types).sort(),
      Object.keys(manifest["node-red"].nodes).sort(),
    );

    const isLit = ({ picture }) => Buffer.from(picture, "base64").some((value) => value > 0);
    await until(async () => {
      const { interfaces } = await get("/ledbus/strips");
      return interfaces.filter(({ strips }) => strips.some(isLit)).length === 3;
    }, "light on all three families");
    assert.doesNotMatch(server.log(), /\[error\]/);

    await server.deploy(
      drivenFlow({
        link: { protocol: "pwm", connection: "serial", path: pty.path },
        strips: { a: { address: 5 } },
        nodes: { "set-rgb": {} },
      }),
    );
    await server.send("set-rgb", { payload: "#ff8000" });
    await until(() => hex(pty.received).includes("81 05 FF 80 00 FB"), "the packet on the pty");

    await server.deploy(
      drivenFlow({ link: { protocol: "i2c", connection: "i2c", bus: 7 }, nodes: { "i2c-current": {} } }),
    );
    const { error } = await server.send("i2c-current", { payload: 5 });
    return error?.message ?? i2c.milliamps(0x30);
  } finally {
    await server.stop();
    await pty.close();
    i2c.close();
  }
}

/** Follows the guide in a new user directory, which gets only the packages of `installed`, to save compiling again. */
async function followGuideOn(name, red, installed) {
  const userDir = path.join(work, `guide-${name}`);
  for (const file of ["package.json", "package-lock.json", "node_modules"])
    fs.cpSync(path.join(installed, file), path.join(userDir, file), {
      recursive: true,
      verbatimSymlinks: true,
    });
  await followGuide(name, { node: red.node, red: red.red, userDir }, () =>
    run(userDir, "npm", [...INSTALL, ...PACKAGES.dashboard], red.env),
  );
}

describe("the installed package", function () {
  this.timeout(900_000);
  let repository, red4, red5, firstInstall, red5Install;

  // A repository of the files as they are now, so that a change can be checked before it is committed.
  before(async () => {
    repository = path.join(work, "repository");
    const files = await run(ROOT, "git", ["ls-files", "-z", "--cached", "--others", "--exclude-standard"]);
    for (const file of files.split("\0")) {
      if (file && fs.existsSync(path.join(ROOT, file)))
        fs.cpSync(path.join(ROOT, file), path.join(repository, file));
    }
    const author = [
      "-c",
      "user.name=ledbus",
      "-c",
      "user.email=ledbus@localhost",
      "-c",
      "commit.gpgsign=false",
    ];
    for (const args of [["init"], ["add", "."], [...author, "commit", "-m", "Snapshot"]])
      await run(repository, "git", args);

    for (const folder of [".", "./dashboard"])
      await run(ROOT, "npm", ["pack", folder, "--pack-destination", work]);
    red4 = await platform(20, "4");
  });
  after(() => fs.rmSync(work, { recursive: true, force: true }));

  it("runs from the tarball on Node-RED 4 with Node 20", async () => {
    firstInstall = project("red-4");
    await run(firstInstall, "npm", [...INSTALL, ...PACKAGES.main], red4.env);
    assert.deepEqual(await exercise(firstInstall, red4), [5, 5, 5, 5]);
  });

  it("does what the guide says on Node-RED 4", () => followGuideOn("red-4", red4, firstInstall));

  it("runs the library page's script, and type-checks a program against the shipped types", async () => {
    const [, script] = /```js\n([^]*?)```/.exec(
      fs.readFileSync(path.join(ROOT, "docs/guides/library.md"), "utf8"),
    );
    assert.equal(await run(firstInstall, red4.node, ["-e", script]), "[ 1019, 659, 0 ]\n");

    fs.copyFileSync(path.join(__dirname, "program.ts.txt"), path.join(firstInstall, "program.ts"));
    const types = ["--types", "node", "--typeRoots", path.join(ROOT, "node_modules/@types")];
    const tsc = [
      require.resolve("typescript/bin/tsc"),
      "--strict",
      "--noEmit",
      "--module",
      "node16",
      "--target",
      "es2022",
      ...types,
    ];
    assert.equal(
      await run(firstInstall, process.execPath, [...tsc, "program.ts"]).catch((error) => error.stdout),
      "",
    );
  });

  it("runs from the tarball on Node-RED 5 with Node 22", async () => {
    [red5, red5Install] = [await platform(22, "5"), project("red-5")];
    await run(red5Install, "npm", [...INSTALL, ...PACKAGES.main], red5.env);
    assert.deepEqual(await exercise(red5Install, red5), [5, 5, 5, 5]);
  });

  it("does what the guide says on Node-RED 5", () => followGuideOn("red-5", red5, red5Install));

  for (const theme of ["light", "dark"]) {
    it(`shows a legible sidebar and dialogs in Node-RED 5's ${theme} theme`, async () => {
      const server = await startNodeRed({ ...red5, userDir: red5Install, flows: EVERY_NODE });
      await checkTheme(server, theme).finally(() => server.stop());
    });
  }

  it("runs without a compiler, and I2C says what is missing", async () => {
    const userDir = project("no-compiler");
    await run(userDir, "npm", [...INSTALL, ...PACKAGES.main], { ...red4.env, CC: "false", CXX: "false" });
    assert.ok(!fs.existsSync(path.join(userDir, "node_modules/i2c-bus")));
    assert.match(await exercise(userDir, red4), /i2c-bus/);
  });

  it("runs from a git URL", async () => {
    const userDir = project("from-git");
    await run(userDir, "npm", [...INSTALL, `git+${pathToFileURL(repository)}`], red4.env);
    assert.deepEqual(await exercise(userDir, red4), [5, 5, 5, 5]);
  });
});
