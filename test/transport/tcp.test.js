const assert = require("node:assert/strict");
const net = require("node:net");
const { mock } = require("node:test");
const { setImmediate: nextTurn } = require("node:timers/promises");
const { tcpConnector } = require("../../dist/lib/transport/tcp");
const { openTcpServer } = require("../support/tcp");
const { until } = require("../support/wait");
const { Listener } = require("./listener");

describe("TCP serial servers", () => {
  let server, events, link;

  async function open(options) {
    link = await tcpConnector({ host: server.host, port: server.port, ...options })(events);
    await until(() => server.clientCount === 1, "the server to accept");
  }

  beforeEach(async () => {
    server = await openTcpServer();
    events = new Listener();
  });

  afterEach(async () => {
    mock.restoreAll();
    await link?.close();
    await server.close();
  });

  it("asks for no-delay and keep-alive", async () => {
    const connect = mock.method(net, "connect");
    await open();
    const [{ noDelay, keepAlive }] = connect.mock.calls[0].arguments;
    assert.deepEqual({ noDelay, keepAlive }, { noDelay: true, keepAlive: true });
  });

  it("names a server that refuses the connection", async () => {
    await server.unplug();
    const message = new RegExp(`127.0.0.1:${server.port} refused`);
    await assert.rejects(open(), { code: "OFFLINE", message });
  });

  it("refuses a port number that cannot exist", async () => {
    await assert.rejects(open({ port: 70_000 }), { code: "INVALID_CONFIG", message: /70000.*1 to 65535/ });
  });

  it("explains a host name that does not resolve", async () => {
    const failure = Object.assign(new Error("getaddrinfo ENOTFOUND"), { code: "ENOTFOUND" });
    mock.method(net, "connect", () => new net.Socket().destroy(failure));
    await assert.rejects(open(), { code: "OFFLINE", message: /check the host name/ });
  });

  it("gives up on a connection that is never answered", async () => {
    const neverConnects = new net.Socket();
    mock.method(net, "connect", () => neverConnects);
    await assert.rejects(open(), { code: "OFFLINE", message: /no answer within/ });
    assert.ok(neverConnects.destroyed);
  });

  it("is lost when the server restarts, and connects to the new one", async () => {
    await open();
    await server.restart();
    assert.match((await events.firstLoss()).message, /closed the connection/);
    await link.close();
    await open();
    assert.equal(server.connectionCount, 2);
  });

  it("is lost when the server crashes", async () => {
    await open();
    await server.unplug({ reset: true });
    const { message, cause } = await events.firstLoss();
    assert.match(message, /closed the connection/);
    assert.equal(cause.code, "ECONNRESET");
  });

  it("resets a stalled connection, so that the system drops the old colours it still holds", async () => {
    await open();
    server.stall();
    let writtenBytes = 0;
    for (; events.losses.length === 0; writtenBytes += 60_000) {
      link.write(Buffer.alloc(60_000));
      await nextTurn();
    }
    await link.close();
    server.resume();
    await until(() => server.clientCount === 0, "the connection to end");
    // A plain close loses only Node's own backlog. A reset leaves only what had reached the server's buffer.
    const { length } = server.received;
    assert.ok(length < writtenBytes / 2, `${length} of ${writtenBytes} bytes arrived`);
  });

  it("stays up through a silence, which only the protocol above can judge", async () => {
    await open();
    server.goSilent();
    server.write([1]);
    server.resume();
    server.write([2]);
    await until(() => events.received.length > 0, "data");
    assert.deepEqual([[...events.received], events.losses], [[2], []]);
  });
});
