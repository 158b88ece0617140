/** One outcome for a message that went to several strips: the worst of theirs. */
import { LedbusError, toLedbusError } from "../core/errors";
import type { Outcome } from "../engine/receipts";
import type { Absentee, Part, Selection } from "./surface";

const WORST_FIRST: readonly Outcome[] = ["deferred", "superseded"];
const MOST_NAMED = 5;

export function worstOf(outcomes: readonly Outcome[]): Outcome {
  return WORST_FIRST.find((outcome) => outcomes.includes(outcome)) ?? "sent";
}

/** A member's error under its name, which the error of a misconfigured one has already. */
export function explain({ label, error }: Absentee): string {
  return error.message.startsWith(`${label}: `) ? error.message : `${label}: ${error.message}`;
}

/** One error that names the members which failed. It has the code of the first. */
export function blame(failures: readonly Absentee[], consequence?: string): LedbusError {
  const texts = failures.slice(0, MOST_NAMED).map(explain);
  if (failures.length > MOST_NAMED) texts.push(`and ${failures.length - MOST_NAMED} more`);
  if (consequence) texts.push(consequence);
  const [{ error }] = failures;
  return new LedbusError(error.code, texts.join("; "), { cause: error });
}

/** Starts work on every part in this tick, and waits for all. It rejects if any fails, or any member is absent. */
export async function onEach<P extends Part, T>(
  parts: readonly P[],
  absent: readonly Absentee[],
  work: (part: P) => Promise<T>,
): Promise<T[]> {
  const results = await Promise.allSettled(parts.map(work));
  const failures = [...absent];
  const values: T[] = [];
  results.forEach((result, i) => {
    if (result.status === "fulfilled") return void values.push(result.value);
    const error = toLedbusError(result.reason, "HARDWARE");
    if (!parts[i].indexes) throw error;
    failures.push({ label: parts[i].strip.label, error });
  });
  if (failures.length > 0) throw blame(failures);
  return values;
}

/** Changes the light of every part. `change` must not throw, so whatever can be refused is checked before. */
export function changeEach<P extends Part>(
  { parts, absent }: Pick<Selection, "absent"> & { readonly parts: readonly P[] },
  change: (part: P) => Promise<Outcome>,
): Promise<Outcome> {
  const isOneStrip = parts.length === 1 && !parts[0].indexes;
  return isOneStrip ? change(parts[0]) : onEach(parts, absent, change).then(worstOf);
}
