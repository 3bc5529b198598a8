/** Between JavaScript strings and the UTF-8 of the files, which differ in what they can hold and in how they sort. */

const encoder = new TextEncoder();
const decoder = new TextDecoder('utf-8', { ignoreBOM: true });

/** Up to this many ASCII bytes, a loop is quicker than a call into the runtime. */
const SHORT = 12;
const LONE_SURROGATE = /[\ud800-\udbff](?![\udc00-\udfff])|(?<![\ud800-\udbff])[\udc00-\udfff]/;

export function toUtf8(text: string): Uint8Array {
  if (text.length > SHORT) return encoder.encode(text);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) {
    if (text.charCodeAt(i) >= 0x80) return encoder.encode(text);
    bytes[i] = text.charCodeAt(i);
  }
  return bytes;
}

/** Writes `text` at `at`, where `out` has room for three bytes a UTF-16 unit. Returns the end. */
export function writeUtf8(text: string, out: Uint8Array, at: number): number {
  const { length } = text;
  let i = 0;
  if (length <= 64) for (let code; i < length && (code = text.charCodeAt(i)) < 0x80; i++) out[at + i] = code;
  return i === length ? at + length : at + encoder.encodeInto(text, out.subarray(at)).written;
}

export function fromUtf8(bytes: Uint8Array, start = 0, end = bytes.length): string {
  if (end - start <= SHORT) {
    let text = '';
    let i = start;
    for (; i < end && bytes[i] < 0x80; i++) text += String.fromCharCode(bytes[i]);
    if (i === end) return text;
  }
  return decoder.decode(bytes.subarray(start, end));
}

/** False if `text` holds half a surrogate pair, which UTF-8 cannot carry. */
export function isWellFormed(text: string): boolean {
  return (text as { isWellFormed?(): boolean }).isWellFormed?.() ?? !LONE_SURROGATE.test(text);
}

export function fitsUtf8(text: string, maxBytes: number): boolean {
  return text.length * 3 <= maxBytes || (text.length <= maxBytes && toUtf8(text).length <= maxBytes);
}

/** Orders strings as their UTF-8 bytes sort, that is by code point. `<` would put U+FFFF after an emoji. */
export function compareText(a: string, b: string): number {
  const length = Math.min(a.length, b.length);
  for (let i = 0; i < length; i++) {
    if (a.charCodeAt(i) !== b.charCodeAt(i)) return a.codePointAt(i)! - b.codePointAt(i)!;
  }
  return a.length - b.length;
}

/** A copy of a substring. The substring itself may keep the whole text alive. */
export function detached(text: string): string {
  // Slicing a concatenation flattens it into new memory first.
  return ` ${text}`.slice(1);
}
