/**
 * The dictionary's value for one term of one field. All numbers are varints but the norms, which are bytes.
 *
 *     inline:    flags | (doc gap, freq)* | norm* | positions? | spelling?
 *     external:  flags | docFreq | offset | length | head length? | positions? | spelling?
 *
 * The low two bits of `flags` hold an inline term's docFreq, and are 0 for an external one.
 */
import type { ByteReader } from '../encoding/byte-reader.js';
import type { ByteWriter } from '../encoding/byte-writer.js';
import { isWellFormed } from '../encoding/utf8.js';
import { checkInteger, corrupt, invalid } from '../errors.js';
import { streamCodec, type Codec } from '../sstable/format/codecs.js';

interface TermInfoBase {
  /** How many documents of the segment hold the term, deleted ones included. */
  readonly docFreq: number;
  /** Where the positions lie in `.pos`. The length is 0 if they are inline, or if the term has none. */
  readonly positionOffset: number;
  readonly positionLength: number;
  /** How the word is usually written, where folding has changed it. */
  readonly spelling: string | undefined;
}

/** One to three postings, held in the dictionary itself. */
export interface InlineTermInfo extends TermInfoBase {
  readonly kind: 'inline';
  readonly docs: readonly number[];
  readonly freqs: readonly number[];
  /** The field's length in each document, as a one-byte code. */
  readonly norms: readonly number[];
  /** If there are few: for each document its first position, then the gaps to its others. */
  readonly positions: readonly number[] | undefined;
}

/** A reference to a posting list in `.post`. */
export interface ExternalTermInfo extends TermInfoBase {
  readonly kind: 'external';
  readonly postingOffset: number;
  readonly postingLength: number;
  /** How much of the list is skip data. A list of one block has none. */
  readonly headLength: number;
  /** Whether the list holds its documents' field lengths, so that scoring needs no other read. */
  readonly carriesNorms: boolean;
}

export type TermInfo = InlineTermInfo | ExternalTermInfo;

export const BLOCK_SIZE = 128;
export const MAX_INLINE_DOCS = 3;
export const MAX_INLINE_BYTES = 16;
export const MAX_INLINE_POSITIONS = 8;

const MAX_INT32 = 2 ** 31 - 1;
const MAX_NORM = 255;

const enum Flag {
  DocFreqMask = 3,
  PositionRange = 4,
  InlinePositions = 8,
  CarriesNorms = 16,
  Spelling = 32,
}

function varintSize(value: number): number {
  return ((31 - Math.clz32(value | 1)) / 7 + 1) | 0;
}

/** Whether the first `count` postings may go inline. */
export function fitsInline(docs: ArrayLike<number>, freqs: ArrayLike<number>, count: number): boolean {
  if (count < 1 || count > MAX_INLINE_DOCS) return false;
  let size = 0;
  for (let i = 0; i < count; i++) size += varintSize(i ? docs[i] - docs[i - 1] : docs[i]) + varintSize(freqs[i]);
  return size <= MAX_INLINE_BYTES;
}

/** A list of one block has no head. A longer one's head takes at least a byte a block, and blocks follow it. */
function isPossibleList(docFreq: number, postingLength: number, headLength: number): boolean {
  const headFits = docFreq > BLOCK_SIZE ? docFreq <= headLength * BLOCK_SIZE : headLength === 0;
  return docFreq > 0 && headFits && headLength < postingLength;
}

export function writeTermInfo(out: ByteWriter, info: TermInfo): void {
  const flags = (info.positionLength > 0 ? Flag.PositionRange : 0) | (info.spelling ? Flag.Spelling : 0);
  if (info.kind === 'inline') {
    const { docFreq, docs, freqs, norms, positions } = info;
    out.byte(flags | docFreq | (positions ? Flag.InlinePositions : 0));
    for (let i = 0; i < docFreq; i++) out.varint(i ? docs[i] - docs[i - 1] : docs[i]).varint(freqs[i]);
    for (let i = 0; i < docFreq; i++) out.byte(norms[i]);
    if (positions) for (let i = 0; i < positions.length; i++) out.varint(positions[i]);
  } else {
    out.byte(flags | (info.carriesNorms ? Flag.CarriesNorms : 0));
    out.varint(info.docFreq).varint(info.postingOffset).varint(info.postingLength);
    if (info.docFreq > BLOCK_SIZE) out.varint(info.headLength);
  }
  if (info.positionLength > 0) out.varint(info.positionOffset).varint(info.positionLength);
  if (info.spelling) out.string(info.spelling);
}

/** Gives a spelling to the entry that `out` holds, which has none. */
export function addSpelling(out: ByteWriter, spelling: string): ByteWriter {
  out.bytes[0] |= Flag.Spelling;
  return out.string(spelling);
}

