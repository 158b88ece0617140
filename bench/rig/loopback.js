// Preloaded into a Node-RED with a `udp in` node, which would otherwise listen on every address.
const { Socket } = require("node:dgram");

const { bind } = Socket.prototype;
Socket.prototype.bind = function (port, ...rest) {
  const isOpenToAll = typeof port === "number" && typeof rest[0] !== "string";
  return bind.call(this, port, ...(isOpenToAll ? ["127.0.0.2"] : []), ...rest);
};
