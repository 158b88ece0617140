/** The vendor's `digLED` driver as the simulated bridge sees it: how long each call takes, and how it ends. */
import { Status } from "../bridge/protocol";
import { initMs, pingMs, readMs, writeMs } from "../timing";
import type { Answer, SimulatedChain } from "./chain";
import type { ReadName } from "./device";
import { encodeNumbers, type Outcome } from "./replies";
import type { SingleCall, Writes } from "./requests";

/** Assumed: Set_Timeout counts microseconds, and 0 brings back the default. */
const TIMEOUT_UNIT_MS = 0.001;

/** Assumed: by default the driver waits this long for a chain that stays silent, and hears out any other. */
const defaultTimeoutMs = (expectedMs: number) => 2 * expectedMs + 5;

interface Line {
  crc: boolean;
  timeoutMs: number;
}

export class SimulatedDriver {
  private ready = false;
  private readonly lines: Line[] = [];

  /** Assumed: the evaluation quota counts the commands put on any line since the bridge started. */
  constructor(private quota: number) {}

  /** Without a chain, commands go out and nothing answers. */
  run(call: Writes | SingleCall, strip: number, chain: SimulatedChain | undefined, atMs: number): Outcome {
    if (this.quota <= 0) return { status: Status.evaluationOver };
    if (call.kind === "control" && call.name === "initInterface") {
      this.ready = true;
      return { status: Status.ok };
    }
    if (!this.ready) return { status: Status.notReady };
    const line = (this.lines[strip] ??= { crc: true, timeoutMs: 0 });
    if (call.kind === "write") return this.write(call, line, chain, atMs);
    if (call.name === "setTimeout") {
      const [low, high] = call.args;
      line.timeoutMs = (low + high * 0x10000) * TIMEOUT_UNIT_MS;
      return { status: Status.ok };
    }
    this.quota--;
    if (call.name !== "reset") return ask(call, line, chain, atMs);
    const lineMs = writeMs(line.crc);
    line.crc = true;
    return { status: Status.ok, lineMs, apply: () => chain?.reset(atMs) };
  }

  private write(writes: Writes, line: Line, chain: SimulatedChain | undefined, atMs: number): Outcome {
    const count = Math.min(writes.count, this.quota);
    const eachMs = writeMs(line.crc);
    this.quota -= count;
    return {
      status: count < writes.count ? Status.evaluationOver : Status.ok,
      lineMs: count * eachMs,
      apply() {
        let sent = 0;
        writes.forEach((name, args) => {
          if (sent < count) chain?.write(name, args, atMs + eachMs * sent++);
        });
      },
    };
  }
}

/** An init, a ping or a read. */
function ask(call: SingleCall, line: Line, chain: SimulatedChain | undefined, atMs: number): Outcome {
  const { kind, name, args } = call;
  const expected = args[args.length - 1];
  if (kind === "init") line.crc = args[1] === 1;
  const answer = kind === "init" ? chain?.init(args, atMs) : chain?.read(name as ReadName, args, atMs);
  if (!answer) {
    const expectedMs = (kind === "init" ? initMs : kind === "ping" ? pingMs : readMs)(expected, line.crc);
    return { status: Status.timeout, lineMs: line.timeoutMs || defaultTimeoutMs(expectedMs) };
  }
  if (line.timeoutMs > 0 && answer.durationMs > line.timeoutMs) {
    chain?.deafenUntil(atMs + answer.durationMs);
    return { status: Status.timeout, lineMs: line.timeoutMs };
  }
  return report(answer, expected);
}

/** Assumed: with another number of devices than expected, the call still runs to its end and counts them. */
function report({ words, devices, durationMs, crcError }: Answer, expected: number): Outcome {
  if (crcError) return { status: Status.crc, lineMs: durationMs };
  const sent = words.slice(0, expected);
  return {
    status: devices === expected ? Status.ok : Status.chainLength,
    lineMs: durationMs,
    words: sent,
    data: encodeNumbers([sent.length, devices]),
  };
}
