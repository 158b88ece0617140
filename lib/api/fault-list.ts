import { faultsOf } from "../device/faults";
import type { Fault } from "../device/reading";
import type { Lane } from "../engine/lane";
import type { Store } from "../store/store";

/** One list of what is wrong with a strip: from its driver, its last health check and its file. */
export class FaultList {
  all: readonly Fault[] = [];
  private fromHealth: readonly Fault[] = [];

  constructor(
    private readonly lane: Lane,
    private readonly store: Store,
    private readonly onChange: () => void,
  ) {
    lane.on("reach", () => this.update());
    store.on("problem", () => this.update());
    this.update();
  }

  /** The driver and the link report on themselves, and sooner than the next health check would. */
  diagnosed(faults: readonly Fault[]): void {
    this.fromHealth = faults.filter(({ kind }) => kind !== "offline");
    this.update();
  }

  private update(): void {
    const { problem } = this.store;
    const own = faultsOf(this.lane);
    // Once the driver has taken a fault up, it is the driver that says when it has ended.
    this.fromHealth = this.fromHealth.filter(({ kind }) => !own.some((fault) => fault.kind === kind));
    const all = [...own, ...this.fromHealth];
    if (problem) all.push({ kind: "storage", text: problem.message });
    if (all.length === this.all.length && all.every((fault, i) => fault.text === this.all[i].text)) return;
    this.all = all;
    this.onChange();
  }
}
