import { SERIAL, SIMULATOR, TCP } from "../../device/connections";
import type { Description } from "../../device/description";
import { baudRate, colourOrder, flag, inapplicable, integer, perColour, period } from "../../device/setting";
import { table } from "../../device/table";
import { LAMP_COUNT } from "./codec";

const NEEDS_EXCLUSIVE = "tearFree switches every lamp on the bus, so it needs exclusive as well";

const strip = table({
  count: ({ address }: { address: number }) => integer({ min: 1, max: LAMP_COUNT - address }, 1),
  address: integer({ min: 0, max: LAMP_COUNT - 1 }, 0),
  order: colourOrder(3),
  /** Only feeds the current estimate and limit. The default is a guess that suits common 5 mm RGB LEDs. */
  fullScaleMilliamps: perColour({ min: 0, max: 100_000 }, 20),
});

export const PWM = {
  protocol: "pwm",
  connections: [SIMULATOR, SERIAL, TCP],
  reads: ["health", "status"],
  interface: table({
    baud: baudRate(9600),
    refresh: period("5s"),
    /** Nothing but these strips is on the bus. */
    exclusive: flag(false),
    /** Stages each frame in memory 14, and switches to it with one packet. */
    tearFree: ({ exclusive }: { exclusive: boolean }) =>
      exclusive ? flag(false) : inapplicable(flag(false), () => NEEDS_EXCLUSIVE),
  }),
  strip,
  mostPixels: LAMP_COUNT,
  occupies: {
    setting: "address",
    range: ({ address, count }) => ({ min: address, max: address + count - 1 }),
  },
} as const satisfies Description<typeof strip>;