function readInline(reader: ByteReader, flags: number): InlineTermInfo {
  const docFreq = flags & Flag.DocFreqMask;
  // An array that is pushed to takes room for seventeen values.
  const docs = new Array<number>(docFreq);
  const freqs = new Array<number>(docFreq);
  const norms = new Array<number>(docFreq);
  let occurrences = 0;
  for (let i = 0, doc = 0; i < docFreq; i++) {
    const gap = reader.varint();
    const freq = reader.varint();
    if ((i > 0 && gap === 0) || freq === 0 || freq > MAX_INT32) throw corrupt('an inline posting is malformed');
    docs[i] = doc += gap;
    freqs[i] = freq;
    occurrences += freq;
  }
  for (let i = 0; i < docFreq; i++) norms[i] = reader.byte();
  const hasPositions = (flags & Flag.InlinePositions) !== 0;
  if (hasPositions && occurrences > reader.remaining) throw corrupt('the data ends early');
  const positions = hasPositions ? new Array<number>(occurrences) : undefined;
  for (let i = 0; positions && i < occurrences; i++) positions[i] = reader.varint();
  const positionOffset = flags & Flag.PositionRange ? reader.varint() : 0;
  const positionLength = flags & Flag.PositionRange ? reader.varint() : 0;
  const spelling = flags & Flag.Spelling ? reader.string() : undefined;
  return { kind: 'inline', docFreq, positionOffset, positionLength, spelling, docs, freqs, norms, positions };
}

function readExternal(reader: ByteReader, flags: number): ExternalTermInfo {
  const docFreq = reader.varint();
  const postingOffset = reader.varint();
  const postingLength = reader.varint();
  const headLength = docFreq > BLOCK_SIZE ? reader.varint() : 0;
  if (!isPossibleList(docFreq, postingLength, headLength)) throw corrupt('a posting list has impossible lengths');
  const positionOffset = flags & Flag.PositionRange ? reader.varint() : 0;
  const positionLength = flags & Flag.PositionRange ? reader.varint() : 0;
  const spelling = flags & Flag.Spelling ? reader.string() : undefined;
  const carriesNorms = (flags & Flag.CarriesNorms) !== 0;
  return {
    kind: 'external',
    docFreq,
    positionOffset,
    positionLength,
    spelling,
    postingOffset,
    postingLength,
    headLength,
    carriesNorms,
  };
}

function readTermInfo(reader: ByteReader): TermInfo {
  const flags = reader.byte();
  return flags & Flag.DocFreqMask ? readInline(reader, flags) : readExternal(reader, flags);
}

/** The `docFreq` of an encoded entry, if it is below 128, and otherwise 0. Most are, so a walk seldom has to decode one. */
export function smallDocFreqAt(bytes: Uint8Array, start: number, end: number): number {
  if (end - start < 2) return 0;
  return bytes[start] & Flag.DocFreqMask || (bytes[start + 1] < 0x80 ? bytes[start + 1] : 0);
}

function checkIntegers(name: string, values: readonly number[], count: number, min: number, max: number): void {
  if (!Array.isArray(values) || values.length !== count) throw invalid(`${name} must be an array of ${count} integers`);
  for (const value of values) checkInteger(`each of ${name}`, value, min, max);
}

function checkInline({ docFreq, docs, freqs, norms, positions }: InlineTermInfo): void {
  checkInteger("an inline term's docFreq", docFreq, 1, MAX_INLINE_DOCS);
  checkIntegers('docs', docs, docFreq, 0, MAX_INT32);
  checkIntegers('freqs', freqs, docFreq, 1, MAX_INT32);
  checkIntegers('norms', norms, docFreq, 0, MAX_NORM);
  if (docs.some((doc, i) => i > 0 && doc <= docs[i - 1])) throw invalid('docs must rise strictly');
  if (!fitsInline(docs, freqs, docFreq)) throw invalid(`inline postings must fit in ${MAX_INLINE_BYTES} bytes`);
  const occurrences = freqs.reduce((sum, freq) => sum + freq);
  if (positions !== undefined) checkIntegers('positions', positions, occurrences, 0, MAX_INT32);
}

function checkExternal({ docFreq, postingOffset, postingLength, headLength, carriesNorms }: ExternalTermInfo): void {
  checkInteger('docFreq', docFreq, 1);
  checkInteger('postingOffset', postingOffset, 0);
  checkInteger('postingLength', postingLength, 1);
  checkInteger('headLength', headLength, 0);
  if (!isPossibleList(docFreq, postingLength, headLength)) {
    throw invalid(`headLength cannot be ${headLength} in a list of ${docFreq} postings and ${postingLength} bytes`);
  }
  if (typeof carriesNorms !== 'boolean') throw invalid('carriesNorms must be true or false');
}

/** Refuses a value that would not read back. */
function checkTermInfo(info: TermInfo): void {
  if (info?.kind === 'inline') checkInline(info);
  else if (info?.kind === 'external') checkExternal(info);
  else throw invalid("termInfoCodec takes an object whose kind is 'inline' or 'external'");
  checkInteger('positionOffset', info.positionOffset, 0);
  checkInteger('positionLength', info.positionLength, 0);
  const { spelling = '' } = info;
  if (typeof spelling !== 'string' || !isWellFormed(spelling)) throw invalid('spelling must be a well-formed string');
}

/** The codec of a segment's `.terms` table. */
export const termInfoCodec: Codec<TermInfo> = /* @__PURE__ */ streamCodec<TermInfo>(
  'term-info',
  (out, info) => {
    checkTermInfo(info);
    writeTermInfo(out, info);
  },
  readTermInfo,
);

/** For open segments, which only read. A bundle that has only this one leaves the encoder out. */
export const termInfoDecoder: Codec<TermInfo> = /* @__PURE__ */ streamCodec<TermInfo>(
  'term-info',
  () => {
    throw invalid('an open segment cannot be written');
  },
  readTermInfo,
);
