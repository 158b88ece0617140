const assert = require("node:assert/strict");
const { execFileSync } = require("node:child_process");
const fs = require("node:fs");
const { dirname, join } = require("node:path");
const { SerialPort } = require("serialport");
const { serialConnector } = require("../../dist/lib/transport/serial");
const { openPty } = require("../support/pty");
const { until } = require("../support/wait");
const { FAKE_WINDOWS, pretendPlatform } = require("./fake-hosts");
const { Listener } = require("./listener");

describe("serial ports", () => {
  const { binding } = SerialPort;
  const { PATH } = process.env;
  let pty, events, links;

  async function open(options) {
    const link = await serialConnector({ path: pty.path, baud: 9600, ...options })(events);
    links.push(link);
    return link;
  }

  /** Passes each port that serialport opens through `change`. */
  function intercept(change) {
    SerialPort.binding = { open: async (options) => change(await binding.open(options)) };
  }

  const beside = (name) => join(dirname(pty.path), name);
  const lineSettings = () => execFileSync("stty", ["-F", pty.path, "-a"], { encoding: "utf8" });

  beforeEach(async () => {
    pty = await openPty();
    events = new Listener();
    links = [];
  });

  afterEach(async () => {
    SerialPort.binding = binding;
    process.env.PATH = PATH;
    await Promise.all(links.map((link) => link.close()));
    await pty.close();
  });

  describe("opening", () => {
    it("sets the baud rate and 8N1 without flow control", async () => {
      await open({ baud: 1_000_000 });
      const words = lineSettings().split(/[\s;]+/);
      for (const word of ["1000000", "cs8", "-parenb", "-cstopb", "-crtscts", "-ixon"]) {
        assert.ok(words.includes(word), word);
      }
    });

    it("leaves the port set to keep DTR up on close", async () => {
      assert.match(lineSettings(), /\shupcl/);
      await (await open()).close();
      assert.match(lineSettings(), /\s-hupcl/);
    });

    it("works on a system without stty", async () => {
      process.env.PATH = dirname(pty.path);
      (await open()).write(Uint8Array.of(7));
      await until(() => pty.received[0] === 7, "the byte");
    });

    it("calls a missing path OFFLINE and names it", async () => {
      await assert.rejects(open({ path: beside("gone") }), {
        code: "OFFLINE",
        message: /gone does not exist/,
      });
    });

    it("refuses a regular file and leaves it untouched", async () => {
      const path = beside("notes.txt");
      fs.writeFileSync(path, "kept");
      await assert.rejects(open({ path }), { code: "INVALID_CONFIG", message: /notes.txt is a file/ });
      assert.equal(fs.readFileSync(path, "utf8"), "kept");
    });

    it("refuses a directory", async () => {
      await assert.rejects(open({ path: beside(".") }), {
        code: "INVALID_CONFIG",
        message: /is a directory/,
      });
    });

    it("refuses a path with a NUL in it", async () => {
      await assert.rejects(open({ path: beside("a\0b") }), { code: "INVALID_CONFIG" });
    });

    it("refuses a baud rate of 0", async () => {
      await assert.rejects(open({ baud: 0 }), { code: "INVALID_CONFIG", message: /baud rate/ });
    });

    it("calls a locked port OFFLINE, without disturbing its holder, and opens it once free", async () => {
      const holder = await open();
      await assert.rejects(open(), { code: "OFFLINE", message: /is in use/ });
      holder.write(Uint8Array.of(7));
      await until(() => pty.received[0] === 7, "the holder's byte");
      await holder.close();
      await assert.doesNotReject(open());
    });

    // The texts are serialport's. Root is never denied permission, so the refusals are simulated.
    for (const [text, code, message] of [
      ["Error: Permission denied, cannot open /dev/ttyUSB0", "OFFLINE", /permission denied.*dialout/],
      ["Error: Device or resource busy, cannot open /dev/ttyUSB0", "OFFLINE", /is in use/],
      ["Opening COM3: Access denied", "OFFLINE", /is in use/],
      ["Opening COM3: File not found", "OFFLINE", /does not exist/],
      [
        "Error: Inappropriate ioctl for device setting custom baud rate of 13",
        "INVALID_CONFIG",
        /kind of device/,
      ],
      ["Error: Invalid argument || while setting custom baud rate of 7", "INVALID_CONFIG", /check the baud/],
      ["Error: Input/output error setting custom baud rate of 13", "OFFLINE", /Input\/output error/],
    ]) {
      it(`explains "${text}"`, async () => {
        SerialPort.binding = { open: () => Promise.reject(new Error(text)) };
        await assert.rejects(open(), { code, message });
      });
    }

    it("frees the port when its owner closes while it is still opening", async () => {
      await open().then((link) => link.close());
      await assert.doesNotReject(open());
      assert.deepEqual(events.losses, []);
    });

    it("gives up on an open that hangs, and closes the port if it opens late", async () => {
      let port, finishOpening;
      intercept((opened) => {
        port = opened;
        return new Promise((resolve) => (finishOpening = () => resolve(opened)));
      });
      await assert.rejects(open(), { code: "OFFLINE", message: /did not open within/ });
      assert.ok(port.isOpen);
      finishOpening();
      await until(() => !port.isOpen, "the late port to be closed");
    });
  });

  describe("closing", () => {
    it("leaves nothing on serialport's poller, which is never collected", async () => {
      let port;
      intercept((opened) => (port = opened));
      await (await open()).close();
      assert.deepEqual(port.poller.eventNames(), []);
    });

    it("sends no more of a stuck backlog once it has been given up", async () => {
      const marker = 0xff;
      let port;
      intercept((opened) => (port = opened));
      const link = await open({ baud: 1_000_000 });
      await pty.stall();
      link.write(Buffer.concat([Buffer.alloc(59_999), Buffer.of(marker)]));
      // Discarding output makes room on a real port. Here the far end makes it, and takes all that follows.
      port.flush = async () => {
        await pty.resume();
        await until(() => pty.received.length > 0, "room");
        await port.write(Buffer.alloc(60_000, 1));
        await until(() => pty.received.length >= 60_000, "later bytes");
      };
      await link.close();
      assert.ok(pty.received.includes(1));
      assert.ok(!pty.received.includes(marker));
    });

    it("gives a stalled port up when two seconds of its wire are unsent", async () => {
      const link = await open({ baud: 19_200 });
      await pty.stall();
      link.write(Buffer.alloc(60_000));
      assert.match((await events.firstLoss()).message, /stopped taking data: over 3840 bytes/);
    });

    it("does not wait for a driver that hangs in close", async () => {
      let port;
      intercept((opened) => (port = opened));
      const link = await open();
      const close = port.close.bind(port);
      port.close = () => close().then(() => new Promise(() => {}));
      await link.close();
      assert.equal(port.isOpen, false);
    });
  });

  describe("a hang-up while data is arriving", () => {
    it("is reported each time", async () => {
      for (let round = 0; round < 8; round++) {
        events = new Listener();
        const link = await open();
        pty.write(Buffer.alloc(1_000_000));
        await until(() => events.received.length > 0, "data");
        await pty.unplug();
        assert.match((await events.firstLoss()).message, /was disconnected/);
        await link.close();
        await pty.replug();
      }
    });

    it("is reported when it shows only as a read of 0 bytes, and ends the polling", async () => {
      let port;
      intercept((opened) => (port = opened));
      await open();
      // Holding the poller back forces the race: the port is found readable, and is dead by the time of the read.
      port.poller.stop();
      await pty.unplug();
      assert.equal(fs.readSync(port.fd, Buffer.alloc(1)), 0);
      let polls = 0;
      port.poller.poll = () => polls++;
      port.poller.emit("readable", null);
      assert.match((await events.firstLoss()).message, /hung up/);
      assert.equal(polls, 0);
    });
  });

  // Nothing here runs on macOS. The fakes record the order of the calls, or refuse the rate.
  describe("as on macOS, with a fake binding and a fake stty", () => {
    let restorePlatform, port;
    const note = (line) => fs.appendFileSync(beside("calls"), `${line}\n`);

    beforeEach(() => {
      restorePlatform = pretendPlatform("darwin");
      fs.writeFileSync(beside("stty"), `#!/bin/sh\necho "stty $*" >>"${beside("calls")}"\n`, { mode: 0o755 });
      process.env.PATH = dirname(pty.path);
    });

    afterEach(() => restorePlatform());

    it("runs stty at a standard rate, and sets 1 Mbaud after it", async () => {
      intercept((opened) => {
        note(`open ${opened.openOptions.baudRate}`);
        return Object.assign(opened, { update: async ({ baudRate }) => note(`update ${baudRate}`) });
      });
      await open({ baud: 1_000_000 });
      assert.equal(
        fs.readFileSync(beside("calls"), "utf8"),
        `open 9600\nstty -f ${pty.path} -hupcl\nupdate 1000000\n`,
      );
    });

    it("frees the port and blames the rate when the driver refuses it", async () => {
      const refusal = new Error("Error: Invalid argument calling ioctl(.., IOSSIOSPEED, 7000000 )");
      intercept((opened) => (port = Object.assign(opened, { update: () => Promise.reject(refusal) })));
      await assert.rejects(open({ baud: 7_000_000 }), { code: "INVALID_CONFIG", message: /check the baud/ });
      assert.equal(port.isOpen, false);
    });
  });

  for (const [title, fake] of Object.entries(FAKE_WINDOWS)) {
    describe(`as on Windows, with ${title}`, () => {
      let windows;

      beforeEach(() => (windows = fake(pty.path)));

      afterEach(async () => {
        await Promise.all(links.map((link) => link.close()));
        windows.restore();
      });

      // serialport_win.cpp turns `hupcl` into DTR_CONTROL_ENABLE, and its absence into DTR_CONTROL_DISABLE.
      it("asks for DTR to be raised", async () => {
        await open({ path: "COM3" });
        assert.equal(windows.openOptions.hupcl, true);
      });

      for (const path of ["COM3", "\\\\.\\COM12"]) {
        it(`talks to ${path}, which is not in the file system`, async () => {
          const link = await open({ path });
          pty.write([9, 8]);
          await until(() => events.received.length === 2, "the reply");
          assert.deepEqual([...events.received], [9, 8]);
          for (const byte of [1, 2, 3]) link.write(Uint8Array.of(byte));
          await link.close();
          await until(() => pty.received.length === 3, "the queued bytes");
          assert.deepEqual([...pty.received], [1, 2, 3]);
          assert.deepEqual(events.losses, []);
        });
      }

      it("is lost when the device stops reading", async () => {
        const link = await open({ path: "COM3" });
        await pty.stall();
        for (let count = 0; count < 100; count++) link.write(new Uint8Array(1000));
        assert.match((await events.firstLoss()).message, /stopped taking data/);
      });

      it("is lost when the device is unplugged", async () => {
        const link = await open({ path: "COM3" });
        await pty.unplug();
        link.write(Uint8Array.of(1));
        assert.match((await events.firstLoss()).message, /was disconnected/);
      });
    });
  }
});
