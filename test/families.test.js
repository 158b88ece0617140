// A family describes its settings once. These tests hold everything else to that description.
const assert = require("node:assert/strict");
const fs = require("node:fs");
const path = require("node:path");
const { LedInterface } = require("../dist/lib");
const { BASIC_SETTINGS } = require("../dist/lib/device/description");
const { READS } = require("../dist/lib/device/reading");
const { parseSetting } = require("../dist/lib/device/setting");
const { lazyValues, settingIn } = require("../dist/lib/device/table");
const { FAMILIES } = require("../dist/lib/families");
const { DESCRIPTIONS } = require("../dist/lib/families/descriptions");
const { VirtualClock } = require("./support/clock");
const { loadDialogs } = require("./support/dialogs");

const ROOT = path.join(__dirname, "..");
const read = (file) => fs.readFileSync(path.join(ROOT, file), "utf8");
const stringsOf = (node) => JSON.parse(read(`dist/nodes/locales/en-US/${node}.json`));
const valuesOf = (table, given = {}) =>
  lazyValues(table, (setting, name) => parseSetting(setting, name, given[name]));

/** Each `[name, setting]` that a family gives a config node, while all have their defaults. */
function settingsOf(family, node) {
  const tables =
    node === "strip"
      ? [family.strip]
      : [...family.connections.map((each) => each.settings), family.interface];
  return tables.flatMap((table) =>
    Object.keys(table).map((name) => [name, settingIn(table, name, valuesOf(table))]),
  );
}

/** What is in code quotes in the tables of a config node's page: in the first column, and anywhere. */
function manualOf(node) {
  const section = read(`docs/reference/nodes/${node}.md`);
  const quoted = (pattern) =>
    section.match(pattern).flatMap((text) => Array.from(text.matchAll(/`(.+?)`/g), ([, word]) => word));
  return { properties: quoted(/^\|[^|]*/gm), words: quoted(/^\|.*/gm) };
}

describe("the families' descriptions", () => {
  const dialogs = loadDialogs();

  it("each have a driver, in the same order", () => {
    const protocols = (list) => list.map(({ protocol }) => protocol);
    assert.deepEqual(protocols(FAMILIES), protocols(DESCRIPTIONS));
  });

  for (const node of ["interface", "strip"]) {
    it(`agree on the kind of field of each ${node} setting that they share`, () => {
      const kinds = new Map();
      for (const [name, setting] of DESCRIPTIONS.flatMap((family) => settingsOf(family, node))) {
        const { choices, fallback, suggestions } = setting;
        const kind = choices ? { choices, fallback } : { isFlag: typeof fallback === "boolean", suggestions };
        assert.deepEqual(kind, kinds.get(name) ?? kind, name);
        kinds.set(name, kind);
      }
    });
  }

  it("are all that the config dialogs know of a family", () => {
    const names = DESCRIPTIONS.flatMap((family) => [
      family.protocol,
      ...["interface", "strip"].flatMap((node) => settingsOf(family, node).map(([name]) => name)),
    ]).filter((name) => !BASIC_SETTINGS.includes(name));
    const shared = fs.readdirSync(path.join(ROOT, "nodes/editor/family-fields"));
    const files = ["interface.ts", "strip.ts", ...shared.map((file) => `family-fields/${file}`)];
    const named = [...files, "form/config.ts", "read-status.ts"].flatMap((file) =>
      names.filter((name) => read(`nodes/editor/${file}`).includes(`"${name}"`)).map((name) => [file, name]),
    );
    assert.deepEqual(named, []);
  });

  for (const family of DESCRIPTIONS) {
    const { protocol } = family;

    describe(protocol, () => {
      for (const node of ["interface", "strip"]) {
        it(`has each ${node} setting in the dialog, the strings and the manual`, () => {
          const { defaults } = dialogs.find(({ type }) => type === `ledbus-${node}`).definition;
          const { field } = stringsOf(node);
          const { properties } = manualOf(node);
          const missing = settingsOf(family, node).flatMap(([name, { fallback }]) => {
            const has = {
              field: name in defaults,
              label: field[name]?.label,
              icon: typeof fallback === "boolean" || field[name]?.icon,
              manual: properties.includes(name),
            };
            return Object.keys(has).flatMap((part) => (has[part] ? [] : `${name}: ${part}`));
          });
          assert.deepEqual(missing, []);
        });
      }

      it("has its name and its connections in the strings and the manual", () => {
        const { family: shortNames, field, device } = stringsOf("interface");
        const { words } = manualOf("interface");
        assert.ok(shortNames[protocol] && field.protocol.option[protocol] && words.includes(protocol));
        assert.ok(stringsOf("strip")[`unnamed_${protocol}`]);
        assert.equal(family.connections[0].name, "simulator");
        for (const { name } of family.connections)
          assert.ok(field.connection.option[name] && device[name] && words.includes(name), name);
      });

      it("lists the reads that its strips have", async () => {
        const clock = new VirtualClock();
        const link = new LedInterface({ protocol, clock });
        const strip = link.addStrip();
        const answered = [];
        for (const name of READS) {
          const { code } = await clock.run(strip.read(name).catch((error) => error));
          if (code !== "UNSUPPORTED") answered.push(name);
        }
        await clock.run(link.close());
        assert.deepEqual(answered, family.reads);
      });

      it("says that two strips overlap exactly when the runtime refuses the second", async () => {
        const { setting, range } = family.occupies;
        const start = valuesOf(family.strip)[setting];
        const count = Math.min(3, family.mostPixels);
        const at = (offset) => ({ count, [setting]: start + offset });
        const [described, refused] = [[], []];
        for (let offset = 0; offset <= 8; offset++) {
          const [a, b] = [at(4), at(offset)].map((strip) => range(valuesOf(family.strip, strip)));
          if (a.min <= b.max && b.min <= a.max) described.push(offset);

          const clock = new VirtualClock();
          const link = new LedInterface({ protocol, clock });
          link.addStrip({ name: "first", ...at(4) });
          try {
            link.addStrip(at(offset));
          } catch (error) {
            assert.match(error.message, /strip "first"/);
            refused.push(offset);
          }
          await clock.run(link.close());
        }
        assert.deepEqual(described, refused);
        assert.ok(refused.includes(4));
      });
    });
  }
});
