// Follows docs/getting-started.md with the mouse, a function for each of its steps, and takes its pictures.
const assert = require("node:assert/strict");
const fs = require("node:fs");
const path = require("node:path");
const { launchBrowser, newPage, screenshot } = require("../browser/browser");
const { openEditor } = require("../browser/editor");
const { startBridge } = require("../support/firmware");
const { startNodeRed } = require("../support/node-red");
const { until } = require("../support/wait");

const GUIDE = fs.readFileSync(path.join(__dirname, "../../docs/getting-started.md"), "utf8");
const WINDOW = { width: 1100, height: 560 };
const PHONE = { width: 390, height: 470 };

/** What the guide's two `npm install` lines install, with its tarballs in `folder`. */
function packagesOfGuide(folder) {
  const [main, dashboard] = Array.from(GUIDE.matchAll(/^npm install (.*\.tgz)$/gm), ([, names]) =>
    names.split(" ").map((name) => name.replace("/path/to", folder)),
  );
  return { main, dashboard };
}

/** Someone at the editor, who finds things by the words that the guide puts in bold. */
async function readerAt(browser, server, picture) {
  const editor = await openEditor(browser, server.url);
  const { page, tray } = editor;
  await page.setViewportSize(WINDOW);
  const bold = (words) => {
    assert.ok(GUIDE.replaceAll(/\s+/g, " ").includes(`**${words}**`), `the guide does not say ${words}`);
    return words;
  };
  const field = (label) =>
    tray.locator(".ledbus-row:visible", { has: page.getByText(bold(label), { exact: true }) }).first();
  const settle = () => tray.evaluate((box) => Promise.allSettled(box.getAnimations().map((a) => a.finished)));
  const reader = {
    ...editor,
    bold,
    field,
    async drag(label, x, y) {
      const words = new RegExp(`^${bold(label).replace(" ", "\\s*")}$`);
      const chart = page.locator("#red-ui-workspace-chart");
      await page.locator(".red-ui-palette-label", { hasText: words }).locator("..").hover();
      const corner = await chart.boundingBox();
      await page.mouse.down();
      await page.mouse.move(corner.x + x, corner.y + y, { steps: 5 });
      await page.mouse.up();
      return chart.locator(`[id="${await chart.locator(".red-ui-flow-node-selected").getAttribute("id")}"]`);
    },
    wire: (from, to) =>
      from.locator(".red-ui-flow-port-output").dragTo(to.locator(".red-ui-flow-port-input")),
    async open(node) {
      await node.dblclick();
      await tray.locator(":focus").waitFor();
      await settle();
    },
    async fill(label, text) {
      await field(label).locator('input[type="text"]:visible').first().fill(text);
      await page.keyboard.press("Tab");
    },
    choose: (label, option) => field(label).locator("select").first().selectOption({ label: option }),
    async chooseOffice() {
      await field("Works on").getByLabel(bold("An area")).check();
      await reader.choose("Area", "Office");
    },
    press: (inject) => inject.locator(".red-ui-flow-node-button-button").click({ position: { x: 5, y: 5 } }),
    async deploy() {
      await editor.deploy(server);
      await page.locator("#red-ui-sidebar-shade").waitFor({ state: "hidden" });
    },
    /** Resolves when Strip 1 looks like `expected`, which has a letter a pixel: Orange, faint or "." for dark. */
    async sees(expected) {
      const letterOf = (colour) => ({ ff8000: "O", "000000": "." })[colour] ?? "f";
      const look = async () => {
        const { interfaces } = await (await fetch(`${server.url}/ledbus/strips`)).json();
        const colours = Buffer.from(interfaces[0].strips[0].picture, "base64").toString("hex");
        return colours.replaceAll(/.{6}/g, letterOf);
      };
      await until(async () => (await look()) === expected, `the strip to show ${expected}`, 60_000);
    },
    async picture(name, subject = page) {
      await page.locator("#red-ui-palette-header-ledbus").evaluate((header) => header.scrollIntoView());
      await page.mouse.move(0, 0);
      await page.locator(".red-ui-notification:visible").last().waitFor({ state: "hidden" });
      await picture(subject, name);
    },
  };
  return reader;
}

async function lightStrip(reader) {
  const paint = await reader.drag("set colour", 370, 80);
  const inject = await reader.drag("inject", 160, 80);
  await reader.wire(inject, paint);
  await reader.open(paint);
  await reader.field("Colour").locator('input[type="color"]').fill("#ff8000");
  await reader.save();
  await reader.deploy();
  await reader.page.locator(".ledbus-sidebar").getByText(reader.bold("Strip 1")).waitFor();
  await reader.press(inject);
  await reader.sees("OOOOOOOOOOOOOOOO");
  await reader.picture("strip");
  return paint;
}

