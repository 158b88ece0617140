const assert = require("node:assert/strict");
const { undeploy } = require("../support/flow");
const { until } = require("../support/wait");
const { changing, widget } = require("./flow");
const { deployWidgets } = require("./support");

const overview = (rest) => widget("overview", "overview", rest);
const lights = ({ rows }) => rows.map(({ name, on }) => `${name} ${on ? "on" : "off"}`).join(", ");
const simulate = (running, fault, rest) =>
  running.strip("chain").command({ command: "simulate", fault, ...rest });
const lightAll = (running) => Promise.all(["floor", "porch"].map((id) => running.strip(id).dim("on")));

describe("the overview's node", () => {
  afterEach(undeploy);

  it("lists every area and each strip that is in none, switches one, and switches all off", async () => {
    const running = await deployWidgets([overview()]);
    const browser = await running.open("overview");
    await browser.act("switch", true, { light: "hall" });
    await browser.sees(lights, "Floor on, Hall on, Office off, Porch off");
    await until(() => browser.pictures("hall").at(-1) === "ff0000".repeat(4), "the hall's picture");
    await lightAll(running);
    await browser.act("off");
    await browser.sees(lights, "Floor off, Hall off, Office off, Porch off");
  });

  it("counts each LED's power once, in watts where there is a voltage", async () => {
    const running = await deployWidgets([overview()], { edit: changing({ chain: { volts: 5 } }) });
    await lightAll(running);
    const browser = await running.open("overview");
    const watts = Math.round(running.strip("chain").milliamps / 20) / 10;
    assert.ok(watts > 0);
    await browser.sees(({ power }) => power, { watts });
  });

  it("with an area, shows and changes nothing outside it", async () => {
    const running = await deployWidgets([
      overview({ area: "floor" }),
      widget("small", "overview", { area: "hall" }),
    ]);
    await lightAll(running);
    const [floor, hall] = [await running.open("overview"), await running.open("small")];
    await hall.sees(lights, "Hall on");
    for (const light of ["office", "floor", "chain", "porch", undefined])
      assert.match((await hall.act("switch", false, { light })).text, /this overview has no light/);
    await hall.act("off");
    await floor.sees(lights, "Hall off, Office on");
    await floor.act("off");
    await running.shows("floor", "000000".repeat(10));
    assert.equal(running.picture("porch"), "ff0000");
  });

  it("finds the failing LED and its room when asked, and a cut unasked", async () => {
    const running = await deployWidgets([overview({ area: "floor", temperatureLimitCelsius: 80 })]);
    const browser = await running.open("overview");
    await browser.sees(({ strips }) => strips, []);
    await simulate(running, "temperature", { index: 5, celsius: 95 });
    await browser.act("check");
    const failing = ({ strips: [strip] }) => [
      strip?.faults.map(({ areas }) => areas),
      strip?.chain?.hottest.index,
      strip?.chain?.stretches.map((it) => (it.celsius === undefined ? "-" : it.failing ? "X" : "o")).join(""),
    ];
    await browser.sees(failing, [[["Office"]], 5, "oooooXoo"]);
    await browser.sees(({ rows }) => rows.map(({ faultCount }) => faultCount), [0, 1]);

    await simulate(running, "cut", { after: 6 });
    await browser.sees(({ strips }) => strips[0].faults.some(({ text }) => /6 of 8/.test(text)), true);
    await browser.act("check");
    await browser.sees((state) => failing(state)[2], "oooooX--");
  });

  it("checks by itself once someone looks, and runs one check for many requests", async () => {
    const running = await deployWidgets([overview({ checkEvery: "1h" })], {
      edit: changing({ chain: { count: 300 } }),
    });
    const chain = running.strip("chain");
    await simulate(running, "open-led", { index: 299, color: "green" });
    assert.deepEqual(chain.faults, []);
    const browser = await running.open("overview");
    await browser.sees(
      ({ strips }) => strips[0]?.chain?.stretches.filter(({ failing }) => failing).map(({ last }) => last),
      [299],
    );

    let reads = 0;
    const read = chain.read.bind(chain);
    chain.read = (...values) => (reads++, read(...values));
    await Promise.all([1, 2, 3].map(() => browser.act("check")));
    assert.equal(reads, 1);
  });

  it("with an area, tells once of each member that is misconfigured or deleted", async () => {
    const running = await deployWidgets([overview({ area: "floor" })], {
      edit: changing({ hall: { members: [] }, lamps: { count: "many" } }),
    });
    const browser = await running.open("overview");
    await browser.sees(
      ({ rows }) => rows.map(({ name, trouble }) => [name, trouble?.split(":")[0]]),
      [
        ["Office", 'strip "Lamps"'],
        ["Floor", 'area "Hall"'],
      ],
    );
  });

  it("keeps a misconfigured area in its place, with the reason, and follows deploys", async () => {
    const running = await deployWidgets([overview()]);
    const browser = await running.open("overview");
    await running.redeploy(changing({ hall: { members: [] }, porch: { name: "A porch" } }), "nodes");
    await browser.sees(({ rows }) => rows.map(({ name }) => name), ["Floor", "Hall", "Office", "A porch"]);
    assert.match(browser.view.state.rows[1].trouble, /area "Hall".*member/);
    assert.equal((await browser.act("switch", true, { light: "hall" })).code, "INVALID_CONFIG");
  });
});
