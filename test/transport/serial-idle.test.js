// On Node 26, a promise that serialport's native code settles waits until something else wakes the event loop.
// Any timer of a test would do that, so the port is used in a child. With the fault, the child never ends.
const assert = require("node:assert/strict");
const { execFile } = require("node:child_process");
const { promisify } = require("node:util");
const { startBridge } = require("../support/firmware");
const { openPty } = require("../support/pty");
const { until } = require("../support/wait");
const { FAKE_WINDOWS } = require("./fake-hosts");

for (const host of ["Linux's own binding", ...Object.keys(FAKE_WINDOWS)]) {
  describe(`a serial port in a process with nothing else to do, with ${host}`, () => {
    let pty, bridge, child;

    async function run(task, path = pty.path) {
      const running = promisify(execFile)(process.execPath, [
        require.resolve("./serial-child"),
        task,
        path,
        host,
      ]);
      ({ child } = running);
      return (await running).stdout.trim();
    }

    beforeEach(async () => (pty = await openPty()));

    afterEach(async () => {
      child?.kill();
      await Promise.all([pty.close(), bridge?.stop()]);
      bridge = undefined;
    });

    it("hears each reply", async () => {
      pty.on("data", (bytes) => pty.write(bytes));
      assert.equal(await run("echo"), "5050");
    });

    it("sends a backlog, drains and closes", async () => {
      assert.equal(await run("backlog"), "closed");
      await until(() => pty.received.length === 60_000, "the whole backlog");
    });

    it("notices a hang-up, flushes and closes", async () => {
      pty.once("data", () => pty.unplug());
      assert.equal(await run("loss"), "OFFLINE");
    });

    it("lets the library connect to the C bridge and light it", async () => {
      bridge = await startBridge();
      assert.equal(await run("library", bridge.path), "sent");
      const lit = (await bridge.pwm()).map((outputs) => outputs.map((value) => value > 0));
      assert.deepEqual(lit, Array(16).fill([true, false, false]));
    });
  });
}
