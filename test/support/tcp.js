// A loopback server that stands in for a raw TCP serial server. The code under test connects to `host` and `port`.
const { execFileSync } = require("node:child_process");
const dgram = require("node:dgram");
const { once } = require("node:events");
const net = require("node:net");
const { FarEnd } = require("./far-end");
const { compile } = require("./native");

/** Below the range from which systems give ports to clients. */
const PORTS = { first: 20_000, count: 12_000 };

/**
 * A loopback port that no test in any process takes while this one lives, even when nothing listens on it.
 * The UDP port of the same number is held as the lock.
 */
async function freePort() {
  for (;;) {
    const port = PORTS.first + Math.floor(Math.random() * PORTS.count);
    const lock = dgram.createSocket("udp4").unref();
    try {
      await once(lock.bind(port, "127.0.0.1"), "listening");
      const trial = net.createServer().listen(port, "127.0.0.1");
      await once(trial, "listening");
      await once(trial.close(), "close");
      return port;
    } catch (error) {
      lock.close();
      if (error.code !== "EADDRINUSE") throw error;
    }
  }
}

class TcpServer extends FarEnd {
  #server;
  #sockets = new Set();
  #silent = false;
  #stalled = false;
  host = "127.0.0.1";
  /** Stays the same across `unplug`, `replug` and `restart`. */
  port;
  /** Connections accepted so far. */
  connectionCount = 0;

  /** Drops each new client, as a server does whose serial port is missing or taken: by turns with a reset. */
  turnsAway = false;

  /** Connections open now. */
  get clientCount() {
    return this.#sockets.size;
  }

  /** Sends bytes to every client. */
  write(bytes) {
    if (this.#silent) return;
    for (const socket of this.#sockets) socket.write(Buffer.from(bytes));
  }

  /** Keeps connections open, but drops all bytes in both directions. */
  goSilent() {
    this.#silent = true;
  }

  /** Linux only. The open connections lose every packet from now on, so not even TCP answers: a power cut. */
  dropPackets() {
    for (const socket of this.#sockets) {
      execFileSync(compile("drop-packets.c"), { stdio: ["ignore", "ignore", "pipe", socket._handle.fd] });
    }
  }

  /** Stops reading, so that the near end's buffers fill. */
  stall() {
    this.#stalled = true;
    for (const socket of this.#sockets) socket.pause();
  }

  /** Ends `goSilent` and `stall`. */
  resume() {
    this.#silent = this.#stalled = false;
    for (const socket of this.#sockets) socket.resume();
  }

  /** Stops listening and drops every client: with a reset, as after a crash, or else with an orderly close. */
  async unplug({ reset = false } = {}) {
    const server = this.#server;
    if (!server) return;
    this.#server = undefined;
    for (const socket of this.#sockets) {
      if (reset) socket.resetAndDestroy();
      else socket.destroy();
    }
    this.#sockets.clear();
    await once(server.close(), "close");
  }

  /** Listens afresh on the same port. An attached device stays attached. */
  async replug() {
    await this.unplug();
    this.resume();
    this.#server = net.createServer({ noDelay: true }, (socket) => this.#serve(socket));
    await once(this.#server.listen(this.port, this.host), "listening");
  }

  restart() {
    return this.replug();
  }

  close() {
    return this.unplug();
  }

  #serve(socket) {
    this.connectionCount++;
    if (this.turnsAway && this.connectionCount % 2) return void socket.resetAndDestroy();
    this.#sockets.add(socket);
    socket.on("close", () => this.#sockets.delete(socket));
    // A client may leave with a reset.
    socket.on("error", () => {});
    socket.on("data", (bytes) => {
      if (!this.#silent) this.accept(bytes);
    });
    if (this.#stalled) socket.pause();
    if (this.turnsAway) socket.end();
  }
}

async function openTcpServer() {
  const server = new TcpServer();
  server.port = await freePort();
  await server.replug();
  return server;
}

module.exports = { freePort, openTcpServer };
