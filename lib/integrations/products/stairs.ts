import { fromJson, isBlank, isRecord, toKeyword } from "../../core/values";
import { parsePalette } from "../../light/effects/palettes";
import { toDate } from "../../light/effects/time-of-day";
import { FIELDS } from "../../surface/effects/message";
import { readSighting } from "./sensors";
import { hasAny } from "./wish";

/**
 * Whether a motion sensor's message tells of someone on the stairs. Undefined for a payload that any effect
 * takes, such as "stop", colours or options.
 */
export function isSeen(payload: unknown): boolean | undefined {
  try {
    return readSighting(payload, false)?.occupied === true;
  } catch (error) {
    if (isForAnyEffect(fromJson(payload))) return undefined;
    throw error;
  }
}

function isForAnyEffect(value: unknown): boolean {
  if (isBlank(value) || ["stop", "start"].includes(toKeyword(value) ?? "") || toDate(value)) return true;
  if (isRecord(value) && hasAny(value, ...FIELDS)) return true;
  try {
    return parsePalette(value, "colors").length > 0;
  } catch {
    return false;
  }
}
