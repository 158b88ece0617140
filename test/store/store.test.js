const assert = require("node:assert/strict");
const { fork } = require("node:child_process");
const { once } = require("node:events");
const fs = require("node:fs");
const path = require("node:path");
const fc = require("fast-check");
const { Folder, storeFile } = require("../../dist/lib/store/folder");
const { Store } = require("../../dist/lib/store/store");
const { VirtualClock } = require("../support/clock");
const { until } = require("../support/wait");
const { block, scratchDirectories } = require("./scratch");

const storeIn = (clock, directory) => new Store(clock, new Folder({ directory }).take("s", "the test"));

describe("the store", () => {
  const scratch = scratchDirectories();

  /** `writes` lists the time at which each write began. */
  function open() {
    const clock = new VirtualClock();
    const directory = scratch();
    const file = path.join(directory, "s.json");
    const store = storeIn(clock, directory);
    const data = { value: 0 };
    const writes = [];
    store.section("data", Number, () => {
      writes.push(clock.now());
      return data.value;
    });
    const stored = () => fs.existsSync(file) && JSON.parse(fs.readFileSync(file, "utf8")).data;
    return { clock, directory, file, store, data, writes, stored };
  }

  it("saves once, 2 s after the last of many changes", async () => {
    const { clock, store, data, writes, stored } = open();
    for (const value of [1, 2, 3]) {
      data.value = value;
      store.saveSoon();
      await clock.advance(1000);
    }
    await clock.advance(60_000);
    await until(() => stored() === 3);
    assert.deepEqual([writes, clock.pendingTimers], [[4000], 0]);
  });

  it("saves after 30 s if the changes never stop, and at close", async () => {
    const { clock, store, data, writes, stored } = open();
    for (data.value = 0; data.value < 45; data.value++) {
      store.saveSoon();
      await clock.advance(1000);
    }
    await store.close();
    assert.deepEqual([writes, stored(), clock.pendingTimers], [[30_000, 45_000], 45, 0]);
    await assert.rejects(store.save(), { code: "CLOSED" });
  });

  it("shares one write between saves that wait together", async () => {
    const { store, writes } = open();
    await Promise.all(Array.from({ length: 100 }, () => store.save()));
    assert.equal(writes.length, 1);
  });

  it("replaces the file whole, and only when its content changes", async () => {
    const { store, data, file, directory } = open();
    await store.save();
    const reader = fs.openSync(file);
    await store.save();
    assert.equal(fs.statSync(file).ino, fs.fstatSync(reader).ino);
    data.value = 1;
    await store.save();
    assert.equal(JSON.parse(fs.readFileSync(reader, "utf8")).data, 0);
    fs.closeSync(reader);
    assert.deepEqual(fs.readdirSync(directory), ["s.json"]);
  });

  it("loses no finished save when its process is killed", async () => {
    const directory = scratch();
    const file = path.join(directory, "s.json");
    const child = fork(path.join(__dirname, "endless-saver.js"), [directory]);
    const exited = once(child, "exit");
    const [saved] = await once(child, "message");
    // The next change in the directory is the start of another write.
    const watcher = fs.watch(directory, () => child.kill("SIGKILL"));
    await exited;
    watcher.close();
    const { number, filler } = JSON.parse(fs.readFileSync(file, "utf8")).data;
    assert.ok(number >= saved);
    assert.equal(filler.length, 2_000_000);
  });

  it("tells of a failing disk once, and not that it is well until a write works", async () => {
    const { clock, store, data, directory } = open();
    await store.save();
    const problems = [];
    store.on("problem", () => problems.push(store.problem?.code));
    const unblock = block(directory);
    for (const value of [1, 2, 0]) {
      data.value = value;
      await assert.rejects(store.save(), /cannot write/);
    }
    assert.equal(clock.pendingTimers, 1);
    unblock();
    await store.close();
    assert.deepEqual([problems, clock.pendingTimers], [["HARDWARE", undefined], 0]);
  });

  it("leaves no timer when it closes on a failing disk", async () => {
    const { clock, store, directory } = open();
    const unblock = block(directory);
    store.saveSoon();
    await store.close();
    unblock();
    assert.deepEqual([store.problem.code, clock.pendingTimers], ["HARDWARE", 0]);
  });

  it("hands what it could not write, and the fault, to the next store of its file", async () => {
    const { clock, store, data, directory, stored } = open();
    await store.save();
    const unblock = block(directory);
    data.value = 7;
    store.saveSoon();
    await store.close();
    unblock();

    const next = storeIn(clock, directory);
    assert.deepEqual(
      [next.section("data", Number, () => 7), next.problem.code, stored()],
      [7, "HARDWARE", 0],
    );
    await next.close();
    assert.deepEqual([next.problem, stored(), storeIn(clock, directory).problem], [undefined, 7, undefined]);
  });

  it("gives every id a file of its own inside the directory", () => {
    const directory = path.resolve("ledbus");
    const ids = ["..", ".", "../x", "/x", "..\\x", "C:x", "a\0", "a/b", "a%2fb", "__proto__", "ü"];
    const files = [...ids, ...new Set(fc.sample(fc.string({ minLength: 10 }), 200))].map((id) =>
      storeFile(directory, id),
    );
    assert.equal(new Set(files).size, files.length);
    for (const file of files) {
      assert.equal(path.dirname(file), directory);
      assert.match(path.basename(file), /^[\w.%-]+\.json$/);
    }
  });
});
