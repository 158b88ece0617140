// Saves a large section over and over, and tells its parent each number once it is on disk.
const { systemClock } = require("../../dist/lib/core/clock");
const { Folder } = require("../../dist/lib");
const { Store } = require("../../dist/lib/store/store");

async function main(directory) {
  const store = new Store(systemClock, new Folder({ directory }).take("s", "the saver"));
  let number = 0;
  store.section("data", String, () => ({ number, filler: "x".repeat(2_000_000) }));
  for (; process.connected; number++) {
    await store.save();
    process.send(number);
  }
}

void main(process.argv[2]);
