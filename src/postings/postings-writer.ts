/**
 * Packs postings into blocks, and notes for each what a query needs to skip it. The shortest lists go into their
 * dictionary entries instead.
 */
import { GROUP_SIZE, packGroup } from '../encoding/bit-packing.js';
import { ByteWriter } from '../encoding/byte-writer.js';
import { grown } from '../encoding/bytes.js';
import { overLimit } from '../errors.js';
import { MAX_EXTENT } from '../storage/paged-file.js';
import { BITSET_MARK } from './posting-list.js';
import { BLOCK_SIZE, fitsInline, MAX_INLINE_POSITIONS, type TermInfo } from './term-info.js';

/** Encoders append to `buffer`, and call `spill` between their steps. */
export interface ByteStream {
  readonly buffer: ByteWriter;
  /** The stream offset of the next byte. */
  readonly position: number;
  spill(): void;
}

/** A block with at least one posting in this many documents is a bitset, which can be probed without decoding. */
const BITSET_SPAN = 8;
/** Frequencies from here up share one impact. */
const IMPACT_FREQS = 32;
const NO_NORM = 256;

/** Encodes one list after another, in the layout of posting-list.ts. */
export class PostingsWriter {
  /** The block's position gaps so far. */
  private positions = new Int32Array(1024);
  private positionCount = 0;
  protected readonly docs = new Int32Array(BLOCK_SIZE);
  protected readonly freqs = new Int32Array(BLOCK_SIZE);
  protected readonly norms = new Int32Array(BLOCK_SIZE);
  private readonly scratch = new Int32Array(BLOCK_SIZE);
  private readonly leastNorms = new Int32Array(IMPACT_FREQS + 1);
  private readonly head = new ByteWriter();
  private readonly body = new ByteWriter();
  private readonly inlineArrays = {
    docs: shortArrays(),
    freqs: shortArrays(),
    norms: shortArrays(),
    positions: shortArrays(),
  };
  protected count = 0;
  private flushed = 0;
  private lastDoc = -1;
  private positionOffset = 0;
  private carriesNorms = false;

  constructor(
    private readonly postings: ByteStream,
    private readonly positionsOutput: ByteStream,
  ) {}

  start(carriesNorms: boolean): void {
    this.carriesNorms = carriesNorms;
    this.count = this.flushed = this.positionCount = 0;
    this.lastDoc = -1;
    this.positionOffset = this.positionsOutput.position;
  }

  /** How many more postings would lie in one block. */
  get room(): number {
    return BLOCK_SIZE - (this.count % BLOCK_SIZE);
  }

  add(doc: number, freq: number, norm: number): void {
    if (this.count === BLOCK_SIZE) this.flushBlock();
    const index = this.count++;
    this.docs[index] = doc;
    this.freqs[index] = freq;
    this.norms[index] = norm;
  }

  /** Appends the position gaps of the documents added since the last call, which must lie in one block. */
  addPositions(gaps: Int32Array, start: number, end: number): void {
    const at = this.positionCount - start;
    this.positionCount = at + end;
    if (this.positionCount > this.positions.length) this.positions = grown(this.positions, this.positionCount);
    const { positions } = this;
    if (end - start > 64) positions.set(gaps.subarray(start, end), at + start);
    else for (let i = start; i < end; i++) positions[at + i] = gaps[i];
  }

