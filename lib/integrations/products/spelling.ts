/** Tells text from pixels in a Buffer, as `tcp in`, `udp in` and `mqtt in` deliver both alike. */
import { fromBytes, isBytes, toBoolean, toKeyword } from "../../core/values";
import { parseColour } from "../../light/colour";

const LONGEST_WORD = 100;
const [SPACE, TILDE, OPEN_LIST, OPEN_OBJECT] = [..." ~[{"].map((character) => character.charCodeAt(0));

/** Text even with a bad value inside, so that it is refused and not shown. */
const FUNCTION = /^(temp|rgba?|hs[lvb]a?|hwb|(ok)?l(ab|ch))\(.*\)$/i;

const isSpace = (byte: number) => byte === SPACE || byte === 9 || byte === 10 || byte === 13;

/** A Buffer's text if it spells JSON, a name or hex with "#", or is text that cannot be whole pixels. */
export function textIfSpelt(value: unknown, bytesPerPixel: number): unknown {
  if (!isBytes(value)) return value;
  // "[1]" and "{ }" are likelier to be one purple pixel.
  if ((value[0] === OPEN_LIST || value[0] === OPEN_OBJECT) && value.length > bytesPerPixel) {
    const text = fromBytes(value);
    if (typeof text === "string" && isJson(text)) return text;
  }
  if (value.length > LONGEST_WORD) return value;
  const isWhole = value.length % bytesPerPixel === 0;
  // C programs send the zero that ends their text.
  const end = value.length > 3 && value[value.length - 1] === 0 ? value.length - 1 : value.length;
  for (let i = 0; i < end; i++)
    if (value[i] > TILDE || (value[i] < SPACE && !isSpace(value[i]))) return value;
  const text = String(fromBytes(value)).trim();
  return (isWhole ? isName(text) : text !== "") ? text : value;
}

/** An object that was cut short counts too, so that it is refused and not shown. */
function isJson(text: string): boolean {
  if (/^\{\s*"\w+"\s*:/.test(text)) return true;
  if (!/[\]}]$/.test(text.trimEnd())) return false;
  return succeeds(() => JSON.parse(text));
}

/** Bare hex and bare numbers are left out: dim grey pixels spell those. */
function isName(text: string): boolean {
  if (!/^(#[\da-f]+|[a-z][a-z _-]+|[\d.]+ ?k|[a-z]+\(.*\))$/i.test(text)) return false;
  if (/^[a-f]*$|^(.)\1*$/i.test(text)) return false;
  if (toBoolean(text) !== undefined) return toKeyword(text) !== "no" && toKeyword(text) !== "yes";
  return toKeyword(text) === "toggle" || FUNCTION.test(text) || succeeds(() => parseColour(text));
}

function succeeds(parse: () => unknown): boolean {
  try {
    parse();
    return true;
  } catch {
    return false;
  }
}
