// What Node-RED does by itself for a config node's id in a property, and ledbus must do for those inside `members`.
/* global RED */
const assert = require("node:assert/strict");
const { useEditor } = require("./editor");
const { area, floorFlow } = require("./floor");

const TAB = { id: "tab", type: "tab", label: "Test" };
const placed = (id, z, rest) => ({ id, z, type: "ledbus-dim", x: 200, y: 100, wires: [[]], ...rest });

/** A strip and two nested areas that belong to the tab or subflow `z`, with one strip that belongs to all flows. */
const scoped = (z) => [
  { id: "link", type: "ledbus-interface", protocol: "pwm" },
  { id: "shared", type: "ledbus-strip", name: "Shared", interface: "link", address: 50 },
  { id: "own-link", z, type: "ledbus-interface", protocol: "pwm" },
  { id: "own", z, type: "ledbus-strip", name: "Own", interface: "own-link", count: 4 },
  area("outer", "Outer", [{ area: "inner" }, { strip: "shared" }], { z }),
  area("inner", "Inner", JSON.stringify([{ strip: "own", target: "0-1" }]), { z }),
  placed("dim", z, { area: "outer" }),
];

const invoke = ({ page }, action) => page.evaluate((action) => void RED.actions.invoke(action), action);
const allNodes = ({ page }) =>
  page.evaluate(() => JSON.parse(JSON.stringify(RED.nodes.createCompleteNodeSet())));
const idsOf = (nodes) => nodes.flatMap(({ id, type }) => (type.startsWith("ledbus-") ? id : [])).sort();

/** Through the export dialog: the node `id`, or else the tab that is shown. */
async function exportText(editor, id) {
  const { page } = editor;
  if (id) await page.evaluate((id) => RED.view.select({ nodes: [RED.nodes.node(id)] }), id);
  await invoke(editor, "core:show-export-dialog");
  await page.click(`#red-ui-clipboard-dialog-export-rng-${id ? "selected" : "flow"}`);
  const text = await page.locator("#red-ui-clipboard-dialog-export-text").inputValue();
  await page.click("#red-ui-clipboard-dialog-cancel");
  return text;
}

/** Through the import dialog. Where ids clash, `answer` is the button to press. */
async function importText(editor, text, answer) {
  const { page } = editor;
  await invoke(editor, "core:show-import-dialog");
  await page.fill("#red-ui-clipboard-dialog-import-text", text);
  await page.press("#red-ui-clipboard-dialog-import-text", "End");
  await page.click("#red-ui-clipboard-dialog-ok:not(.ui-state-disabled)");
  if (answer) await page.locator(".red-ui-notification").getByRole("button", { name: answer }).click();
}

/** The ids of each strip's and area's users. */
const users = ({ page }) =>
  page.evaluate(() => {
    const found = {};
    RED.nodes.eachConfig(({ id, type, users }) => {
      if (/strip|area/.test(type)) found[id] = users.map((user) => user.id).sort();
    });
    return found;
  });

/** Holds the nodes of `scoped` that lie in `z` against each other. */
async function assertSelfContained(editor, z) {
  const nodes = (await allNodes(editor)).filter((node) => node.z === z);
  const [own, inner, outer] = ["Own", "Inner", "Outer"].map((name) =>
    nodes.find((node) => node.name === name),
  );
  const dim = nodes.find(({ type }) => type === "ledbus-dim");
  assert.equal(inner.members, JSON.stringify([{ strip: own.id, target: "0-1" }]));
  assert.deepEqual(outer, area(outer.id, "Outer", [{ area: inner.id }, { strip: "shared" }], { z }));
  assert.equal(dim.area, outer.id);
  const found = await users(editor);
  assert.deepEqual([found[own.id], found[inner.id], found[outer.id]], [[inner.id], [outer.id], [dim.id]]);
  assert.ok(found.shared.includes(outer.id));
  assert.equal(await editor.isValid(dim.id), true);
}

