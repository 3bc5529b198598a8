/** Which documents hold a term, how often, and how long they are. This is the innermost loop of every query. */
import { addUp, skipGroup, unpackGroup, valueInGroup } from '../encoding/bit-packing.js';
import { lowestBit, popCount } from '../encoding/bit-set.js';
import { EMPTY, viewOf } from '../encoding/bytes.js';
import { findFirst } from '../encoding/sorted.js';
import { corrupt } from '../errors.js';
import type { Extent } from '../storage/paged-file.js';
import { BITSET_MARK, type ListHead, type PostingList } from './posting-list.js';
import { BLOCK_SIZE, type InlineTermInfo } from './term-info.js';

/** The document after all others. It is also the most documents that a segment can hold. */
export const END = 0x3fffffff;

/** Thrown by a cursor that needs bytes which have not been read. The caller reads them, rewinds and goes on. */
export const MISSING_BYTES = new Error('bytes are not loaded');

const NO_VIEW = viewOf(EMPTY);

/**
 * Moves forward through one term's postings, a block at a time, and decodes only the parts of a block that are asked
 * for. One cursor serves list after list, so nothing is allocated per list, block or posting.
 */
export class PostingsCursor {
  /** The block's documents, then `END`. Valid after `advance` or `nextBlock`. */
  readonly docs = new Int32Array(BLOCK_SIZE + 8);
  /** The block's frequencies less one, after `decodeFreqs`. */
  readonly extraFreqs = new Int32Array(BLOCK_SIZE);
  /** The block's norms, after `decodeNorms`. */
  readonly norms = new Int32Array(BLOCK_SIZE);
  /** The current block, its number of postings, and the current one's index in it. */
  block = -1;
  count = 0;
  index = 0;
  /** The current block holds the list's documents after `blockBase`, up to and including `blockLast`. */
  blockBase = -1;
  blockLast = -1;
  docFreq = 0;
  head: ListHead | undefined = undefined;
  extent: Extent | undefined = undefined;
  /** The field's norms by document, for a list that does not carry its own. */
  fieldNorms: Extent | undefined = undefined;
  inline: InlineTermInfo | undefined = undefined;

  private docCount = 0;
  private view = NO_VIEW;
  /** Where a list of one block lies in its extent. */
  private listStart = 0;
  private listEnd = 0;
  private blockEnd = 0;
  /** Where the block's bitset starts while it has not been decoded, and otherwise -1. */
  private bitsetAt = -1;
  private freqsAt = 0;
  /** Where the frequencies end, or -1 if they have not been checked. */
  private normsAt = -1;
  private freqsDecoded = false;
  private normsDecoded = false;

  /** Stands before a list's first posting. The list's head must be loaded. */
  open(source: InlineTermInfo | PostingList, docCount: number, fieldNorms?: Extent): this {
    const list = 'extent' in source ? source : undefined;
    this.inline = list ? undefined : (source as InlineTermInfo);
    this.docFreq = list ? list.info.docFreq : this.inline!.docFreq;
    this.head = list?.head;
    this.extent = list?.extent;
    this.listStart = list ? list.start : 0;
    this.listEnd = list ? list.end : 0;
    this.view = list ? list.extent.view : NO_VIEW;
    this.fieldNorms = fieldNorms;
    this.docCount = docCount;
    this.rewind();
    return this;
  }

  /** Lets go of the list, so that an idle cursor keeps nothing alive. */
  close(): void {
    this.head = this.extent = this.fieldNorms = this.inline = undefined;
    this.view = NO_VIEW;
  }

  rewind(): void {
    this.block = this.blockBase = this.blockLast = this.bitsetAt = -1;
    this.count = this.index = 0;
  }

  /** Moves to the first posting at or after `target`, which is at most `END`, and returns its document or `END`. */
  advance(target: number): number {
    if (target > this.blockLast) this.enterBlockOf(target);
    if (this.bitsetAt >= 0) this.decodeBitset();
    const { docs } = this;
    let { index } = this;
    while (index + 8 <= this.count && docs[index + 7] < target) index += 8;
    while (docs[index] < target) index++;
    this.index = index;
    return docs[index];
  }

  /**
   * Whether the list holds `doc`, which is then the current posting unless the caller `onlyAsks`. Cheaper than `advance`
   * in a dense block.
   */
  seek(doc: number, onlyAsks = false): boolean {
    if (doc > this.blockLast) this.enterBlockOf(doc);
    const { bitsetAt, view } = this;
    if (bitsetAt < 0) return this.advance(doc) === doc;
    const bit = doc - this.blockBase - 1;
    if (bit < 0) return false;
    const wordAt = bitsetAt + ((bit >> 5) << 2);
    const word = view.getInt32(wordAt, true);
    if ((word & (1 << bit)) === 0) return false;
    if (onlyAsks) return true;
    let rank = popCount(word & ~(-1 << bit));
    for (let at = bitsetAt; at < wordAt; at += 4) rank += popCount(view.getInt32(at, true));
    if (rank >= this.count) throw corrupt('a bitset holds too many documents');
    this.index = rank;
    return true;
  }

  /** After `seek` has missed `doc`: a later document, before which the list has none. */
  nextPossible(doc: number): number {
    return this.bitsetAt < 0 ? this.docs[this.index] : doc + 1;
  }

  /** Moves to the first posting of the next block. False at the end. */
  nextBlock(): boolean {
    return this.blockLast !== END && this.advance(this.blockLast + 1) !== END;
  }

