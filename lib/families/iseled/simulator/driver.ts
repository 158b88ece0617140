/** The vendor's `digLED` driver as the simulated bridge sees it: how long each call takes, and how it ends. */
import { Status } from "../bridge/protocol";
import { initMs, pingMs, readMs, writeMs } from "../timing";
import type { Answer, SimulatedChain } from "./chain";
import type { ReadName } from "./device";
import { encodeNumbers, type Outcome } from "./replies";
import type { SingleCall, Writes } from "./requests";
import type { DriverTraits } from "./traits";

/** Assumed: with a time-out of 0 the driver waits this long for a chain that stays silent, and hears out any other. */
const fittedTimeoutMs = (expectedMs: number) => 2 * expectedMs + 5;

interface Line {
  crc: boolean;
  timeoutMs: number;
  /** Whether Init_Strip has been called, with any result. */
  initCalled: boolean;
}

export class SimulatedDriver {
  private ready = false;
  private lines: Line[] = [];

  /** Assumed: the evaluation quota counts the commands put on any line since the bridge started. */
  constructor(
    private quota: number,
    private readonly traits: DriverTraits,
  ) {}

  /** Without a chain, commands go out and nothing answers. */
  run(call: Writes | SingleCall, strip: number, chain: SimulatedChain | undefined, atMs: number): Outcome {
    const { traits } = this;
    if (this.quota <= 0) return { status: Status.evaluationOver };
    if (call.kind === "control" && call.name === "initInterface") {
      if (this.ready && !traits.startsAgain) return { status: Status.driverError };
      this.ready = true;
      this.lines = [];
      return { status: Status.ok };
    }
    if (!this.ready) return { status: Status.notReady };
    const line = (this.lines[strip] ??= {
      crc: true,
      timeoutMs: traits.timeout * traits.timeoutUnitMs,
      initCalled: false,
    });
    if (!line.initCalled && call.kind === "control" && traits.refusedBeforeInit.includes(call.name))
      return { status: Status.driverError };
    if (call.kind === "write") return this.write(call, line, chain, atMs);
    if (call.name === "setTimeout") {
      const [low, high] = call.args;
      line.timeoutMs = (low + high * 0x10000) * traits.timeoutUnitMs;
      return { status: Status.ok };
    }
    this.quota--;
    if (call.name !== "reset") return ask(call, line, chain, atMs, traits);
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
function ask(
  call: SingleCall,
  line: Line,
  chain: SimulatedChain | undefined,
  atMs: number,
  traits: DriverTraits,
): Outcome {
  const { kind, name, args } = call;
  const expected = args[args.length - 1];
  if (kind === "init") {
    line.crc = args[1] === 1;
    line.initCalled = true;
  }
  const answer = kind === "init" ? chain?.init(args, atMs) : chain?.read(name as ReadName, args, atMs);
  const expectedMs = (kind === "init" ? initMs : kind === "ping" ? pingMs : readMs)(expected, line.crc);
  const timedOut = { status: Status.timeout, lineMs: line.timeoutMs || fittedTimeoutMs(expectedMs) };
  if (!answer) return timedOut;

  const { devices, durationMs } = answer;
  // A ping has one answer, however long the chain is.
  const agrees = kind === "ping" || devices === expected;
  const reaction = agrees ? "counts" : expected > devices ? traits.tooMany : traits.tooFew;
  if (reaction === "times out" || (line.timeoutMs > 0 && durationMs > line.timeoutMs)) {
    chain?.deafenUntil(atMs + durationMs);
    return timedOut;
  }
  if (answer.crcError) return { status: Status.crc, lineMs: durationMs };
  if (reaction === "counts") return report(answer, expected);
  if (reaction === "fails")
    return { status: Status.chainLength, lineMs: durationMs, data: encodeNumbers([0, 0]) };
  chain?.deafenUntil(atMs + durationMs);
  return report({ ...answer, devices: expected, durationMs: expectedMs }, expected);
}

function report({ words, devices, durationMs }: Answer, expected: number): Outcome {
  const sent = words.slice(0, expected);
  return {
    status: devices === expected ? Status.ok : Status.chainLength,
    lineMs: durationMs,
    words: sent,
    data: encodeNumbers([sent.length, devices]),
  };
}
