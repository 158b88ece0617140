// Uses a serial port in a process that has nothing else to wake its event loop. Prints what came of it.
const { once } = require("node:events");
const { LedInterface } = require("../../dist/lib");
const { serialConnector } = require("../../dist/lib/transport/serial");
const { FAKE_WINDOWS } = require("./fake-hosts");

const [task, path, host] = process.argv.slice(2);
FAKE_WINDOWS[host]?.(path);

/** The link's own time limits would wake the loop too, so they are switched off. */
function open(events) {
  globalThis.setTimeout = () => undefined;
  return serialConnector({ path, baud: 1_000_000 })({ data() {}, lost() {}, ...events });
}

const TASKS = {
  /** So many round trips that the odd wake-up by the garbage collector cannot carry them. */
  async echo() {
    let answer;
    const link = await open({ data: (bytes) => answer(bytes[0]) });
    let sum = 0;
    for (let byte = 1; byte <= 100; byte++) {
      sum += await new Promise((resolve) => {
        answer = resolve;
        link.write(Uint8Array.of(byte));
      });
    }
    await link.close();
    return sum;
  },

  async backlog() {
    const link = await open();
    link.write(Buffer.alloc(60_000));
    await link.close();
    return "closed";
  },

  async loss() {
    let link;
    const { code } = await new Promise((lost) => {
      open({ lost }).then((opened) => (link = opened).write(Uint8Array.of(1)));
    });
    await link.close();
    return code;
  },

  async library() {
    const link = new LedInterface({ protocol: "iseled", connection: "serial", path });
    const strip = link.addStrip({ count: 16 });
    while (link.status.state !== "online") await once(link, "status");
    const status = await strip.paint("red");
    await link.close();
    return status;
  },
};

// A loop with nothing left to wait for runs its promises on the way out, which would hide the fault.
const keepAlive = setInterval(() => {}, 3_600_000);
TASKS[task]()
  .then(console.log)
  .finally(() => clearInterval(keepAlive));
