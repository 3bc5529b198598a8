/** How many edits lie between one word and others, for fuzzy words and for suggestions. */
import { ByteWriter } from '../encoding/byte-writer.js';

/** The length of the UTF-8 character that starts with this byte. */
export function widthOf(byte: number): number {
  return byte < 0x80 ? 1 : Math.min(4, Math.clz32(~byte << 24));
}

/** A character as its bytes from the top of an integer down, offset so that characters compare as their bytes do. */
export function characterAt(bytes: Uint8Array, at: number): number {
  let character = (bytes[at] ^ 0x80) << 24;
  for (let i = 1, width = widthOf(bytes[at]); i < width; i++) character ^= bytes[at + i] << (24 - 8 * i);
  return character;
}

/** One of 32 bits, which stands for a character in a set that may hold too many. */
export function bitOf(character: number): number {
  return 1 << ((character >> 24) ^ (character >> 16) ^ (character >> 8));
}

function writeCharacter(out: ByteWriter, character: number): void {
  const bits = character ^ (1 << 31);
  if (bits >= 0) out.byte(bits >> 24);
  else for (let i = 0, width = widthOf(bits >>> 24); i < width; i++) out.byte((bits >>> (24 - 8 * i)) & 255);
}

/** The most edits that can be asked for. */
const REACH = 2;
/** A state has a byte for each number of edits. Multiplying by this copies a value into all three. */
const LANES = 0x010101;
const BAND = (1 << (2 * REACH + 1)) - 1;
/** Equals no character, since no UTF-8 byte is 0xff. */
const NOTHING = 0x7fffffff;

const encoded = new ByteWriter();

/**
 * A Levenshtein automaton for one word, run over many that come in sorted order, as UTF-8. An edit inserts, deletes or
 * replaces a character, or swaps two neighbours.
 *
 * After `depth` characters, bit j of byte e of the state says that they lie within e edits of the target's first
 * `depth + j - REACH`. A state is kept for each character of the last word seen, so a shared prefix is worked out once,
 * and a prefix whose state is empty rules out every word that begins with it.
 */
export class EditDistance {
  /** The characters, with `REACH` places before them and more behind, so that any band lies within. */
  private readonly target: Int32Array;
  private readonly length: number;
  private readonly lanes: number;
  private readonly states: Int32Array;
  /** For each character of the path, where in its band the target has the same. */
  private readonly sameAt: Int32Array;
  /** The first `depth` of these lead to states that are not empty. */
  private readonly path: Int32Array;
  private depth = 0;
  /** The character at which `admits` refused a word, and where that ends in the bytes. */
  private refused = 0;
  refusedEnd = 0;

  /** With `asPrefix`, a word is as close as the closest of its starts. */
  constructor(
    word: string,
    private readonly maxEdits: number,
    private readonly asPrefix = false,
  ) {
    const { bytes, length } = encoded.clear().utf8(word);
    const characters: number[] = [];
    for (let at = 0; at < length; at += widthOf(bytes[at])) characters.push(characterAt(bytes, at));
    this.length = characters.length;
    this.target = new Int32Array(this.length + 4 * REACH + 1).fill(NOTHING);
    this.target.set(characters, REACH);
    this.lanes = LANES >> (8 * (REACH - maxEdits));
    this.path = new Int32Array(this.length + REACH + 1);
    this.sameAt = new Int32Array(this.path.length);
    this.states = new Int32Array(this.path.length + 1);
    this.states[0] = this.withDeletions(LANES << REACH, 0);
  }

  /** Whether any word that begins with these bytes can be within reach. A character that they cut short is left out. */
  admits(bytes: Uint8Array, start: number, end: number): boolean {
    let depth = 0;
    for (let at = start, width; at < end && at + (width = widthOf(bytes[at])) <= end; at += width, depth++) {
      const character = characterAt(bytes, at);
      if (depth < this.depth && this.path[depth] === character) continue;
      this.refusedEnd = at + width;
      if (!this.take(depth, character)) return this.admitsAll;
    }
    this.depth = depth;
    return true;
  }

  restart(): void {
    this.depth = 0;
  }

