/** The lower half of an open table, which knows of blocks and not of entries. table.ts looks inside the blocks. */
import { ByteReader } from '../../encoding/byte-reader.js';
import { seedAt } from '../../encoding/checksum.js';
import { openFrame } from '../../encoding/frame.js';
import { corrupt, hasCode } from '../../errors.js';
import { CacheSpace, ENTRY_OVERHEAD, type Cache } from '../../storage/cache.js';
import type { LazyFileSlice } from '../../storage/lazy-file-slice.js';
import { KeyIndex } from '../format/key-index.js';
import type { Footer, Top } from '../format/layout.js';
import type { Tail } from './tail.js';

export interface Partition {
  readonly blocks: KeyIndex;
  readonly filterLength: number;
  /** Lookups that read a block of this partition and found nothing, since its filter was last read. */
  wastedReads: number;
}

/** A byte that must be inflated again costs several times one that is only read again. */
const INFLATED_LIVES = 10;

/** Finds, reads and caches the parts of a table. Blocks are numbered from 0 across all partitions. */
export class TableFile {
  readonly footer: Footer;
  readonly top: Top<KeyIndex>;
  readonly blockCount: number;
  readonly sparseInterval: number;
  protected readonly sparse: KeyIndex;
  protected readonly blocks: CacheSpace<Uint8Array>;
  protected readonly filters: CacheSpace<Uint8Array>;
  private readonly partitions: CacheSpace<Partition>;
  /** Partitions that came with the tail. They are few, and never evicted. */
  private readonly pinned: (Partition | undefined)[];
  private readonly tail: Uint8Array;

  protected constructor(
    readonly file: LazyFileSlice,
    { bytes, footer, top }: Tail,
    protected readonly cache: Cache,
  ) {
    this.footer = footer;
    this.top = top;
    this.tail = bytes;
    this.blockCount = top.summary.blocks;
    this.sparseInterval = top.summary.sparseInterval;
    this.sparse = top.sparse;
    this.pinned = new Array<Partition | undefined>(top.sparse.count).fill(undefined);
    this.partitions = new CacheSpace(cache, (partition) => partition.blocks.byteSize, INFLATED_LIVES);
    this.blocks = new CacheSpace(cache, (block) => block.length, INFLATED_LIVES);
    this.filters = new CacheSpace(cache, (filter) => filter.length);
  }

  /** The number of the block in which a key belongs, or -1 if finding it takes a read. The table is not empty. */
  peekBlockNumber(key: Uint8Array, length: number): number {
    const index = this.sparse.find(key, length);
    const partition = this.peekPartition(index);
    return partition ? index * this.sparseInterval + partition.blocks.find(key, length) : -1;
  }

  /** Whether the whole block index came with the tail. */
  get hasBlockIndex(): boolean {
    return this.sparse.count === 0 || this.sparse.start(0) >= this.file.length - this.tail.length;
  }

  /** Without a read: `peekBlockNumber`, or failing that, the middle of the key's partition. */
  estimateBlockNumber(key: Uint8Array): number {
    const known = this.blockCount === 0 ? 0 : this.peekBlockNumber(key, key.length);
    if (known >= 0) return known;
    return Math.min(this.blockCount - 1, (this.sparse.find(key, key.length) + 0.5) * this.sparseInterval);
  }

  async blockNumber(key: Uint8Array): Promise<number> {
    const index = this.sparse.find(key, key.length);
    return index * this.sparseInterval + (await this.loadPartition(index)).blocks.find(key, key.length);
  }

  /** The block in which a key belongs, if the file can be read with no wait. The table is not empty. */
  protected blockInPlace(key: Uint8Array, length: number): Uint8Array | undefined {
    const index = this.sparse.find(key, length);
    const partition = this.peekPartition(index) ?? this.partitionInPlace(index);
    if (!partition) return undefined;
    const entry = partition.blocks.find(key, length);
    const block = this.frameInPlace(partition.blocks.start(entry), partition.blocks.end(entry), (content) => content);
    return block && this.blocks.set(index * this.sparseInterval + entry, block);
  }

  peekBlock(number: number): Uint8Array | undefined {
    return this.blocks.get(number);
  }

  /** One pass over many blocks would push all else out of the cache, so it goes `pastCache`. */
  async loadBlock(number: number, pastCache = false): Promise<Uint8Array> {
    const index = Math.floor(number / this.sparseInterval);
    const partition = this.peekPartition(index) ?? (await this.loadPartition(index));
    const entry = number % this.sparseInterval;
    return pastCache ? this.readEntry(partition, entry) : this.loadEntry(index, partition, entry);
  }

