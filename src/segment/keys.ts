/**
 * The keys of the `.terms` table:
 *
 *     0 | term | 0 | field        a variant: a token joined to others, or a part of one. It adds to no length
 *     1 | term | 0 | field        a term of a text field
 *     2 | field | value           a keyword as UTF-8, or a number or time in key order
 *     3 | word | 0 | field        a word before stemming, where the analyzer stems
 *     4 | word | 0 | field        a form: a word's positions in the documents that have other words with its stem
 *
 * With the term first, one block serves all fields. A field is its rank among the segment's field names: one byte
 * below 240, and otherwise two.
 */
import { ByteWriter } from '../encoding/byte-writer.js';
import { fromUtf8 } from '../encoding/utf8.js';

export const enum Space {
  Variants,
  Terms,
  Values,
  Words,
  Forms,
}

const WIDE_FIELD = 240;

export function hasPositions(space: Space): boolean {
  return space !== Space.Values && space !== Space.Words;
}

export function writeField(out: ByteWriter, field: number): ByteWriter {
  return field < WIDE_FIELD ? out.byte(field) : out.byte(WIDE_FIELD + (field >> 8)).byte(field & 255);
}

/** Puts in `out` what the keys of a term or word have in common across fields. */
export function writeTextPrefix(out: ByteWriter, space: Space, text: string): ByteWriter {
  return out.clear().byte(space).utf8(text).byte(0);
}

/** What the keys of all terms or words that begin with `prefix` begin with. */
export function prefixKey(space: Space, prefix: string): Uint8Array {
  return new ByteWriter().byte(space).utf8(prefix).written();
}

export function valueKey(field: number, value: Uint8Array): Uint8Array {
  return writeField(new ByteWriter().byte(Space.Values), field).raw(value).written();
}

/** Where a key's field number starts. */
export function fieldStart(key: Uint8Array, length: number): number {
  if (key[0] === Space.Values) return 1;
  let at = 1;
  while (at < length && key[at] !== 0) at++;
  return at + 1;
}

/** Where the term or word of a whole key ends. */
export function textEnd(key: Uint8Array, length: number): number {
  return Math.max(1, length - (key[length - 2] === 0 ? 2 : 3));
}

export function fieldEnd(key: Uint8Array, start: number): number {
  return start + (key[start] < WIDE_FIELD ? 1 : 2);
}

export function fieldAt(key: Uint8Array, start: number): number {
  return key[start] < WIDE_FIELD ? key[start] : ((key[start] - WIDE_FIELD) << 8) | key[start + 1];
}

/** The term or word of a key whose field starts at `start`. */
export function textOf(key: Uint8Array, start: number): string {
  return fromUtf8(key, 1, start - 1);
}
