/** The blocks of one column and their directory, with whatever earlier queries have read of them. */
import { locate } from '../errors.js';
import { CacheSpace, type Cache } from '../storage/cache.js';
import type { Extent, PagedFile } from '../storage/paged-file.js';
import { ColumnBlock } from './block.js';
import { BLOCK_DOCS, blockCountOf, Entry, type BlockRange, type ColumnInfo } from './layout.js';
import { Sketch } from './sketch.js';

const BLOCK_OVERHEAD = 500;
/** A sketch takes at most one part of the cache in this many. */
const SKETCHES_PER_CACHE = 4;

export class NumberColumn {
  readonly blockCount: number;
  /** It is a small part of the column, and stays for as long as the segment is open. */
  readonly directory: Extent;
  private readonly blocks: CacheSpace<ColumnBlock>;
  private readonly sketches: CacheSpace<Sketch>;

  constructor(
    readonly file: PagedFile,
    readonly range: BlockRange,
    readonly docCount: number,
    private readonly info: ColumnInfo,
    private readonly cache: Cache,
  ) {
    this.blockCount = blockCountOf(docCount);
    this.directory = file.extent(range.offset + range.length, Entry.Size * this.blockCount);
    this.blocks = new CacheSpace(cache, ({ extent }) => extent.length + BLOCK_OVERHEAD);
    this.sketches = new CacheSpace(cache, () => docCount);
  }

  /** The sketch, if a range or a sort has asked for one. */
  get keptSketch(): Sketch | undefined {
    return this.sketches.get(0);
  }

  /** Undefined if the cache is too small for one. */
  sketch(): Sketch | undefined {
    const { docCount, info } = this;
    if (SKETCHES_PER_CACHE * docCount > this.cache.capacity) return undefined;
    return this.keptSketch ?? this.sketches.set(0, new Sketch(docCount, info.least, info.greatest));
  }

  // All that follows needs the directory to have been read.

  isEmpty(block: number): boolean {
    return this.directory.view.getUint32(block * Entry.Size + Entry.Count, true) === 0;
  }

  /** Whether any document of the block has no value. */
  hasGaps(block: number): boolean {
    return this.isEmpty(block) || this.directory.view.getUint8(block * Entry.Size + Entry.HasGaps) !== 0;
  }

  least(block: number): number {
    return this.directory.view.getFloat64(block * Entry.Size + Entry.Least, true);
  }

  greatest(block: number): number {
    return this.directory.view.getFloat64(block * Entry.Size + Entry.Greatest, true);
  }

  block(number: number): ColumnBlock {
    const cached = this.blocks.get(number);
    if (cached) return cached;
    const docCount = Math.min(BLOCK_DOCS, this.docCount - number * BLOCK_DOCS);
    try {
      const block = new ColumnBlock(this.file, this.range, this.directory.view, number * Entry.Size, docCount);
      return this.blocks.set(number, block);
    } catch (error) {
      throw locate(error, this.file.file.name);
    }
  }

  release(): void {
    this.blocks.clear();
    this.sketches.clear();
  }
}
