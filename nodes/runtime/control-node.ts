/** The plumbing of a control's node: sensors' messages go in, and each change of its state comes out. */
import type { Node, NodeAPI } from "node-red";
import type { Control, ControlOptions, ControlState, LedbusError, Lighting } from "../../lib";
import type { Definition } from "./config";
import { failureOf } from "./failure";
import { Follower } from "./follower";
import { inputReader } from "./inputs";

export function controlNode(type: string, kind: keyof ControlOptions): (RED: NodeAPI) => void {
  return (RED) => {
    RED.nodes.registerType(type, function (this: Node, definition: Definition) {
      RED.nodes.createNode(this, definition);
      let control: Control;

      const start = (lighting: Lighting, signal: AbortSignal) => {
        const started = (control = lighting.addControl(kind, { ...definition, id: this.id }));
        const tell = (payload: ControlState) =>
          this.send({ topic: kind, [lighting.surface.kind]: lighting.name, payload });
        started.on("change", tell).on("trouble", (error: LedbusError) => {
          follower.report(error);
          this.error(error, { ledbus: { code: error.code } });
        });
        signal.addEventListener("abort", () => started.close());
        tell(started.state);
      };
      const { strip, area } = definition;
      const follower = new Follower(RED, this, { strip, area, start, activity: () => control.state.text });
      const read = inputReader<{ payload: unknown }>(RED, this, definition, ["payload"]);

      this.on("input", (msg, _send, done) => {
        const take = async () => {
          const coming = follower.get();
          if (coming instanceof Promise) await coming;
          const input = read(msg);
          control.input((input instanceof Promise ? await input : input).payload, msg);
          follower.report();
          done();
        };
        take().catch((cause: unknown) => {
          const error = failureOf(msg, cause);
          follower.report(error);
          done(error);
        });
      });
    });
  };
}
