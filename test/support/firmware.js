/** Builds the C bridge for this machine and runs it. `SANITIZE=1` adds the address and behaviour sanitizers. */
const { execFile, spawn } = require("node:child_process");
const { createHash } = require("node:crypto");
const { once } = require("node:events");
const fs = require("node:fs");
const os = require("node:os");
const path = require("node:path");
const { createInterface } = require("node:readline");
const { promisify } = require("node:util");

const ROOT = path.join(__dirname, "../../firmware");
const BUILD = path.join(ROOT, "build");

/** The host build needs Linux's `ppoll`, and a pty that takes any baud rate. */
const SUPPORTED = process.platform === "linux";

const filesIn = (folder) =>
  fs
    .readdirSync(path.join(ROOT, folder), { recursive: true })
    .filter((name) => /\.[ch]$/.test(name))
    .map((name) => path.join(folder, name))
    .sort();
const sourcesIn = (folder) => filesIn(folder).filter((name) => name.endsWith(".c"));

const PROGRAMS = {
  bridge: [...sourcesIn("core"), "ports/nxp/port_nxp.c", ...sourcesIn("host")],
  "fuzz-frames": ["core/frame.c", "fuzz/fuzz.c", "fuzz/fuzz_frames.c"],
  "fuzz-core": [...sourcesIn("core"), "fuzz/fuzz.c", "fuzz/fuzz_core.c"],
};

const FLAGS = [
  ...["-std=c99", "-O2", "-g", "-Wall", "-Wextra", "-pedantic", "-Icore", "-Ihost/stand-in"],
  ...(process.env.SANITIZE === "1"
    ? ["-Werror", "-fsanitize=address,undefined", "-fno-sanitize-recover=all"]
    : []),
];

const builds = new Map();

/**
 * Resolves to the path of a program, built with settings such as `{ BRIDGE_MAX_CHAIN: 100 }`.
 * It is named for all that went into it, and appears whole or not at all, so processes may build at once.
 */
function build(program = "bridge", settings = {}) {
  const defines = Object.entries(settings).map(([name, value]) => `-D${name}=${value}`);
  const args = [...FLAGS, ...defines, ...PROGRAMS[program]];
  const key = args.join(" ");
  if (!builds.has(key)) builds.set(key, compile(program, args));
  return builds.get(key);
}

async function compile(program, args) {
  const compiler = process.env.CC ?? "cc";
  const hash = createHash("sha256").update([compiler, ...args].join(" "));
  for (const file of ["core", "ports", "host", "fuzz"].flatMap(filesIn)) {
    hash.update(fs.readFileSync(path.join(ROOT, file)));
  }
  const binary = path.join(BUILD, `${program}-${hash.digest("hex").slice(0, 12)}`);
  if (fs.existsSync(binary)) return binary;

  fs.mkdirSync(BUILD, { recursive: true });
  const partial = `${binary}.${process.pid}`;
  try {
    await promisify(execFile)(compiler, [...args, "-o", partial], { cwd: ROOT });
  } catch (cause) {
    if (cause.code !== "ENOENT") throw cause;
    throw new Error(`The C compiler "${compiler}" is missing: install gcc or clang, or set CC`, { cause });
  }
  fs.renameSync(partial, binary);
  return binary;
}

/** A running C bridge. docs/internals/firmware.md describes the commands behind its methods. */
class FirmwareBridge {
  #child;
  #lines;
  #exited;
  #folder;
  #stderr = "";

  constructor(binary, { link, chains = [16], baud = 1_000_000, evaluationQuota, driver = "harsh" }) {
    this.#folder = link ? undefined : fs.mkdtempSync(path.join(os.tmpdir(), "ledbus-bridge-"));
    /** The serial port to open. */
    this.path = link ?? path.join(this.#folder, "tty");
    const quota = evaluationQuota === undefined ? [] : ["--quota", evaluationQuota];
    this.#child = spawn(
      binary,
      ["--link", this.path, "--chains", chains, "--baud", baud, "--driver", driver, ...quota].map(String),
    );
    this.#exited = once(this.#child, "close");
    this.#lines = createInterface({ input: this.#child.stdout })[Symbol.asyncIterator]();
    this.#child.stderr.on("data", (text) => (this.#stderr += text));
    // A write to a dead process fails where its answer is awaited, with the reason.
    this.#child.stdin.on("error", () => {});
  }

  /**
   * `chains` holds one length a strip, `link` is where the pty appears (a temporary path by default),
   * `driver` is a kind of stand-in, and `maxChain` is the build setting.
   */
  static async start({ maxChain, ...options } = {}) {
    const bridge = new FirmwareBridge(
      await build("bridge", maxChain && { BRIDGE_MAX_CHAIN: maxChain }),
      options,
    );
    await bridge.#nextLine();
    return bridge;
  }

  get pid() {
    return this.#child.pid;
  }

  /** The `[red, green, blue]` outputs of every device, 0-4095. */
  async pwm(strip = 0) {
    return (await this.command(`pwm ${strip}`)).pwm;
  }

  stats = (strip = 0) => this.command(`stats ${strip}`);
  resetStats = () => this.command("reset-stats");
  cut = (reachable, strip = 0) => this.command(`cut ${strip} ${reachable}`);
  noise = (strip = 0) => this.command(`noise ${strip}`);
  repair = (strip = 0) => this.command(`repair ${strip}`);
  powerCycle = (strip = 0) => this.command(`power-cycle ${strip}`);
  setTempAdc = (index, adc, strip = 0) => this.command(`temp-adc ${strip} ${index} ${adc}`);
  reboot = () => this.command("reboot");
  driverFault = (fault) => this.command(`driver-fault ${fault}`);

  async command(line) {
    this.#child.stdin.write(`${line}\n`);
    const answer = await this.#nextLine();
    if (answer.error) throw new Error(`The bridge refused "${line}": ${answer.error}`);
    return answer;
  }

  /** Ends the process, as if the board were unplugged. Rejects if it crashed or a sanitizer spoke. */
  async stop() {
    this.#child.stdin.end();
    const [code, signal] = await this.#exited;
    if (this.#folder) fs.rmSync(this.#folder, { recursive: true, force: true });
    if (code !== 0) throw new Error(`The bridge ended with ${signal ?? code}: ${this.#stderr}`);
  }

  async #nextLine() {
    const { value, done } = await this.#lines.next();
    if (!done) return JSON.parse(value);
    await this.stop();
    throw new Error("The bridge has stopped");
  }
}

module.exports = { build, SUPPORTED, startBridge: FirmwareBridge.start };
