const assert = require("node:assert/strict");
const { createSocket } = require("node:dgram");
const { once } = require("node:events");
const { LedInterface } = require("../../dist/lib");
const { udpConnector } = require("../../dist/lib/transport/udp");
const { bindUdp } = require("../../dist/lib/transport/udp-ports");
const { freePort } = require("../support/tcp");
const { udpDevice } = require("../support/udp");
const { until } = require("../support/wait");

describe("a UDP link", () => {
  const closing = [];
  const kept = (thing) => (closing.push(thing), thing);
  afterEach(async () => {
    for (const thing of closing.splice(0).reverse()) await thing.close();
  });

  async function connect(options) {
    const [heard, lost] = [[], []];
    const events = { data: (bytes) => heard.push(String(bytes)), lost: (cause) => lost.push(cause) };
    return { link: kept(await udpConnector(options)(events)), heard, lost };
  }

  it("carries datagrams in order, and its host's answers", async () => {
    const device = kept(await udpDevice());
    device.socket.on("message", (bytes, from) => device.socket.send(`re ${bytes}`, from.port, from.address));
    const { link, heard } = await connect(device);
    await link.send(["a", "b"].map((text) => Buffer.from(text)));
    await until(() => heard.length === 2);
    assert.deepEqual(heard, ["re a", "re b"]);
  });

  it("counts a closed port and stays up, and reaches a device that opens it later", async () => {
    const place = { host: "127.0.0.2", port: await freePort() };
    const { link, lost } = await connect(place);
    await until(async () => (await link.send([Buffer.from("a")]), link.refusals > 0));
    const device = kept(await udpDevice(place));
    await until(async () => (await link.send([Buffer.from("b")]), device.received.length > 0));
    assert.deepEqual(lost, []);
  });

  it("overhears answers to the device's own port, beside a listener or before one", async () => {
    const device = kept(await udpDevice({ host: "127.0.0.2" }));
    const { link, heard } = await connect(device);
    const answer = (text) => device.socket.send(text, device.port, "127.0.0.1");
    const ear = kept(await link.overhear());
    answer("borrowed");
    await until(() => heard.includes("borrowed"));

    const listener = kept(createSocket("udp4"));
    await bindUdp(listener, device.port, "127.0.0.1");
    const stranger = kept(await udpDevice({ host: "127.0.0.3" }));
    stranger.socket.send("stranger", device.port, "127.0.0.1");
    await once(listener, "message");
    answer("shared");
    await once(listener, "message");
    await ear.close();
    answer("late");
    await once(listener, "message");
    assert.deepEqual(heard, ["borrowed", "shared"]);
  });

  it("is offline while its name does not resolve, and follows the name to a new address", async () => {
    const first = kept(await udpDevice({ host: "127.0.0.2", port: await freePort() }));
    const second = kept(await udpDevice({ host: "127.0.0.3", port: first.port }));
    let address;
    let lookUps = 0;
    const resolve = async () => {
      lookUps++;
      if (!address) throw Object.assign(new Error("getaddrinfo"), { code: "ENOTFOUND" });
      return [address];
    };
    const connector = udpConnector({ host: "wled.invalid", port: first.port, resolve, resolveEveryMs: 10 });
    const link = kept(new LedInterface({ protocol: "ddp", connector }));
    assert.equal(await link.addStrip().paint("red"), "deferred");
    assert.equal(link.status.error.message, "wled.invalid was not found: check the host name");

    address = first.host;
    await until(() => first.received.at(-1)?.[10] === 255);
    address = undefined;
    const before = lookUps;
    await until(() => lookUps > before + 2);
    assert.equal(link.status.state, "online");
    address = second.host;
    await until(() => second.received.at(-1)?.[10] === 255);
  });
});