async function makeRoom(reader, paint) {
  const { page, bold } = reader;
  await reader.open(paint);
  await reader.field("Works on").getByLabel(bold("An area")).check();
  await reader.field("Area").locator(".fa-plus").click();
  const members = reader.row("members");
  await members.getByText(bold("Add a member")).click();
  await reader.type("name", "Office");
  await members.locator("li select").first().selectOption({ label: "Strip 1" });
  await members.locator("li input").fill("0-7");
  await members.getByText("Total: 8 pixels").waitFor();
  await reader.picture("area", reader.tray);
  await page.getByRole("button", { name: bold("Add"), exact: true }).click();
  await reader.field("Area").locator("option:checked", { hasText: "Office" }).waitFor({ state: "attached" });
  await reader.save();
  await reader.deploy();
  await page.locator(".ledbus-sidebar").getByRole("switch", { name: "Office", checked: true }).click();
  await reader.sees("........OOOOOOOO");
}

async function addSensor(reader) {
  const { page, tray } = reader;
  const occupancy = await reader.drag("occupancy", 370, 180);
  await reader.open(occupancy);
  await reader.chooseOffice();
  await reader.fill("Stays on for", "10s");
  await reader.fill("Warning", "5s");
  await reader.save();

  const sensor = await reader.drag("inject", 160, 180);
  await reader.open(sensor);
  await tray.locator(".red-ui-typedInput-type-select:visible").nth(1).click();
  await page.locator('.red-ui-typedInput-options:visible a[value="bool"]').click();
  await reader.save();
  await reader.wire(sensor, occupancy);
  await reader.deploy();

  const lightsDimsAndGoesOff = async () => {
    for (const room of ["OOOOOOOO", "ffffffff", "........"]) await reader.sees(`${room}OOOOOOOO`);
  };
  const pressAndWatch = async () => {
    await reader.press(sensor);
    await page
      .locator(".ledbus-sidebar")
      .getByText(/off in \d+ s/)
      .waitFor();
    await reader.picture("sensor");
  };
  await Promise.all([lightsDimsAndGoesOff(), pressAndWatch()]);
}

async function addDashboard(reader, phone, url) {
  await reader.open(await reader.drag("light card", 370, 280));
  await reader.chooseOffice();
  await reader.save();
  await reader.deploy();

  await phone.goto(`${url}/dashboard`);
  await phone.getByRole("switch", { name: "Office", checked: false }).click();
  await reader.sees("OOOOOOOOOOOOOOOO");
  await phone.getByText(/overridden/i).waitFor();
  await reader.picture("dashboard", phone);
  assert.deepEqual(phone.errors, []);
}

/** The LEDs are those of the bridge's firmware, built for this computer, on a pty. */
async function moveToHardware(reader, bridge) {
  const { page, bold } = reader;
  const config = (name) => page.locator(".red-ui-palette-node-config:visible", { hasText: bold(name) });
  await page.click("#red-ui-header-button-sidemenu");
  await page.locator(".red-ui-menu-label:visible", { hasText: bold("Configuration nodes") }).click();
  await reader.open(config("ISELED: simulator"));
  await reader.choose("Connection", "Serial port");
  await reader.type("path", "/dev/ttyACM0"); // For the picture alone: it is never deployed.
  await reader.picture("hardware", reader.tray);
  await reader.type("path", bridge.path);
  await reader.save();
  await reader.open(config("Strip 1"));
  await reader.fill("Pixels", "12");
  await reader.save();
  await reader.deploy();

  await page.locator("#red-ui-workspace-chart").getByText("connected").first().waitFor();
  const lit = async () => (await bridge.pwm()).map(([red]) => (red > 0 ? "O" : ".")).join("");
  await until(async () => (await lit()) === "OOOOOOOOOOOO", "light behind the bridge");
}

/**
 * `options` start a Node-RED whose user directory has ledbus and nothing else, and `installDashboard` adds the rest.
 * The pictures are build/screenshots/`name`/start-*.png.
 */
async function followGuide(name, options, installDashboard) {
  const picture = (subject, step) => screenshot(subject, `${name}/start-${step}`);
  const browser = await launchBrowser();
  const session = async (steps) => {
    const server = await startNodeRed(options);
    try {
      const reader = await readerAt(browser, server, picture);
      await steps(reader, server).catch(async (error) => {
        await screenshot(reader.page, `${name}/failure`);
        throw error;
      });
      assert.deepEqual(reader.page.errors, []);
      assert.doesNotMatch(server.log(), /\[error\]/);
      await reader.close();
    } finally {
      await server.stop();
    }
  };
  let bridge;
  try {
    await session(async (reader) => {
      await makeRoom(reader, await lightStrip(reader));
      await addSensor(reader);
    });
    await installDashboard();
    bridge = await startBridge({ chains: [12] });
    await session(async (reader, { url }) => {
      await addDashboard(reader, await newPage(browser, { viewport: PHONE }), url);
      await moveToHardware(reader, bridge);
    });
  } finally {
    await browser.close();
    await bridge?.stop();
  }
}

module.exports = { followGuide, packagesOfGuide };
