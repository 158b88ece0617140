// Ordinary edits in a real Node-RED. None may leave a strip dead, whatever the type of deploy.
const assert = require("node:assert/strict");
const { action, flowOf, ON_TAB, scenarios } = require("./support/runtime");
const { useSite } = require("./support/site");

const DEPLOY_TYPES = ["full", "flows", "nodes"];

const link = (id, rest) => ({ id, type: "ledbus-interface", ...rest });
const strip = (id, to, rest) => ({
  id,
  type: "ledbus-strip",
  name: id.toUpperCase(),
  interface: to,
  ...rest,
});

scenarios("editing", () => {
  const site = useSite();
  const paint = (id, payload = "red") => site.red.send(`paint-${id}`, { payload });
  const painter = (id) => action(`paint-${id}`, "set-rgb", id);
  async function lights(id) {
    await site.red.sent(`paint-${id}`, { payload: "red" });
    await site.red.shows(`paint-${id}`, "blue dot");
  }

  for (const type of DEPLOY_TYPES) {
    describe(`with deploys of type ${type}`, () => {
      for (const [protocol, key, own, other] of [
        ["pwm", "address", 0, 1],
        ["i2c", "address", 0x30, 0x31],
        ["iseled", "channel", 0, 1],
      ]) {
        const flow = (first, second) =>
          flowOf(
            link("bus", { protocol }),
            strip("a", "bus", { count: 1, [key]: first }),
            strip("b", "bus", { count: 1, [key]: second }),
            ["a", "b"].map(painter),
          );

        it(`a mistyped ${key} on ${protocol} costs only its own strip`, async () => {
          await site.red.deploy(flow(own, other));
          await site.red.deploy(flow(other, other), type);
          assert.match((await paint("a")).error.message, /strip "B"/);
          await lights("b");
        });

        it(`a ${protocol} strip that lost its ${key} to another returns when the other is mended`, async () => {
          await site.red.deploy(flow(other, other));
          assert.equal((await paint("b")).error.code, "INVALID_CONFIG");
          await site.red.deploy(flow(own, other), type);
          await Promise.all(["a", "b"].map(lights));
        });
      }

      it("an interface that lost its port to another returns when the other is mended", async () => {
        const [bench] = await site.open("pwmTcp");
        const flow = (first) => flowOf(link("first", first), bench.nodes());
        await site.red.deploy(flow(bench.link));
        const { error } = await site.red.send(bench.node("set-rgb"), { payload: "red" });
        assert.match(error.message, /already used by interface/);
        await site.red.deploy(flow({ protocol: "pwm" }), type);
        await bench.light(site.red, "lime");
      });

      it("a strip works on an interface that belongs to a tab, and when that tab restarts", async () => {
        const flow = (revision) =>
          flowOf(
            { id: "example", type: "tab", env: [{ name: "REVISION", type: "num", value: `${revision}` }] },
            link("bus", { z: "example", protocol: "pwm" }),
            strip("a", "bus"),
            painter("a"),
          );
        for (const revision of [1, 2]) {
          await site.red.deploy(flow(revision), type);
          await lights("a");
        }
        assert.deepEqual(site.red.logged(/\[error\]/), []);
      });

      it("a subflow that gets its strip from a variable follows edits of that strip", async () => {
        const inner = { z: "lamp", strip: "${STRIP}", wires: [[]] };
        const flow = (count) =>
          flowOf(
            link("bus", { protocol: "pwm" }),
            strip("a", "bus", { count }),
            {
              id: "lamp",
              type: "subflow",
              in: [{ wires: [{ id: "set" }] }],
              out: [{ wires: [{ id: "watch", port: 0 }] }],
              env: [{ name: "STRIP", type: "ledbus-strip", value: "" }],
            },
            action("set", "set-rgb", "", { ...inner, wires: [["watch"]] }),
            action("watch", "monitor", "", { ...inner, picture: true }),
            {
              id: "paint-a",
              ...ON_TAB,
              type: "subflow:lamp",
              env: [{ name: "STRIP", type: "conf-type", value: "a" }],
              wires: [["probe"]],
            },
          );
        for (const count of [1, 2]) {
          await site.red.deploy(flow(count), type);
          const { error, payload } = await paint("a", "blue");
          assert.deepEqual([error, payload.colors], [undefined, Array(count).fill("#0000ff")]);
        }
      });
    });
  }
});
