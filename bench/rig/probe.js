// Preloaded into every Node-RED under test, bare and stock ones too. It makes the load and reads the meters.
// Calls arrive as lines of JSON on a Unix socket, which costs far less processor time than HTTP.
const { createHook, executionAsyncResource } = require("node:async_hooks");
const fs = require("node:fs");
const { Session } = require("node:inspector/promises");
const net = require("node:net");
const { monitorEventLoopDelay } = require("node:perf_hooks");
const { createInterface } = require("node:readline");
const { setImmediate: nextTurn, setTimeout: sleep } = require("node:timers/promises");
const v8 = require("node:v8");
const vm = require("node:vm");
const { nowMs } = require("./time");

const MESSAGES_PER_TURN = 100;

// Node-RED runs npm, which must not load the probe too.
delete process.env.NODE_OPTIONS;
v8.setFlagsFromString("--expose-gc");
const collectGarbage = vm.runInNewContext("gc");
const nodeOf = (id) => require("node-red").nodes.getNode(id);
const inspector = new Session();
let script = [];
let started;

const CALLS = {
  /** Takes the messages of the next `play`, so that parsing them is not measured. */
  load(messages) {
    script = messages.map(({ bytes, ...msg }) => (bytes ? { ...msg, payload: Buffer.from(bytes) } : msg));
  },

  /** Sends `count` messages, round and round the script. Without `perSecond` it floods. */
  async play({ to, count = script.length, perSecond, weigh }) {
    const node = nodeOf(to);
    const startMs = nowMs();
    let lastAtMs;
    for (let i = 0; i < count; i++) {
      if (i > 0 && perSecond) await sleep(Math.max(0, startMs + (1000 * i) / perSecond - nowMs()));
      else if (i > 0 && i % MESSAGES_PER_TURN === 0) await nextTurn();
      lastAtMs = nowMs();
      node.receive({ ...script[i % script.length] });
    }
    return { lastAtMs, liveBytes: weigh && CALLS.liveBytes() };
  },

  /** Hands a node one message, and notes when the next bytes go to a serial port. Files are written in other ways. */
  async timeWrite(to, msg) {
    const { writeSync } = fs;
    let wroteAtMs;
    fs.writeSync = (fd, ...rest) => {
      if (fd > 2) wroteAtMs ??= nowMs();
      return writeSync(fd, ...rest);
    };
    const sentAtMs = nowMs();
    nodeOf(to).receive(msg);
    // An answer now would wake the benchmark's process, which then competes for the processor.
    await sleep(50);
    fs.writeSync = writeSync;
    return { sentAtMs, wroteAtMs };
  },

  /** User and system time of all threads. */
  cpu() {
    const { user, system } = process.cpuUsage();
    return { cpuMs: (user + system) / 1000, atMs: nowMs() };
  },

  residentBytes: () => process.memoryUsage.rss(),

  youngBytes: () => v8.getHeapSpaceStatistics().find((space) => space.space_name === "new_space").space_size,

  /** The heap and buffers that survive a collection. Buffers are released only by the second. */
  liveBytes() {
    collectGarbage();
    collectGarbage();
    const { heapUsed, external } = process.memoryUsage();
    return heapUsed + external;
  },

  /** All that is put on the heap in this time, collected or not. Sampling costs processor time too. */
  async allocatedBytes(durationMs) {
    inspector.connect();
    await inspector.post("HeapProfiler.startSampling", {
      samplingInterval: 1024,
      includeObjectsCollectedByMajorGC: true,
      includeObjectsCollectedByMinorGC: true,
    });
    await sleep(durationMs);
    const { profile } = await inspector.post("HeapProfiler.stopSampling");
    inspector.disconnect();
    const sizeOf = ({ selfSize, children }) => children.reduce((sum, each) => sum + sizeOf(each), selfSize);
    return sizeOf(profile.head);
  },

  /** The figure includes the sampling interval of 1 ms. Sampling costs processor time, so measure that apart. */
  async loopDelayP99Ms(durationMs) {
    const histogram = monitorEventLoopDelay({ resolution: 1 });
    histogram.enable();
    await sleep(durationMs);
    histogram.disable();
    return histogram.percentile(99) / 1e6;
  },

  /** How many timeouts, intervals and immediates fire, other than the one that ends the count. */
  async timersFired(durationMs) {
    let fired = 0;
    const isTimer = (resource) => ["Timeout", "Immediate"].includes(resource.constructor?.name);
    const hook = createHook({ before: () => void (isTimer(executionAsyncResource()) && fired++) }).enable();
    await sleep(durationMs);
    hook.disable();
    return fired - 1;
  },

  /** This listener comes after that of ledbus, so the time includes opening the strips and areas. */
  watchNextStart() {
    started = new Promise((resolve) =>
      require("node-red").events.once("flows:started", () => resolve(nowMs())),
    );
  },

  startedAtMs: () => started,

  context: (id, key) => nodeOf(id).context().get(key),

  /** Gives a function node the frame encoder of ledbus, so that neither side wins by its CRC. */
  lendEncoder(id) {
    nodeOf(id)
      .context()
      .set("encodeFrame", require("../../dist/lib/families/iseled/bridge/framing").encodeFrame);
  },

  async startProfile() {
    inspector.connect();
    await inspector.post("Profiler.enable");
    await inspector.post("Profiler.setSamplingInterval", { interval: 250 });
    await inspector.post("Profiler.start");
  },

  async saveProfile(file) {
    const { profile } = await inspector.post("Profiler.stop");
    inspector.disconnect();
    fs.writeFileSync(file, JSON.stringify(profile));
  },
};

async function answer(line) {
  const [name, ...args] = JSON.parse(line);
  try {
    return { result: await CALLS[name](...args) };
  } catch (error) {
    return { error: `${name}: ${error.stack}` };
  }
}

const server = net.createServer(async (socket) => {
  for await (const line of createInterface({ input: socket }))
    socket.write(`${JSON.stringify(await answer(line))}\n`);
  // Nothing else would end this process if the benchmark were killed.
  process.kill(process.pid, "SIGINT");
});
server.listen(process.env.BENCH_SOCKET).unref();
