/** Moments and times of day, as timers, sun calculators and Inject nodes send them. */
import { refuse, toNumber } from "../../core/values";

const CLOCK_TIME = /^([01]?\d|2[0-3]):([0-5]\d)(?::[0-5]\d(?:\.\d{1,9})?)?$/;
const ISO_TIME = /^\d{4}-\d\d-\d\d[T ]\d\d:\d\d[\d:.]{0,13}(Z|[+-]\d\d:?\d\d)?$/;
/** In milliseconds since 1970. Any smaller number is likelier to be something else. */
const EARLIEST_TIMESTAMP = 1e12;
/** Shorter text, such as the colour "20e020", is a large number only by its exponent. */
const TIMESTAMP_DIGITS = 13;

/** A Date, ISO text or a timestamp as a Date; anything else as undefined. */
export function toDate(value: unknown): Date | undefined {
  let ms = toNumber(value) ?? NaN;
  if (ms <= EARLIEST_TIMESTAMP || (typeof value === "string" && value.trim().length < TIMESTAMP_DIGITS))
    ms = NaN;
  if (typeof value === "string" && ISO_TIME.test(value.trim())) ms = Date.parse(value.trim());
  // Function nodes make Dates in another realm, where `instanceof` fails.
  if (Object.prototype.toString.call(value) === "[object Date]") ms = Number(value);
  return Number.isNaN(ms) ? undefined : new Date(ms);
}

/** Hours since local midnight. Seconds are dropped, as a kept layer stores its times to the minute. */
export function parseHour(value: unknown, what: string): number {
  const time = typeof value === "string" && CLOCK_TIME.exec(value.trim());
  if (time) return Number(time[1]) + Number(time[2]) / 60;
  const date = toDate(value);
  const hour = date ? date.getHours() + date.getMinutes() / 60 : NaN;
  if (Number.isNaN(hour)) throw refuse(what, 'a time of day such as "06:30", a Date or ISO text', value);
  return hour;
}