  /** The frequency of the current posting. */
  freq(): number {
    if (this.freqsDecoded) return this.extraFreqs[this.index] + 1;
    if (this.normsAt < 0) this.normsAt = skipGroup(this.view, this.freqsAt, this.blockEnd, this.count);
    return valueInGroup(this.view, this.freqsAt, this.count, this.index) + 1;
  }

  /** The norm of the current posting, whose document is `doc`. */
  norm(doc: number): number {
    const { fieldNorms } = this;
    if (fieldNorms === undefined) return this.decodeNorms()[this.index];
    if (!fieldNorms.complete && !fieldNorms.ensure(doc, doc + 1)) throw MISSING_BYTES;
    return fieldNorms.bytes[doc];
  }

  decodeFreqs(): Int32Array {
    if (!this.freqsDecoded) {
      this.normsAt = unpackGroup(this.view, this.freqsAt, this.blockEnd, this.count, this.extraFreqs);
      this.freqsDecoded = true;
    }
    return this.extraFreqs;
  }

  /** The field's norms by document, with the block's among them. Undefined if the list carries its own. */
  loadNorms(): Uint8Array | undefined {
    const { fieldNorms } = this;
    if (this.bitsetAt >= 0) this.decodeBitset();
    if (fieldNorms?.complete === false && !fieldNorms.ensure(this.docs[0], this.blockLast + 1)) throw MISSING_BYTES;
    return fieldNorms?.bytes;
  }

  /** The index of the block's first posting, from the current one on, whose document is at least `doc`. */
  indexOf(doc: number): number {
    return doc > this.blockLast ? this.count : findFirst(this.docs, doc, this.index, this.count);
  }

  decodeNorms(): Int32Array {
    const { norms, fieldNorms, docs, count } = this;
    if (this.normsDecoded) return norms;
    if (fieldNorms === undefined) {
      if (this.normsAt < 0) this.normsAt = skipGroup(this.view, this.freqsAt, this.blockEnd, count);
      unpackGroup(this.view, this.normsAt, this.blockEnd, count, norms);
    } else {
      const bytes = this.loadNorms()!;
      for (let i = 0; i < count; i++) norms[i] = bytes[docs[i]];
    }
    this.normsDecoded = true;
    return norms;
  }

  private enterBlockOf(target: number): void {
    const { head } = this;
    if (head !== undefined) {
      const block = head.findBlock(target, this.block + 1);
      if (block < head.lastDocs.length) return this.enterBlock(head, block);
    } else if (this.block < 0) {
      if (this.inline) this.enterInline(this.inline);
      else this.enterOnlyBlock();
      if (this.blockLast >= this.docCount || this.blockLast < 0) throw corrupt('a posting lies outside its segment');
      if (target <= this.blockLast) return;
    }
    this.count = this.index = 0;
    this.bitsetAt = -1;
    this.blockLast = this.docs[0] = END;
  }

  private enterInline({ docs, freqs, norms, docFreq }: InlineTermInfo): void {
    for (let i = 0; i < docFreq; i++) {
      this.docs[i] = docs[i];
      this.extraFreqs[i] = freqs[i] - 1;
      this.norms[i] = norms[i];
    }
    this.docs[docFreq] = END;
    this.block = 0;
    this.count = docFreq;
    this.blockLast = Math.min(docs[docFreq - 1], END) | 0;
    this.freqsDecoded = this.normsDecoded = true;
  }

  private enterOnlyBlock(): void {
    this.startBlock(0, this.listStart, this.listEnd);
    this.blockLast = this.decodeGaps(this.listStart);
  }

  private enterBlock({ blockStarts, lastDocs }: ListHead, block: number): void {
    const start = blockStarts[block];
    this.startBlock(block, start, blockStarts[block + 1]);
    this.blockBase = block > 0 ? lastDocs[block - 1] : -1;
    this.blockLast = lastDocs[block];
    if (this.view.getUint8(start) === BITSET_MARK) {
      this.bitsetAt = start + 1;
      this.freqsAt = start + 1 + ((this.blockLast - this.blockBase + 7) >> 3);
      if (this.freqsAt >= this.blockEnd) throw corrupt('a bitset runs past its block');
    } else if (this.decodeGaps(start) !== this.blockLast) {
      throw corrupt('a block does not end where its skip data says');
    }
  }

  private startBlock(block: number, start: number, end: number): void {
    const extent = this.extent!;
    if (!extent.complete && !extent.ensure(start, end)) throw MISSING_BYTES;
    this.block = block;
    this.blockEnd = end;
    this.count = Math.min(BLOCK_SIZE, this.docFreq - block * BLOCK_SIZE);
    this.index = 0;
    this.bitsetAt = this.normsAt = -1;
    this.freqsDecoded = this.normsDecoded = false;
  }

  /** Returns the last document, or -1 if the sum overflowed on the way. */
  private decodeGaps(start: number): number {
    const { docs, count } = this;
    this.freqsAt = unpackGroup(this.view, start, this.blockEnd, count, docs);
    docs[count] = END;
    return addUp(docs, count, this.blockBase, docs);
  }

  private decodeBitset(): void {
    const { docs, view, count, freqsAt } = this;
    let found = 0;
    for (let at = this.bitsetAt, base = this.blockBase + 1; at < freqsAt; at += 4, base += 32) {
      // The last word runs on into the frequencies, which the count keeps out.
      for (let word = view.getInt32(at, true); word !== 0 && found < count; word &= word - 1) {
        docs[found++] = base + lowestBit(word);
      }
    }
    if (found < count || docs[count - 1] !== this.blockLast) throw corrupt('a bitset does not fit its skip data');
    docs[count] = END;
    this.bitsetAt = -1;
  }
}
