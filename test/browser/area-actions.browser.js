/* global RED */
const assert = require("node:assert/strict");
const { screenshot } = require("./browser");
const { useEditor } = require("./editor");
const { area, floorFlow } = require("./floor");

const TAKE_AREAS = ["set-rgb", "dim", "effect", "scene", "stream", "monitor", "read-status"];

describe("action nodes on areas", () => {
  const suite = useEditor();
  const usersOf = ({ page }, id) =>
    page.evaluate((id) => RED.nodes.node(id).users.map((user) => user.id), id);

  it("are valid without a strip, and are saved as they were", async () => {
    const nodes = Object.fromEntries(TAKE_AREAS.map((type) => [type, { type, area: "floor" }]));
    nodes.both = { type: "dim", area: "floor", strip: "spare" };
    nodes.variable = { type: "dim", area: "${AREA}", target: "anywhere" };
    const editor = await suite.open(floorFlow(nodes));
    for (const id of Object.keys(nodes)) {
      const before = await editor.exported(id);
      await editor.edit(id);
      assert.deepEqual((await editor.fields()).slice(0, 3), ["name", "lightKind", "area"], id);
      assert.equal(await editor.row("area").locator("select").inputValue(), before.area);
      await screenshot(editor.tray, `on-area-${id}`);
      await editor.save();
      assert.deepEqual(await editor.exported(id), before);
      assert.equal(await editor.isValid(id), true, id);
    }
  });

  it("are not offered by the hardware nodes", async () => {
    const types = ["calibrate", "command", "i2c-current", "pwm-memory-transfer"];
    const editor = await suite.open(
      floorFlow(Object.fromEntries(types.map((type) => [type, { type, strip: "south" }]))),
    );
    for (const id of types) {
      await editor.edit(id);
      assert.deepEqual((await editor.fields()).slice(0, 2), ["name", "strip"], id);
      assert.equal(await editor.row("area").count(), 0);
      await editor.cancel();
    }
  });

  it("let go of the strip for an area and the other way round, and undo brings it back", async () => {
    const editor = await suite.open(floorFlow({ dim: { strip: "spare" } }));
    const chosen = async () => {
      const { strip, area } = await editor.exported("dim");
      const users = [await usersOf(editor, "spare"), await usersOf(editor, "floor")];
      return [strip, area, ...users, await editor.isValid("dim")];
    };
    const onStrip = await chosen();

    await editor.edit("dim");
    await editor.tray.getByLabel("An area").check();
    await editor.choose("area", "floor");
    await editor.tray.getByLabel("One strip").check();
    await editor.save();
    assert.deepEqual(await chosen(), onStrip);

    await editor.edit("dim");
    await editor.tray.getByLabel("One strip").press("ArrowRight");
    await editor.choose("area", "floor");
    await editor.save();
    assert.deepEqual(await chosen(), ["", "floor", [], ["dim"], true]);

    await editor.edit("dim");
    await editor.tray.getByLabel("One strip").check();
    assert.match(await editor.note("strip"), /No strip is chosen/);
    await editor.save();
    assert.deepEqual(await chosen(), ["", "", [], [], false]);

    await editor.page.evaluate(() => [RED.history.pop(), RED.history.pop()]);
    assert.deepEqual(await chosen(), onStrip);
  });

  it("offer and check the targets and the reads that an area has", async () => {
    const editor = await suite.open(
      floorFlow({ dim: { area: "site" }, poll: { type: "read-status", area: "floor", read: "ping" } }, [
        area("numbered", "101", [{ strip: "spare" }]),
        area("twin", "corridor", [{ strip: "lamps", target: "4-11" }]),
        area("site", "Site", [{ area: "floor" }, { area: "numbered" }, { area: "twin" }]),
      ]),
    );
    await editor.edit("dim");
    const offered = await editor.row("target").locator("option").allTextContents();
    assert.deepEqual(offered, ["all", "Floor", "Corridor", "Meeting room"]);
    await editor.type("target", "MEETING ROOM, 133", "str");
    assert.deepEqual(await editor.invalidFields(), []);
    for (const [target, reason] of [
      ["134", /the area has no pixel 134/],
      ["desk", /the area holds no area "desk"/],
      ["corridor", /two areas .* are named "corridor"/],
    ]) {
      await editor.type("target", target);
      assert.match(await editor.note("target"), reason);
    }
    await editor.cancel();

    assert.equal(await editor.isValid("poll"), false);
    await editor.edit("poll");
    assert.match(await editor.note("read"), /health, not "ping"/);
  });

  it("are checked again when an area further down changes or goes", async () => {
    const editor = await suite.open(floorFlow({ dim: { area: "floor", target: "Corridor" } }));
    await editor.edit("corridor");
    await editor.type("name", "Hall");
    await editor.save();
    assert.equal(await editor.isValid("dim"), false);
    await editor.page.evaluate(() => RED.history.pop());
    assert.equal(await editor.isValid("dim"), true);

    await editor.edit("room");
    await editor.remove();
    await editor.edit("dim");
    assert.match(await editor.note("area"), /A member of this area is deleted/);
    await editor.cancel();
    await editor.edit("floor");
    await editor.remove();
    assert.equal(await editor.isValid("dim"), false);
  });

  it("keep the layers of a new effect node, and not those of a flow without `keep`", async () => {
    const editor = await suite.open(floorFlow({ old: { type: "effect", strip: "south" } }));
    const box = editor.row("keep").locator("input");
    await editor.edit("old");
    assert.equal(await box.isChecked(), false);
    await editor.type("name", "Edited");
    await editor.save();
    assert.equal("keep" in (await editor.exported("old")), false);
    await editor.edit("old");
    await box.check();
    await editor.save();
    assert.equal((await editor.exported("old")).keep, true);

    const id = await editor.addFromPalette("ledbus-effect");
    await editor.edit(id);
    assert.equal(await box.isChecked(), true);
    await screenshot(editor.tray, "new-effect");
    await editor.save();
    assert.equal((await editor.exported(id)).keep, true);
  });

  it("read a scene's target on a strip only if the node is new, or the user asks for it", async () => {
    const editor = await suite.open(
      floorFlow({
        old: { type: "scene", strip: "south" },
        stray: { type: "scene", strip: "south", target: "nowhere", action: "list" },
      }),
    );
    const shown = () => editor.page.evaluate(() => globalThis.$("#node-input-target").typedInput("type"));
    await editor.edit("stray");
    await editor.choose("action", "save");
    assert.match(await editor.note("target"), /This target is ignored/);
    await editor.choose("action", "list");
    await editor.save();
    await editor.edit("old");
    assert.equal(await shown(), "str");
    assert.match(await editor.note("target"), /ignores msg.target/);
    await screenshot(editor.tray, "scene-without-target");
    await editor.type("name", "Edited");
    await editor.save();
    for (const id of ["old", "stray"]) {
      assert.equal("targetType" in (await editor.exported(id)), false, id);
      assert.equal(await editor.isValid(id), true, id);
    }

    await editor.edit("old");
    await editor.type("target", "target", "msg");
    assert.doesNotMatch(await editor.note("target"), /ignores/);
    await editor.save();
    await editor.deploy(suite.server);
    const message = { action: "save", payload: "Evening", target: "nowhere" };
    assert.match((await suite.server.send("old", message)).error.message, /no zone "nowhere"/);

    const id = await editor.addFromPalette("ledbus-scene");
    assert.equal((await editor.exported(id)).targetType, "");
    await editor.edit(id);
    assert.equal(await shown(), "msg");
  });
});