  /** Goes on from the first `depth` characters that it has taken with another. False if that leads out of reach. */
  take(depth: number, character: number): boolean {
    this.depth = depth;
    this.refused = character;
    return this.extend(character);
  }

  /** The `bitOf` each character that `take` may accept after all that it has taken, or whose words `admitsAll`. */
  get hopes(): number {
    const { target, depth } = this;
    if (this.hasEditsLeft(depth) || this.admitsAll) return -1;
    // A character may also complete a swap with the one before.
    const last = this.states[depth] >> (8 * this.maxEdits);
    let hopes = 0;
    for (let places = last | (last >> 1), at = depth; places !== 0; places >>= 1, at++) {
      hopes |= bitOf(target[at]) & -(places & 1);
    }
    return hopes;
  }

  /** Whether every word that begins with the characters taken is within reach. */
  get admitsAll(): boolean {
    return this.asPrefix && this.matches;
  }

  /** The distance to the word that `admits` has just accepted, or one more than the most if it is beyond reach. */
  get distance(): number {
    let least = this.distanceAt(this.depth);
    for (let depth = 0; this.asPrefix && depth < this.depth; depth++) least = Math.min(least, this.distanceAt(depth));
    return least;
  }

  get matches(): boolean {
    return this.distance <= this.maxEdits;
  }

  /** After `admits` has refused a word: appends to `out` where the next word worth trying would start. */
  writeNext(out: ByteWriter): void {
    let found = this.extendBeyond(this.refused);
    while (!found && this.depth > 1 && !this.hasEditsLeft(this.depth - 1)) {
      found = this.extendBeyond(this.path[--this.depth]);
    }
    // With no edit left, a word must go on as the target does. One character more rules out most that do not.
    if (found && !this.matches) this.extendBeyond(-NOTHING - 1);
    for (let i = 0; i < this.depth; i++) writeCharacter(out, this.path[i]);
    if (!found) out.byte(0xff);
  }

  private distanceAt(depth: number): number {
    const bit = this.length - depth + REACH;
    let edits = 0;
    while (edits <= this.maxEdits && (bit > 2 * REACH || ((this.states[depth] >> (8 * edits + bit)) & 1) === 0))
      edits++;
    return edits;
  }

  private hasEditsLeft(depth: number): boolean {
    return (this.states[depth] & (BAND * (this.lanes >> 8))) !== 0;
  }

  /** Where no edit is left, only the target's own characters can follow. Takes the least of them after `last`. */
  private extendBeyond(last: number): boolean {
    const { target, depth } = this;
    let least = NOTHING;
    for (let places = this.states[depth] >> (8 * this.maxEdits), at = depth; places !== 0; places >>= 1, at++) {
      if ((places & 1) !== 0 && target[at] > last && target[at] < least) least = target[at];
    }
    return least !== NOTHING && this.extend(least);
  }

  /** Takes one more character, and keeps it if the state is not empty. */
  private extend(character: number): boolean {
    const { states, target, sameAt, depth } = this;
    const same =
      +(target[depth] === character) |
      (+(target[depth + 1] === character) << 1) |
      (+(target[depth + 2] === character) << 2) |
      (+(target[depth + 3] === character) << 3) |
      (+(target[depth + 4] === character) << 4);
    const state = states[depth];
    const swapped = depth > 0 ? states[depth - 1] & (((same << 1) & (sameAt[depth - 1] >> 1)) * LANES) : 0;
    // The character matches; or for an edit, it replaces one, is inserted, or completes a swap.
    const next = this.withDeletions((state & (same * LANES)) | ((state | (state >> 1) | swapped) << 8), depth + 1);
    if (next === 0) return false;
    sameAt[depth] = same;
    states[depth + 1] = next;
    this.path[this.depth++] = character;
    return true;
  }

  /** Adds what leaving characters of the target out gives, and drops all that lies beyond the target or the reach. */
  private withDeletions(state: number, depth: number): number {
    const places = this.length - depth + REACH + 1;
    const mask = (places > 2 * REACH ? BAND : (1 << Math.max(0, places)) - 1) * this.lanes;
    state &= mask;
    state |= (state << 9) & mask;
    return state | ((state << 9) & mask);
  }
}
