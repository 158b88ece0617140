/* global RED, document, window */
const assert = require("node:assert/strict");
const path = require("node:path");
const { PASSWORD, SECURED } = require("../support/admin-auth");
const { drivenFlow } = require("../support/node-red");
const { until } = require("../support/wait");
const { screenshot } = require("./browser");
const { useEditor } = require("./editor");

const NODES = { paint: { type: "set-rgb" }, raw: { type: "command" }, layer: { type: "effect" } };
const DESK = [{ name: "desk", target: "0-3" }];

describe("the sidebar", () => {
  const suite = useEditor();
  const send = (id, msg) => suite.server.send(id, msg);
  const open = async (flow) => {
    const editor = await suite.open(drivenFlow({ nodes: NODES, ...flow }));
    await editor.showSidebar();
    return editor;
  };
  const shows = (editor, index, rgba) =>
    until(
      async () => (await editor.pixel("strip", index)).join() === rgba.join(),
      `pixel ${index} to be ${rgba}`,
    );

  it("follows a simulated strip's light, zones, limit and faults", async () => {
    const editor = await open({
      link: { name: "Floor" },
      strips: { strip: { name: "Lobby", count: 24, zones: DESK, limitMilliamps: 600 } },
    });
    const card = editor.page.locator('[data-strip="strip"]');
    await send("paint", { payload: "red", target: "0,23" });
    await shows(editor, 23, [255, 0, 0, 255]);
    await card.getByRole("button", { name: "desk" }).waitFor();
    assert.match(await card.innerText(), /Lobby\s+100%\s+24 pixels\s+≈ \d+ mA\s+desk/);
    await editor.page.locator(".ledbus-interface header", { hasText: /Floor.*simulated/ }).waitFor();

    await card.getByRole("button", { name: "desk" }).hover();
    await until(
      async () => (await editor.pixel("strip", 23))[3] < 255,
      "the pixels outside the zone to fade",
    );
    await shows(editor, 0, [255, 0, 0, 255]);
    await editor.page.mouse.move(0, 0);

    await send("paint", { payload: "white" });
    await card.getByText("at the supply limit").waitFor();
    await send("raw", { payload: { command: "simulate", fault: "cut", after: 10 } });
    await card.getByText("10 of 24 pixels answer").waitFor();
    await screenshot(editor.page, "sidebar");
    await send("raw", { payload: { command: "simulate", fault: "repair" } });
    await card.locator(".ledbus-fault").waitFor({ state: "detached" });
  });

  it("draws the last of 4079 pixels, and shows the load of an animation", async () => {
    const editor = await open({ strips: { strip: { count: 4079 } } });
    await send("paint", { payload: "blue", target: 4078 });
    await shows(editor, 4078, [0, 0, 255, 255]);
    await send("layer", { effect: "rainbow" });
    await editor.page.getByText(/load ([2-9]\d|100)%/).waitFor();
    await screenshot(editor.page, "sidebar-4079");
  });

  it("shows a strip of 100,000 pixels by a sample of them, in small answers, and switches it", async () => {
    const zones = [{ name: "far half", target: "50000-99999" }];
    const editor = await open({
      link: { protocol: "ddp" },
      strips: { strip: { count: 100_000, zones, restore: false } },
    });
    const { page } = editor;
    await send("paint", { payload: "blue", target: "far half" });
    await shows(editor, 2048, [0, 0, 255, 255]);
    await shows(editor, 2047, [44, 44, 44, 255]);
    await page.getByText("4096 of 100000 pixels").waitFor();
    const { height } = await page.locator('[data-strip="strip"] canvas').boundingBox();
    assert.ok(height < 600, `it is ${height} high`);
    assert.equal(await page.getByRole("button", { name: "far half" }).getAttribute("title"), "50000-99999");
    const answer = await page.waitForResponse("**/ledbus/lights?*");
    assert.ok((await answer.body()).length < 20_000);
    await screenshot(page, "sidebar-100000");
    await page.getByRole("switch", { checked: true }).click();
    await shows(editor, 4095, [44, 44, 44, 255]);
  });

  it("calls real hardware's picture last sent, and gives the reasons for what does not run", async () => {
    const link = { protocol: "pwm", connection: "serial", path: path.join(__dirname, "no-such-port") };
    const { page } = await open({
      link,
      strips: { strip: {}, typo: { name: "Typo", address: 1, gamma: 22 } },
    });
    await page.locator(".ledbus-interface", { hasText: /offline.*last sent.*no-such-port/ }).waitFor();
    await page.locator(".ledbus-strip", { hasText: /Typo.*gamma must be/ }).waitFor();

    await suite.server.deploy([{ id: "tab", type: "tab", label: "Empty" }]);
    await page.getByText("No strips are deployed").waitFor();
    assert.equal(await page.locator(".ledbus-strip").count(), 0);
  });

  it("asks for nothing while it is closed, behind another tab or in a hidden browser tab", async () => {
    const editor = await suite.open(drivenFlow({ nodes: NODES }));
    const { page } = editor;
    let requests = 0;
    page.on("request", (request) => (requests += request.url().includes("/ledbus/") ? 1 : 0));
    await page.clock.install();
    const frames = () =>
      page.evaluate(async () => {
        for (let i = 0; i < 3; i++) await new Promise(window.requestAnimationFrame);
      });
    const isQuiet = async () => {
      const before = requests;
      for (let i = 0; i < 3; i++) await page.clock.runFor(2000).then(frames);
      return requests === before;
    };
    const polls = () => until(async () => !(await isQuiet()), "the sidebar to poll");
    const hideBrowserTab = (hidden) =>
      page.evaluate((hidden) => {
        Object.defineProperty(document, "hidden", { value: hidden, configurable: true });
        document.dispatchEvent(new Event("visibilitychange"));
      }, hidden);
    const closeSidebar = () => page.evaluate(() => RED.actions.invoke("core:toggle-sidebar"));

    assert.ok(await isQuiet());
    await editor.showSidebar();
    for (const [hide, show] of [
      [() => page.evaluate(() => RED.sidebar.show("context")), editor.showSidebar],
      [closeSidebar, editor.showSidebar],
      [() => hideBrowserTab(true), () => hideBrowserTab(false)],
    ]) {
      await polls();
      await hide();
      await until(isQuiet, `polling to stop after ${hide}`);
      await show();
    }
    await polls();
  });

  it("shows names as plain text, as the dialogs and the tooltips do", async () => {
    const markup = '<img src="x" class="injected">';
    const zones = ["__proto__", markup, "$t(invalid)"].map((name, target) => ({ name, target }));
    const editor = await open({
      link: { name: markup },
      strips: {
        strip: { name: markup, count: 4, zones },
        other: { name: "__proto__", channel: 1, address: markup },
      },
      nodes: { paint: { type: "set-rgb", payload: markup, target: "__proto__" } },
    });
    const { page } = editor;
    await page.locator(".ledbus-chip").first().waitFor();
    assert.deepEqual(await page.locator(".ledbus-name").allTextContents(), [markup, "__proto__", markup]);
    assert.deepEqual(
      await page.locator(".ledbus-chip").allTextContents(),
      zones.map(({ name }) => name),
    );

    const injected = () => page.locator("img.injected").count();
    for (const id of ["link", "strip", "other", "paint"]) {
      await editor.edit(id);
      assert.equal(await injected(), 0, id);
      await editor.cancel();
    }
    // Node-RED puts these in a tooltip as HTML.
    assert.deepEqual(await page.evaluate(() => RED.nodes.node("paint").validationErrors), [
      "Colour is not valid",
    ]);
  });
});

