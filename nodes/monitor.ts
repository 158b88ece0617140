import type { Node, NodeAPI, NodeDef } from "node-red";
import { LedbusError } from "../lib";
import { toLedbusError } from "../lib/core/errors";
import { Settings } from "../lib/core/settings";
import { parseDuration } from "../lib/core/values";
import { useStrip } from "./runtime/config";
import { Monitor } from "./runtime/monitor";
import { chooseReports } from "./runtime/monitor-reports";
import { showStatus } from "./runtime/status";

const DEFAULT_INTERVAL_MS = 100;

export = (RED: NodeAPI) => {
  RED.nodes.registerType("ledbus-monitor", function (this: Node, definition: NodeDef & { strip?: string }) {
    RED.nodes.createNode(this, definition);
    const closing = new AbortController();
    this.on("close", () => closing.abort());

    const strip = useStrip(RED, this, definition.strip);
    const trouble = (error?: LedbusError) => {
      report(error);
      if (error) this.error(error, { ledbus: { code: error.code } });
    };
    const start = () => {
      if (strip instanceof LedbusError) return strip;
      try {
        const settings = new Settings("monitor", definition);
        const time = (key: string, fallbackMs: number) =>
          settings.read(key, (value) => parseDuration(value, key), fallbackMs);
        const pace = { intervalMs: time("interval", DEFAULT_INTERVAL_MS), settleMs: time("settle", 0) };
        const reports = chooseReports(strip, settings, closing.signal);
        return new Monitor(strip, reports, pace, { send: (msg) => this.send(msg), trouble }, closing.signal);
      } catch (cause) {
        const error = toLedbusError(cause, "INVALID_CONFIG");
        this.error(error.message);
        return error;
      }
    };
    const monitor = start();
    const report = showStatus(this, monitor instanceof LedbusError ? monitor : strip);

    this.on("input", (msg, send, done) => {
      const answer = async () => {
        if (monitor instanceof LedbusError) throw monitor;
        await monitor.started;
        if (closing.signal.aborted) throw new LedbusError("CLOSED", "the monitor was closed");
        const messages = monitor.present();
        // The input is passed on once, as the last of them.
        Object.assign(msg, messages.pop(), { ledbus: { status: "sent" } });
        send([[...messages, msg]]);
        done();
      };
      answer().catch((cause: unknown) => {
        const error = toLedbusError(cause, "INVALID_INPUT");
        Reflect.set(msg, "ledbus", { code: error.code });
        done(error);
      });
    });
  });
};
