import type { Node, NodeAPI } from "node-red";
import type { LedbusError } from "../lib";
import { toLedbusError } from "../lib/core/errors";
import { Settings } from "../lib/core/settings";
import { parseDuration } from "../lib/core/values";
import type { Definition } from "./runtime/config";
import { Follower } from "./runtime/follower";
import { Monitor } from "./runtime/monitor";
import { chooseReports } from "./runtime/monitor-reports";

const DEFAULT_INTERVAL_MS = 100;

export = (RED: NodeAPI) => {
  RED.nodes.registerType("ledbus-monitor", function (this: Node, definition: Definition) {
    RED.nodes.createNode(this, definition);
    const trouble = (error?: LedbusError) => {
      follower.report(error);
      if (error) this.error(error, { ledbus: { code: error.code } });
    };
    let monitor: Monitor;
    const follower = new Follower(RED, this, definition, (light, signal) => {
      const settings = new Settings("monitor", definition);
      const time = (key: string, fallbackMs: number) =>
        settings.read(key, (value) => parseDuration(value, key), fallbackMs);
      const pace = { intervalMs: time("interval", DEFAULT_INTERVAL_MS), settleMs: time("settle", 0) };
      const reports = chooseReports(light, settings, signal);
      monitor = new Monitor(light, reports, pace, { send: (msg) => this.send(msg), trouble }, signal);
    });

    this.on("input", (msg, send, done) => {
      const answer = async () => {
        await follower.get();
        const messages = await monitor.present();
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
