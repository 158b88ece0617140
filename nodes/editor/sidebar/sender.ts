import type { Change } from "../../admin/answers";
import { request, RequestFailed } from "../api";
import { t } from "../form/text";

const FAILURE_SHOWN_MS = 5000;

/** Sends the changes of one row, one at a time. Of those of a kind that wait, such as a dragged slider's, only the last goes. */
export class Sender {
  private readonly waiting = new Map<string, Change>();
  /** When the last change was answered, and Infinity while one is under way. */
  private settledAtMs = 0;
  private failed?: { text: string; atMs: number };

  constructor(private readonly id: string) {}

  /** Why the last change failed, for a while. */
  get failure(): string | undefined {
    return this.failed && performance.now() - this.failed.atMs < FAILURE_SHOWN_MS
      ? this.failed.text
      : undefined;
  }

  /** Whether an answer that was asked for at this time knows of every change. */
  isKnownAt(askedAtMs: number): boolean {
    return askedAtMs >= this.settledAtMs;
  }

  send(change: Change): void {
    const kind = "stop" in change ? `stop ${change.stop}` : Object.keys(change)[0];
    this.waiting.delete(kind);
    this.waiting.set(kind, change);
    if (this.settledAtMs < Infinity) void this.drain();
  }

  private async drain(): Promise<void> {
    this.settledAtMs = Infinity;
    for (const [kind, change] of this.waiting) {
      this.waiting.delete(kind);
      this.failed = await request("POST", `lights/${encodeURIComponent(this.id)}`, change).then(
        () => undefined,
        (error: unknown) => ({ text: explain(error), atMs: performance.now() }),
      );
    }
    this.settledAtMs = performance.now();
  }
}

function explain(error: unknown): string {
  if (!(error instanceof RequestFailed) || error.status === 0) return t("identify.unreachable");
  return error.forbidden ? t("identify.forbidden") : error.message;
}
