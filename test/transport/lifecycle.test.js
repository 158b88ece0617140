const assert = require("node:assert/strict");
const { setImmediate: nextTurn } = require("node:timers/promises");
const { Lifecycle, offline } = require("../../dist/lib/transport/lifecycle");
const { Listener } = require("./listener");

describe("a link's lifecycle", () => {
  const cause = offline("gone");
  let events, life;

  const close = () => life.close(async () => {});
  async function heard() {
    await nextTurn();
    return [[...events.received], events.losses];
  }

  beforeEach(() => {
    events = new Listener();
    life = new Lifecycle(events);
  });

  it("passes on data and the first loss, and nothing after that", async () => {
    life.data(Uint8Array.of(1));
    life.lost(cause);
    life.data(Uint8Array.of(2));
    life.lost(offline("gone again"));
    assert.deepEqual(await heard(), [[1], [cause]]);
  });

  it("passes on nothing that comes after close", async () => {
    close();
    life.data(Uint8Array.of(1));
    life.lost(cause);
    assert.deepEqual(await heard(), [[], []]);
  });

  it("drops a loss that was still on its way when close was called", async () => {
    life.lost(cause);
    close();
    assert.deepEqual(await heard(), [[], []]);
  });
});