  /** Ends the list. Undefined if nothing was added. An inline term's arrays are valid until the next list ends. */
  finish(spelling: string | undefined): TermInfo | undefined {
    const docFreq = this.flushed + this.count;
    if (docFreq === 0) return undefined;
    if (fitsInline(this.docs, this.freqs, docFreq)) return this.finishInline(spelling);
    const { postings, positionOffset, carriesNorms, head, body } = this;
    const postingOffset = postings.position;
    let headLength = 0;
    if (docFreq <= BLOCK_SIZE) {
      this.writeBlock(postings.buffer, false);
      this.writePositions();
    } else {
      this.flushBlock();
      headLength = head.length;
      postings.buffer.raw(head.written()).raw(body.written());
      head.clear();
      body.clear();
    }
    postings.spill();
    const postingLength = postings.position - postingOffset;
    const positionLength = this.positionsOutput.position - positionOffset;
    if (Math.max(postingLength, positionLength) > MAX_EXTENT) throw overLimit('one term takes over 2 GiB of a segment');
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

  /** For a subclass that fills in a whole block. */
  protected startBlock(): void {
    if (this.count > 0) this.flushBlock();
  }

  private finishInline(spelling: string | undefined): TermInfo {
    const { count, positionCount, positionOffset } = this;
    const { docs, freqs, norms, positions } = this.inlineArrays;
    const inline = positionCount > 0 && positionCount <= MAX_INLINE_POSITIONS;
    return {
      kind: 'inline',
      docFreq: count,
      positionOffset,
      positionLength: inline ? 0 : this.writePositions(),
      spelling,
      docs: firstOf(this.docs, count, docs),
      freqs: firstOf(this.freqs, count, freqs),
      norms: firstOf(this.norms, count, norms),
      positions: inline ? firstOf(this.positions, positionCount, positions) : undefined,
    };
  }

  private flushBlock(): void {
    const { body, count } = this;
    const span = this.docs[count - 1] - this.lastDoc;
    const start = body.length;
    this.writeBlock(body, span <= count * BITSET_SPAN);
    this.head
      .varint(span)
      .varint(body.length - start)
      .varint(this.writePositions());
    this.writeImpacts();
    this.lastDoc += span;
    this.flushed += count;
    this.count = 0;
  }

  private writeBlock(out: ByteWriter, asBitset: boolean): void {
    const { docs, freqs, scratch, count } = this;
    if (asBitset) {
      this.writeBitset(out);
    } else {
      for (let i = 0, last = this.lastDoc; i < count; last = docs[i++]) scratch[i] = docs[i] - last - 1;
      packGroup(out, scratch, 0, count);
    }
    for (let i = 0; i < count; i++) scratch[i] = freqs[i] - 1;
    packGroup(out, scratch, 0, count);
    if (this.carriesNorms) packGroup(out, this.norms, 0, count);
  }

  private writeBitset(out: ByteWriter): void {
    const { docs, count } = this;
    const base = this.lastDoc + 1;
    const length = ((docs[count - 1] - base) >> 3) + 1;
    out.byte(BITSET_MARK).reserve(length);
    const { bytes, length: start } = out;
    bytes.fill(0, start, start + length);
    for (let i = 0; i < count; i++) bytes[start + ((docs[i] - base) >> 3)] |= 1 << ((docs[i] - base) & 7);
    out.length += length;
  }

  /** Returns how many bytes they took. */
  private writePositions(): number {
    const { positionsOutput: output, positionCount } = this;
    const start = output.buffer.length;
    for (let at = 0; at < positionCount; at += GROUP_SIZE) {
      packGroup(output.buffer, this.positions, at, Math.min(GROUP_SIZE, positionCount - at));
    }
    const length = output.buffer.length - start;
    this.positionCount = 0;
    output.spill();
    return length;
  }

  /** Writes the pairs that no other posting beats in both frequency and shortness, in rising order. */
  private writeImpacts(): void {
    const { freqs, norms, leastNorms, head } = this;
    leastNorms.fill(NO_NORM);
    let maxFreq = 0;
    for (let i = 0; i < this.count; i++) {
      const slot = Math.min(freqs[i], IMPACT_FREQS);
      leastNorms[slot] = Math.min(leastNorms[slot], norms[i]);
      maxFreq = Math.max(maxFreq, freqs[i]);
    }
    const top = Math.min(maxFreq, IMPACT_FREQS);
    let pairs = 0;
    for (let slot = top, least = NO_NORM; slot > 0; slot--) {
      if (leastNorms[slot] < least) {
        least = leastNorms[slot];
        pairs++;
      } else {
        leastNorms[slot] = NO_NORM;
      }
    }
    head.varint(pairs);
    for (let slot = 1, lastFreq = 0, lastNorm = 0; slot <= top; slot++) {
      if (leastNorms[slot] === NO_NORM) continue;
      const freq = slot === top ? maxFreq : slot;
      head.varint(freq - lastFreq).varint(leastNorms[slot] - lastNorm);
      lastFreq = freq;
      lastNorm = leastNorms[slot];
    }
  }
}

/** One array of each length that an inline term may need. */
function shortArrays(): number[][] {
  return Array.from({ length: MAX_INLINE_POSITIONS + 1 }, (_, length) => Array.from({ length }, () => 0));
}

function firstOf(values: Int32Array, count: number, arrays: number[][]): number[] {
  const first = arrays[count];
  for (let i = 0; i < count; i++) first[i] = values[i];
  return first;
}
