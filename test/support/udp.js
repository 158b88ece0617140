const { createSocket } = require("node:dgram");
const { once } = require("node:events");

/** A socket on loopback that keeps what it receives. By default the system chooses its port. */
async function udpDevice({ host = "127.0.0.1", port = 0 } = {}) {
  const socket = createSocket("udp4");
  const received = [];
  socket.on("message", (bytes) => received.push(bytes));
  await once(socket.bind(port, host), "listening");
  return { host, port: socket.address().port, socket, received, close: () => once(socket.close(), "close") };
}

module.exports = { udpDevice };
