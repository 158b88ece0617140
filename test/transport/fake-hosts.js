// Stand-ins for serialport on Windows, on a Linux pty. They follow its source, and show nothing about a real Windows.
const fs = require("node:fs");
const { promisify } = require("node:util");
const promised = require("@serialport/bindings-cpp/dist/load-bindings");
const { binding: addon } = require("@serialport/bindings-cpp/dist/serialport-bindings");
const { unixRead } = require("@serialport/bindings-cpp/dist/unix-read");
const { WindowsPortBinding } = require("@serialport/bindings-cpp/dist/win32");
const { SerialPort } = require("serialport");

const READABLE = 1;
const WRITABLE = 2;

/** Returns what undoes it. */
function pretendPlatform(value) {
  const real = Object.getOwnPropertyDescriptor(process, "platform");
  Object.defineProperty(process, "platform", { value });
  return () => Object.defineProperty(process, "platform", real);
}

/** Any name opens the pty, and `disguise` turns the Linux port into one without a poller. */
function fakeWindows(path, disguise) {
  const { binding } = SerialPort;
  const restorePlatform = pretendPlatform("win32");
  const real = { asyncRead: promised.asyncRead, asyncWrite: promised.asyncWrite };
  const windows = {
    restore() {
      restorePlatform();
      SerialPort.binding = binding;
      Object.assign(promised, real);
      delete addon.read;
      delete addon.write;
    },
  };
  SerialPort.binding = {
    async open(options) {
      windows.openOptions = options;
      return disguise(await binding.open({ ...options, path }));
    },
  };
  return windows;
}

/** Gives the addon the two calls that it has on Windows. As there, each ends in a bare callback from native code. */
function withAddonCalls(port) {
  const steps = new Map();
  const watch = () =>
    port.isOpen && steps.size > 0 && port.poller.poll([...steps.keys()].reduce((a, b) => a | b));

  /** `attempt` moves some bytes, and returns the result once the transfer is whole. */
  function start(flag, attempt, done) {
    steps.set(flag, (error) => {
      let result;
      try {
        if (error) throw error;
        result = attempt();
      } catch (failure) {
        if (failure.code !== "EAGAIN") error = failure;
      }
      if (!error && result === undefined) return;
      steps.delete(flag);
      done(error, result);
    });
    watch();
  }

  for (const [event, flag] of Object.entries({ readable: READABLE, writable: WRITABLE })) {
    port.poller.on(event, (error) => {
      steps.get(flag)?.(error);
      if (error) return;
      // The poller has re-armed itself with every flag that it was ever given.
      port.poller.poll(0);
      watch();
    });
  }
  addon.read = (fd, buffer, offset, length, done) =>
    start(READABLE, () => fs.readSync(fd, buffer, offset, length, null), done);
  addon.write = (fd, bytes, done) => {
    let sent = 0;
    start(
      WRITABLE,
      () => ((sent += fs.writeSync(fd, bytes, sent)) === bytes.length ? sent : undefined),
      done,
    );
  };
  Object.assign(promised, { asyncRead: promisify(addon.read), asyncWrite: promisify(addon.write) });

  const disguised = new WindowsPortBinding(port.fd, port.openOptions);
  disguised.close = () => {
    disguised.fd = null;
    return port.close();
  };
  return disguised;
}

function withPublicCalls(port) {
  // After a hang-up, Linux's binding would read 0 bytes for ever, where the one for Windows fails.
  async function fsReadAsync(...args) {
    const result = await promisify(fs.read)(...args);
    if (result.bytesRead === 0) throw new Error("Reading from COM port: Access denied");
    return result;
  }
  const calls = ["write", "drain", "flush", "close"];
  return {
    ...Object.fromEntries(calls.map((call) => [call, port[call].bind(port)])),
    read: (buffer, offset, length) => unixRead({ binding: port, buffer, offset, length, fsReadAsync }),
  };
}

/** Each takes a pty's path, and returns `{ openOptions, restore }`. */
const FAKE_WINDOWS = {
  "a fake addon under serialport's Windows port": (path) => fakeWindows(path, withAddonCalls),
  "a fake binding that has only the public calls": (path) => fakeWindows(path, withPublicCalls),
};

module.exports = { FAKE_WINDOWS, pretendPlatform };