describe("areas among the editor's flows", () => {
  const suite = useEditor();
  const USERS = {
    south: ["corridor", "room"],
    north: [],
    lamps: ["room"],
    spare: [],
    room: ["floor"],
    corridor: ["floor"],
    floor: ["dim"],
  };

  it("are exported with a node, down to the interfaces, and work in another Node-RED", async () => {
    const flow = floorFlow({ dim: { area: "floor" } });
    const source = await suite.open(flow);
    const text = await exportText(source, "dim");
    const exported = JSON.parse(text);
    assert.deepEqual(idsOf(exported), "corridor dim floor lamps link pwm-link room south".split(" "));
    const areasOf = (nodes) =>
      ["floor", "room", "corridor"].map((id) => nodes.find((node) => node.id === id));
    assert.deepEqual(areasOf(exported), areasOf(flow));
    assert.deepEqual(areasOf(await allNodes(source)), areasOf(flow));
    await source.close();

    const editor = await suite.open([TAB]);
    await importText(editor, text);
    assert.deepEqual(areasOf(await allNodes(editor)), areasOf(flow));
    assert.deepEqual((await users(editor)).south, USERS.south);
    assert.equal(await editor.isValid("dim"), true);
  });

  it("are exported when they form a circle, or lack a member", async () => {
    const circle = [area("a", "A", [{ area: "b" }]), area("b", "B", [{ area: "a" }, { strip: "gone" }, 7])];
    const editor = await suite.open([TAB, ...circle, placed("dim", "tab", { area: "a" })]);
    const exported = JSON.parse(await exportText(editor, "dim"));
    assert.deepEqual(
      exported.filter(({ type }) => type === "ledbus-area"),
      circle,
    );
  });

  it("point at the copies when a flow written by hand is imported with new ids", async () => {
    const flow = floorFlow({ dim: { area: "floor" } }).filter(({ type }) => type.startsWith("ledbus-"));
    const editor = await suite.open(floorFlow({ dim: { area: "floor" } }));
    // What the dialog for clashing ids asks for when every node is ticked and none is replaced.
    await editor.page.evaluate((flow) => {
      const importMap = Object.fromEntries(flow.map(({ id }) => [id, "copy"]));
      RED.view.importNodes(JSON.stringify(flow), { importMap });
    }, flow);
    const check = async () => {
      const copies = (await allNodes(editor)).filter(({ id }) => !flow.some((node) => node.id === id));
      const copy = (name) => copies.find((node) => node.name === name);
      assert.deepEqual(copy("Floor").members, [
        { area: copy("Meeting room").id },
        { area: copy("Corridor").id },
      ]);
      assert.deepEqual(copy("Meeting room").members, [
        { strip: copy("South wall").id, target: "0-59" },
        { strip: copy("Lamps").id, target: [0, 1, 2, 3] },
      ]);
      const found = await users(editor);
      assert.deepEqual([found.lamps, found[copy("Lamps").id]], [["room"], [copy("Meeting room").id]]);
    };
    await check();
    await editor.page.evaluate(() => RED.history.pop());
    assert.deepEqual(await users(editor), USERS);
    await editor.page.evaluate(() => RED.history.redo());
    await check();
  });

  for (const locked of [false, true]) {
    it(`follow a copy of their ${locked ? "locked " : ""}tab`, async () => {
      const editor = await suite.open([{ ...TAB, locked }, ...scoped("tab")]);
      await importText(editor, await exportText(editor), "Import copy");
      const tabs = (await allNodes(editor)).filter(({ type }) => type === "tab");
      assert.equal(tabs.length, 2);
      for (const { id } of tabs) await assertSelfContained(editor, id);
    });
  }

  it("follow a copy of their subflow", async () => {
    const editor = await suite.open([
      TAB,
      { id: "sub", type: "subflow", name: "Room", in: [], out: [] },
      ...scoped("sub"),
      { id: "instance", z: "tab", type: "subflow:sub", x: 200, y: 100, wires: [] },
    ]);
    const text = await exportText(editor, "instance");
    assert.deepEqual(idsOf(JSON.parse(text)), "dim inner link outer own own-link shared".split(" "));
    await importText(editor, text, "Import copy");
    const subflows = (await allNodes(editor)).filter(({ type }) => type === "subflow");
    assert.equal(subflows.length, 2);
    for (const { id } of subflows) await assertSelfContained(editor, id);
  });

  it("keep their members from being listed and deleted as unused", async () => {
    const editor = await suite.open(floorFlow({ dim: { area: "floor" } }));
    const { page } = editor;
    await invoke(editor, "core:show-config-tab");
    await page.locator("#red-ui-sidebar-config-filter-unused").dispatchEvent("click");
    const listed = () =>
      page
        .locator(".red-ui-sidebar-node-config .red-ui-palette-node .red-ui-palette-label")
        .allTextContents();
    assert.deepEqual((await listed()).sort(), ["North wall", "Spare"]);
    await invoke(editor, "core:select-all-config-nodes");
    await invoke(editor, "core:delete-config-selection");
    assert.deepEqual(Object.keys(await users(editor)).sort(), [
      "corridor",
      "floor",
      "lamps",
      "room",
      "south",
    ]);

    await editor.edit("room");
    await editor.remove();
    assert.deepEqual(await listed(), ["Lamps"]);
  });

  it("count as users through edits, deletes, replacement, undo and redo", async () => {
    const editor = await suite.open(floorFlow({ dim: { area: "floor" } }));
    const undo = async () => {
      await editor.page.evaluate(() => RED.history.pop());
      assert.deepEqual(await users(editor), USERS);
    };
    assert.deepEqual(await users(editor), USERS);

    await editor.edit("room");
    await editor
      .row("members")
      .locator("li")
      .last()
      .locator("select")
      .first()
      .selectOption({ label: "North wall" });
    await editor.save();
    const edited = { ...USERS, lamps: [], north: ["room"] };
    assert.deepEqual(await users(editor), edited);
    await undo();
    await editor.page.evaluate(() => RED.history.redo());
    assert.deepEqual(await users(editor), edited);
    await undo();

    await editor.edit("room");
    await editor.remove();
    const { south, lamps } = await users(editor);
    assert.deepEqual([south, lamps], [["corridor"], []]);
    await undo();

    const room = await editor.exported("room");
    await editor.edit("lamps");
    await editor.remove();
    assert.deepEqual(await editor.exported("room"), room);
    await undo();

    await editor.page.evaluate(
      (node) => void RED.view.importNodes([node], { importMap: { room: "replace" } }),
      area("room", "Meeting room", [{ strip: "south" }, { strip: "north" }]),
    );
    assert.deepEqual(await users(editor), edited);
    await undo();
  });

  it("are left unchanged when a member that belongs to a tab is opened and saved", async () => {
    const editor = await suite.open([TAB, ...scoped("tab")]);
    for (const id of ["own", "inner"]) {
      await editor.edit(id);
      await editor.save();
    }
    const changed = () => [
      RED.nodes.dirty(),
      ...["inner", "outer"].map((id) => !!RED.nodes.node(id).changed),
    ];
    assert.deepEqual(await editor.page.evaluate(changed), [false, false, false]);
    await assertSelfContained(editor, "tab");
  });
});
