const assert = require("node:assert/strict");
const { execFile } = require("node:child_process");
const { promisify } = require("node:util");
const fc = require("fast-check");
const { Status } = require("../../dist/lib/families/iseled/bridge/protocol");
const { build, SUPPORTED } = require("../support/firmware");

const ROUNDS = Number(process.env.FUZZ_ROUNDS ?? 20_000);

async function fuzz(program, settings) {
  const args = [fc.readConfigureGlobal().seed, ROUNDS].map(String);
  const { stdout } = await promisify(execFile)(await build(program, settings), args);
  return JSON.parse(stdout);
}

(SUPPORTED ? describe : describe.skip)("the C bridge under random input", function () {
  this.timeout(60_000 + ROUNDS);

  it("parses noise and damaged frames as a second decoder does, and reads every whole frame after them", async () => {
    const { accepted, dropped } = await fuzz("fuzz-frames");
    assert.ok(accepted > ROUNDS / 10 && dropped > ROUNDS / 10, `accepted ${accepted}, dropped ${dropped}`);
  });

  it("gives each random request one final reply, with its own call's result, whatever the driver does", async () => {
    const counts = await fuzz("fuzz-core", { BRIDGE_MAX_CHAIN: 200 });
    const neverSeen = Object.keys(Status).filter((name) => counts[Status[name]] === 0);
    assert.deepEqual(neverSeen, []);
  });
});
