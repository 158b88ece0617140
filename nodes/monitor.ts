import type { Node, NodeAPI, NodeMessage } from "node-red";
import type { LedbusError, Lighting } from "../lib";
import { Settings } from "../lib/core/settings";
import { parseDuration } from "../lib/core/values";
import type { Definition } from "./runtime/config";
import { failureOf } from "./runtime/failure";
import { Follower } from "./runtime/follower";
import { Monitor } from "./runtime/monitor";
import { chooseReports } from "./runtime/monitor-reports";
import { siteOf } from "./runtime/site";

const DEFAULT_INTERVAL_MS = 100;

export = (RED: NodeAPI) => {
  RED.nodes.registerType("ledbus-monitor", function (this: Node, definition: Definition) {
    RED.nodes.createNode(this, definition);
    const trouble = (error?: LedbusError) => {
      follower.report(error);
      if (error) this.error(error, { ledbus: { code: error.code } });
    };
    let monitor: Monitor;
    const start = (lighting: Lighting, signal: AbortSignal) => {
      const settings = new Settings("monitor", definition);
      const time = (key: string, fallbackMs: number) =>
        settings.read(key, (value) => parseDuration(value, key), fallbackMs);
      const pace = { intervalMs: time("interval", DEFAULT_INTERVAL_MS), settleMs: time("settle", 0) };
      const reports = chooseReports(lighting, settings, signal);
      const output = { send: (msg: NodeMessage) => this.send(msg), trouble, site: siteOf(RED) };
      monitor = new Monitor(lighting, reports, pace, output, signal);
    };
    const follower = new Follower(RED, this, { strip: definition.strip, area: definition.area, start });

    this.on("input", (msg, send, done) => {
      const answer = async () => {
        await follower.get();
        const messages = await monitor.present();
        // The input is passed on once, as the last of them.
        Object.assign(msg, messages.pop(), { ledbus: { status: "sent" } });
        send([[...messages, msg]]);
        done();
      };
      answer().catch((cause: unknown) => done(failureOf(msg, cause)));
    });
  });
};