describe("the editor behind adminAuth and httpAdminRoot", () => {
  const flows = drivenFlow({ strips: { strip: { name: "Lobby", count: 8, zones: DESK } }, nodes: NODES });
  const suite = useEditor({ flows, settings: SECURED });
  const logIn = async (user) => {
    const editor = await suite.open(undefined, { login: [user, PASSWORD] });
    await editor.showSidebar();
    return editor;
  };
  const identify = async (editor) => {
    await editor.edit("strip");
    await editor.tray.getByRole("button", { name: "Identify" }).click();
  };

  it("lets an administrator watch, switch and identify", async () => {
    const editor = await logIn("admin");
    await editor.page.getByRole("switch", { name: "Lobby" }).click();
    await editor.page.locator(".ledbus-strip", { hasText: "100%" }).waitFor();
    await identify(editor);
    await editor.tray.getByText("is flashing").waitFor();
  });

  it("lets a reader watch, with nothing to change the light by, and says what Identify needs", async () => {
    const editor = await logIn("reader");
    await suite.server.send("layer", { effect: "rainbow" });
    const row = editor.page.locator(".ledbus-strip", { hasText: /Lobby.*rainbow/ });
    await row.waitFor();
    assert.equal(await row.locator("input:visible, .ledbus-stop:visible").count(), 0);
    await identify(editor);
    await editor.tray.getByText("You need the ledbus.write permission").waitFor();
  });

  it("shows a user without ledbus.read no strip, and sends none over the websocket", async () => {
    const editor = await logIn("outsider");
    const { page } = editor;
    await page.getByText("You need the ledbus.read permission").waitFor();
    assert.equal(await page.locator(".ledbus-strip").count(), 0);

    const topics = [];
    page.on("websocket", (socket) =>
      socket.on("framereceived", ({ payload }) =>
        topics.push(...[JSON.parse(payload)].flat().flatMap(({ topic }) => topic ?? [])),
      ),
    );
    await page.reload();
    await until(() => topics.includes("status/paint"), "the node's status", 60_000);
    topics.length = 0;
    await suite.server.send("paint", { payload: "red" });
    await suite.server.send("paint", { payload: "not a colour" });
    await until(() => topics.includes("status/paint"), "the node's next status");
    assert.deepEqual(
      topics.filter((topic) => !/^(status\/|notification\/|hb$|debug$|multiplayer\/)/.test(topic)),
      [],
    );
  });
});
