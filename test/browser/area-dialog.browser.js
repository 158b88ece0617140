/* global RED */
const assert = require("node:assert/strict");
const { until } = require("../support/wait");
const { screenshot } = require("./browser");
const { useEditor } = require("./editor");
const { area, floorFlow } = require("./floor");

/** The list of members in an open dialog. */
function membersOf({ page, row }) {
  const items = row("members").locator("li");
  return {
    items,
    notes: () => items.locator(".ledbus-note").allTextContents(),
    total: () => row("members").locator(".ledbus-total").textContent(),
    problem: () => row("members").locator("> .ledbus-note").textContent(),
    async add(label, target) {
      await row("members").locator(".red-ui-editableList-addButton").click();
      await items.last().locator("select").first().selectOption({ label });
      if (target) await items.last().locator("input").fill(target);
    },
    async drag(from, to) {
      const handle = await items.nth(from).locator(".red-ui-editableList-item-handle").boundingBox();
      const goal = await items.nth(to).boundingBox();
      await page.mouse.move(handle.x + 3, handle.y + 5);
      await page.mouse.down();
      await page.mouse.move(handle.x + 3, goal.y + 4, { steps: 12 });
      await page.mouse.up();
    },
  };
}

describe("the area dialog", () => {
  const suite = useEditor();

  it("builds an area from lists, counts its pixels, and lights them in the dragged order", async () => {
    const editor = await suite.open(floorFlow({ paint: { type: "set-rgb", strip: "spare" } }));
    const { page } = editor;
    const members = membersOf(editor);
    await editor.edit("paint");
    await editor.tray.getByLabel("An area").check();
    await page.click("#node-input-btn-area-add");
    await editor.row("members").waitFor();
    assert.match(await members.problem(), /needs at least one member/);
    await screenshot(editor.tray, "area-empty");

    await editor.type("name", "Office");
    await members.add("South wall");
    await members.items.last().locator(".ledbus-button select").selectOption("desk");
    await members.add("Floor", "meeting room");
    await members.add("Lamps", "2-5");
    assert.deepEqual(await members.notes(), [
      "10 pixels · positions 0-9",
      "64 pixels · positions 10-73",
      "4 pixels · 2 counted above · positions 74-75",
    ]);
    assert.equal(await members.total(), "Total: 76 pixels");
    await screenshot(editor.tray, "area-members");

    await members.drag(2, 0);
    await until(async () => (await members.notes())[0] === "4 pixels · positions 0-3", "the drop");
    await page.click("#node-config-dialog-ok");
    await editor.row("fade").waitFor();
    await until(async () => (await editor.note("area")) === "", "the new area to be chosen");
    await editor.save();
    assert.deepEqual((await editor.exported((await editor.exported("paint")).area)).members, [
      { strip: "lamps", target: "2-5" },
      { strip: "south", target: "desk" },
      { area: "floor", target: "meeting room" },
    ]);

    await editor.deploy(suite.server);
    await suite.server.send("paint", { payload: "red", target: 0 });
    const { interfaces, areas } = await (await fetch(`${suite.server.url}/ledbus/strips`)).json();
    const lamps = interfaces.flatMap(({ strips }) => strips).find(({ id }) => id === "lamps");
    assert.equal(Buffer.from(lamps.picture, "base64").toString("hex", 0, 12), "000000000000ff0000000000");
    assert.equal(areas.find(({ name }) => name === "Office").count, 76);
  });

  it("adds, reorders and removes members by keyboard, and keeps the spelling of the others", async () => {
    const editor = await suite.open(floorFlow());
    const { keyboard } = editor.page;
    const members = membersOf(editor);
    await editor.edit("room");
    await editor.row("members").locator(".red-ui-editableList-addButton").press("Enter");
    await keyboard.type("Spare");
    await keyboard.press("Tab");
    await keyboard.type("1");
    for (const key of ["Alt+ArrowUp", "Alt+ArrowUp", "Alt+ArrowUp", "Alt+ArrowDown"])
      await keyboard.press(key);
    await keyboard.press("Shift+Tab");
    await keyboard.press("Shift+Tab");
    await keyboard.press("Enter");
    await until(async () => (await members.total()) === "Total: 5 pixels", "the first member to go");
    await editor.save();
    assert.deepEqual((await editor.exported("room")).members, [
      { strip: "spare", target: "1" },
      { strip: "lamps", target: [0, 1, 2, 3] },
    ]);
  });

  it("claims no length for a chain with a blank count until it is deployed", async () => {
    const mixed = area("mixed", "Mixed", [
      { strip: "lamps" },
      { strip: "north", target: "0-3" },
      { strip: "north" },
      { strip: "spare" },
    ]);
    const editor = await suite.open(floorFlow({}, [mixed]));
    const members = membersOf(editor);
    await editor.edit("mixed");
    await until(async () => (await members.total()) === "Total: 30 pixels as deployed", "the chain's length");
    assert.equal((await members.notes())[2], "16 pixels as deployed · 4 counted above · positions 16-27");
    await editor.cancel();

    await editor.page.evaluate(() =>
      RED.nodes.import([{ id: "east", type: "ledbus-strip", name: "East", interface: "link", channel: 2 }]),
    );
    await editor.edit("mixed");
    await members.items.nth(2).locator("select").first().selectOption({ label: "East" });
    assert.deepEqual((await members.notes()).slice(1), [
      "4 pixels · positions 12-15",
      "length unknown until it runs",
      "2 pixels",
    ]);
    assert.equal(await members.total(), "Total: at least 18 pixels");
    await screenshot(editor.tray, "area-unknown-length");
  });

  it("says what is wrong with each member, in text, and saves the area as it was", async () => {
    const markup = '<img src="x" onerror="throw 1">';
    const editor = await suite.open(
      floorFlow({}, [
        { id: "off", type: "ledbus-strip", name: "Off", interface: "link", channel: 3, count: 2, d: true },
        area("loop", markup, [{ area: "bad" }]),
        area("bad", "Bad", [
          { area: "loop" },
          { strip: "gone" },
          { strip: "off" },
          { strip: "lamps", target: "10-12" },
          { area: "floor", target: "desk" },
          { strip: "lamps", pixels: 3 },
          "south",
        ]),
      ]),
    );
    const members = membersOf(editor);
    const before = await editor.exported("bad");
    await editor.edit("bad");
    const expected = [
      /cannot contain itself: Bad → <img src="x" onerror="throw 1"> → Bad/,
      /strip was deleted/,
      /strip is disabled/,
      /no pixel 12/,
      /holds no area "desk": those within it are "Meeting room".* "Corridor"/,
      /no field "pixels"/,
      /neither one strip nor one area/,
    ];
    const notes = await members.notes();
    expected.forEach((pattern, i) => assert.match(notes[i], pattern));
    assert.match(await members.problem(), /the 5 members that are marked/);
    await screenshot(editor.tray, "area-problems");
    await editor.save();
    assert.deepEqual(await editor.exported("bad"), before);
    assert.deepEqual([await editor.isValid("bad"), await editor.isValid("loop")], [false, false]);

    await editor.edit("bad");
    await members.items.first().locator("select").first().selectOption({ label: "Spare" });
    await editor.save();
    assert.equal(await editor.isValid("loop"), true);
  });

  it("offers no area that would close a circle, and refuses a ninth level", async () => {
    const levels = Array.from({ length: 9 }, (_, i) =>
      area(`level${i + 1}`, `Level ${i + 1}`, [i === 0 ? { strip: "lamps" } : { area: `level${i}` }]),
    );
    const editor = await suite.open(floorFlow({}, levels));
    const members = membersOf(editor);
    assert.deepEqual([await editor.isValid("level8"), await editor.isValid("level9")], [true, false]);
    await editor.edit("level9");
    assert.deepEqual(await members.notes(), ["This makes areas 9 deep, and the most is 8."]);
    await editor.cancel();

    await editor.edit("room");
    const barred = members.items.first().locator("select").first().locator("option:disabled");
    assert.deepEqual(await barred.allTextContents(), ["Floor (contains this area)"]);
  });

  it("changes nothing when it is only opened, whatever form the members have", async () => {
    const editor = await suite.open(
      floorFlow({}, [
        area("variable", "", "${MEMBERS}"),
        area("named", "", [{ strip: "${STRIP}", target: "${PIXELS}" }]),
        area("broken", "", "[{"),
        area("bare"),
        area("crowded", "", Array(257).fill({ strip: "lamps" })),
      ]),
    );
    const valid = { room: true, corridor: true, variable: true, named: true };
    for (const id of [...Object.keys(valid), "broken", "bare", "crowded"]) {
      const before = await editor.exported(id);
      await editor.edit(id);
      await editor.save();
      assert.deepEqual(await editor.exported(id), before);
      assert.equal(await editor.isValid(id), valid[id] ?? false, id);
    }
    assert.equal(await editor.page.evaluate(() => RED.nodes.dirty()), false);
  });

  it("identifies a deployed area, and says so if it is not deployed", async () => {
    const editor = await suite.open(floorFlow());
    await editor.page.evaluate(() =>
      RED.nodes.import([{ id: "new", type: "ledbus-area", members: [{ strip: "lamps" }] }]),
    );
    for (const [id, answer] of [
      ["room", "The simulated area is flashing"],
      ["new", "This area is not deployed yet"],
    ]) {
      await editor.edit(id);
      await editor.tray.getByRole("button", { name: "Identify" }).click();
      await editor.tray.getByText(answer).waitFor();
      await editor.cancel();
    }
  });
});
