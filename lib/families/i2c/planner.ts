/** The order of writes that takes a chip from one light to the next, with nothing unasked in between. */
import { type Channels, codeToSteps, Control, Register, type Steps, stepsOf, toEnable } from "./registers";

/** A register and the value to write to it. */
export type Write = readonly [register: number, value: number];

/** The registers for these currents. A channel that is off keeps its code. */
export function channelsFor(steps: Steps, { codes }: Channels): Channels {
  return {
    enable: toEnable(steps.map((each) => each > 0)),
    codes: codes.map((code, channel) => (steps[channel] > 0 ? steps[channel] - 1 : code)),
  };
}

/**
 * A chip may have lost power unnoticed, and then holds 10 mA in every current register. So the enable register is
 * never written without the mode and the current of every lit channel before it. `whole` asks for that in any case.
 * Currents fall before others rise, so that their total never passes both the old and the new one.
 */
export function planWrites(present: Channels, next: Channels, whole: boolean): Write[] {
  const [from, to] = [stepsOf(present), stepsOf(next)];
  const all = [...to.keys()];
  const rises = (channel: number) => from[channel] > 0 && to[channel] > from[channel];
  const differs = (channel: number) =>
    codeToSteps(next.codes[channel]) !== codeToSteps(present.codes[channel]);
  const current = (channel: number, { codes } = next): Write => [
    Register.firstCurrent + channel,
    codes[channel],
  ];

  const lit = all.filter((channel) => to[channel] > 0).sort((a, b) => Number(rises(a)) - Number(rises(b)));
  const unlit = all.filter((channel) => to[channel] === 0 && differs(channel));
  if (!whole && next.enable === present.enable)
    return [...lit.filter(differs), ...unlit].map((channel) => current(channel));

  const someGoOff = all.some((channel) => from[channel] > 0 && to[channel] === 0);
  const held = someGoOff ? lit.filter(rises) : [];
  return [
    [Register.control, Control.alwaysOn],
    ...lit.map((channel) => current(channel, held.includes(channel) ? present : next)),
    [Register.enable, next.enable],
    ...[...held, ...unlit].map((channel) => current(channel)),
  ];
}
