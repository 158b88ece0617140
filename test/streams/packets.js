// Packets as the protocols' documents lay them out, written without the layouts in lib/.
const be16 = (number) => [number >> 8, number & 0xff];
const be32 = (number) => [...be16(number >>> 16), ...be16(number & 0xffff)];
const padded = (text, size) => Buffer.from(text.padEnd(size, "\0"), "latin1");

/** By default the last packet of an RGB frame, as WLED sends it. */
function ddp(
  data,
  { flags = 0x41, sequence = 1, type = 0x0b, destination = 1, offset = 0, timecode = [] } = {},
) {
  return Buffer.from([
    flags,
    sequence,
    type,
    destination,
    ...be32(offset),
    ...be16(data.length),
    ...timecode,
    ...data,
  ]);
}

const DDP_QUERY = ddp([], { flags: 0x42, sequence: 0, type: 0, destination: 251 });

function sacnRoot(size, vector, source) {
  const head = [0, 0x10, 0, 0, ...padded("ASC-E1.17", 12)];
  return [
    ...head,
    ...be16(0x7000 + size - 16),
    ...be32(vector),
    ...padded(source, 16),
    ...be16(0x7000 + size - 38),
  ];
}

/** `source` serves as both CID and name. */
function sacn(data, options = {}) {
  const {
    universe = 1,
    source = "desk",
    priority = 100,
    sync = 0,
    sequence = 0,
    flags = 0,
    code = 0,
  } = options;
  const size = 126 + data.length;
  return Buffer.from([
    ...sacnRoot(size, 4, source),
    ...[...be32(2), ...padded(source, 64), priority, ...be16(sync), sequence, flags, ...be16(universe)],
    ...[...be16(0x7000 + size - 115), 2, 0xa1, 0, 0, 0, 1, ...be16(data.length + 1), code, ...data],
  ]);
}

function sacnSync(address, { source = "desk", sequence = 0 } = {}) {
  return Buffer.from([...sacnRoot(49, 8, source), ...be32(1), sequence, ...be16(address), 0, 0]);
}

const artNet = (opcode, rest) =>
  Buffer.from([...padded("Art-Net", 8), opcode & 0xff, opcode >> 8, 0, 14, ...rest]);

function artDmx(data, { universe = 0, sequence = 0, physical = 0 } = {}) {
  return artNet(0x5000, [sequence, physical, universe & 0xff, universe >> 8, ...be16(data.length), ...data]);
}

const ART_SYNC = artNet(0x5200, [0, 0]);

/** With a range, only for the nodes that have a universe in it. */
const artPoll = (bottom, top) =>
  artNet(0x2000, top === undefined ? [0, 0] : [0x20, 0, ...be16(top), ...be16(bottom)]);

module.exports = { ART_SYNC, artDmx, artPoll, ddp, DDP_QUERY, sacn, sacnSync };
