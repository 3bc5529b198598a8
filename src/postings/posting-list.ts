/**
 * A posting list in `.post`:  head? | block*        with 128 postings in each block but the last
 *
 *     head:   for each block:  last doc gap | block length | positions length | impacts | (freq gap, norm gap)*
 *     block:  docs | freqs - 1 | norms?             each a packed group; docs are gaps - 1, or a bitset
 *
 * A block's impacts are (freq, norm) pairs, one of which scores at least as high as any posting in it, whatever
 * the ranking's parameters are. A list of one block has no head. In `.pos`, each block's positions are
 * packed groups: for each document its first position, then the gaps to its others.
 */
import { ByteReader } from '../encoding/byte-reader.js';
import { findFirst } from '../encoding/sorted.js';
import { corrupt, locate } from '../errors.js';
import type { Extent } from '../storage/paged-file.js';
import { BLOCK_SIZE, type ExternalTermInfo } from './term-info.js';

/** In place of a packed group's width: the block's documents are a bitset from just after the last block's. */
export const BITSET_MARK = 127;

/** A list's skip data, decoded. */
export class ListHead {
  readonly lastDocs: Int32Array;
  /** Where each block starts, and at the end where the last one ends. */
  readonly blockStarts: Int32Array;
  readonly positionStarts: Int32Array;
  private readonly impactStarts: Int32Array;
  private bounds: Float64Array | undefined;
  private boundsFor: Float64Array | undefined;

  constructor(
    private readonly bytes: Uint8Array,
    info: ExternalTermInfo,
    docCount: number,
  ) {
    const blocks = Math.ceil(info.docFreq / BLOCK_SIZE);
    const table = new Int32Array(4 * blocks + 2);
    this.lastDocs = table.subarray(0, blocks);
    this.impactStarts = table.subarray(blocks, 2 * blocks);
    this.blockStarts = table.subarray(2 * blocks, 3 * blocks + 1);
    this.positionStarts = table.subarray(3 * blocks + 1);
    const reader = new ByteReader(bytes, 0, info.headLength);
    let doc = -1;
    let offset = (this.blockStarts[0] = info.headLength);
    let positionOffset = 0;
    for (let block = 0; block < blocks; block++) {
      const gap = reader.varint();
      if (gap === 0) throw corrupt('skip data does not advance');
      this.lastDocs[block] = doc += gap;
      this.blockStarts[block + 1] = offset += reader.varint();
      this.positionStarts[block + 1] = positionOffset += reader.varint();
      this.impactStarts[block] = reader.position;
      reader.skipVarints(2 * reader.count());
    }
    if (doc >= docCount || offset !== info.postingLength || positionOffset !== info.positionLength) {
      throw corrupt('skip data does not fit its list');
    }
  }

  /** The first block from `from` on whose last document is at least `doc`, or the number of blocks. */
  findBlock(doc: number, from: number): number {
    return findFirst(this.lastDocs, doc, from, this.lastDocs.length);
  }

  /** For each block, the most that `freq / (freq + damping[norm])` comes to. */
  blockBounds(damping: Float64Array): Float64Array {
    if (this.boundsFor === damping) return this.bounds!;
    const bounds = new Float64Array(this.lastDocs.length);
    const reader = new ByteReader(this.bytes);
    for (let block = 0; block < bounds.length; block++) {
      reader.position = this.impactStarts[block];
      for (let pairs = reader.varint(), freq = 0, norm = 0; pairs > 0; pairs--) {
        freq += reader.varint();
        norm += reader.varint();
        const bound = freq / (freq + damping[norm & 255]);
        if (bound > bounds[block]) bounds[block] = bound;
      }
    }
    this.boundsFor = damping;
    this.bounds = bounds;
    return bounds;
  }
}

/** The bytes of an external list, as far as they have been read. One without a head may share its extent. */
export class PostingList {
  private decodedHead: ListHead | undefined;

  constructor(
    readonly info: ExternalTermInfo,
    readonly extent: Extent,
    private readonly docCount: number,
  ) {}

  /** Where the list starts in its extent. */
  get start(): number {
    return this.info.postingOffset - this.extent.offset;
  }

  get end(): number {
    return this.start + this.info.postingLength;
  }

  /** The skip data, whose bytes must be here. Undefined for a list of one block. */
  get head(): ListHead | undefined {
    if (this.decodedHead || this.info.docFreq <= BLOCK_SIZE) return this.decodedHead;
    try {
      this.decodedHead = new ListHead(this.extent.bytes, this.info, this.docCount);
      return this.decodedHead;
    } catch (error) {
      throw locate(error, this.extent.source.file.name, `the list at ${this.extent.offset}`);
    }
  }
}