  /** Loads, together, the blocks for whose keys, from `low` up to `high`, `wanted` holds: as many as fit in `room`. */
  async prefetch(wanted: (low: Uint8Array, high: Uint8Array | undefined) => boolean, room = Infinity): Promise<void> {
    const { sparse } = this;
    const { blockSize } = this.top.summary;
    const indexes = [...this.pinned.keys()]
      .filter((index) => wanted(sparse.key(index)!, sparse.key(index + 1)))
      // The range may start at the very end of the first.
      .slice(0, 1 + Math.ceil(room / ((blockSize + ENTRY_OVERHEAD) * this.sparseInterval)));
    const partitions = await Promise.all(indexes.map((index) => this.loadPartition(index)));
    for (const [i, { blocks }] of partitions.entries()) {
      if (!this.pinned[indexes[i]]) room -= blocks.byteSize + ENTRY_OVERHEAD;
    }
    const loads: Promise<unknown>[] = [];
    partitions.forEach((partition, i) => {
      const { blocks } = partition;
      for (let entry = 0; entry < blocks.count; entry++) {
        if (!wanted(blocks.key(entry)!, blocks.key(entry + 1) ?? sparse.key(indexes[i] + 1))) continue;
        room -= Math.max(blockSize, blocks.end(entry) - blocks.start(entry)) + ENTRY_OVERHEAD;
        if (room >= 0) loads.push(this.loadEntry(indexes[i], partition, entry));
      }
    });
    await Promise.all(loads);
  }

  /** Loads the whole block index, so that any lookup takes a single read. */
  loadPartitions(): Promise<Partition[]> {
    return Promise.all(this.pinned.map((_, index) => this.loadPartition(index)));
  }

  async loadPartition(index: number): Promise<Partition> {
    const decode = (content: Uint8Array): Partition => this.decodePartition(index, content);
    return (
      this.peekPartition(index) ??
      this.partitions.fetch(index, () => this.loadFrame(this.sparse.start(index), this.sparse.end(index), decode))
    );
  }

  loadFilter(index: number, { blocks, filterLength }: Partition): Promise<Uint8Array> {
    const start = blocks.end(blocks.count - 1);
    return this.filters.fetch(index, () =>
      this.loadFrame(start, start + filterLength, (filter) => {
        if (filter.length === 0) throw corrupt('a filter is empty');
        return filter;
      }),
    );
  }

  /** Takes this table's entries out of the cache. */
  release(): void {
    for (const space of [this.partitions, this.blocks, this.filters]) space.clear();
  }

  private peekPartition(index: number): Partition | undefined {
    return this.pinned[index] ?? this.partitions.get(index) ?? this.partitionFromTail(index);
  }

  private partitionInPlace(index: number): Partition | undefined {
    const { sparse } = this;
    const decode = (content: Uint8Array): Partition => this.decodePartition(index, content);
    const partition = this.frameInPlace(sparse.start(index), sparse.end(index), decode);
    return partition && this.partitions.set(index, partition);
  }

  private partitionFromTail(index: number): Partition | undefined {
    const [start, end] = [this.sparse.start(index), this.sparse.end(index)];
    const tailOffset = this.file.length - this.tail.length;
    if (start < tailOffset) return undefined;
    try {
      const content = openFrame(
        this.tail.subarray(start - tailOffset, end - tailOffset),
        seedAt(this.footer.salt, start),
      );
      this.pinned[index] = this.decodePartition(index, content);
      return this.pinned[index];
    } catch (error) {
      // The tail is kept, so a copy that arrived damaged must not be the last word: the partition gets its own read.
      if (hasCode(error, 'CORRUPT')) return undefined;
      throw error;
    }
  }

  private decodePartition(index: number, content: Uint8Array): Partition {
    const reader = new ByteReader(content);
    const blocks = new KeyIndex(reader, Math.min(this.sparseInterval, this.blockCount - index * this.sparseInterval));
    return { blocks, filterLength: reader.varint(), wastedReads: 0 };
  }

  protected loadEntry(index: number, partition: Partition, entry: number): Promise<Uint8Array> {
    return this.blocks.fetch(index * this.sparseInterval + entry, () => this.readEntry(partition, entry));
  }

  private readEntry({ blocks }: Partition, entry: number): Promise<Uint8Array> {
    return this.loadFrame(blocks.start(entry), blocks.end(entry), (block) => block);
  }

  private frameInPlace<V>(start: number, end: number, decode: (content: Uint8Array) => V): V | undefined {
    return this.file.loadInPlace(start, end, (frame) => decode(openFrame(frame, seedAt(this.footer.salt, start))));
  }

  private loadFrame<V>(start: number, end: number, decode: (content: Uint8Array) => V): Promise<V> {
    return this.file.load(start, end, (frame) => decode(openFrame(frame, seedAt(this.footer.salt, start))));
  }
}
