/** The upper half of an open table: from a key to its value, without waiting if the block is cached. */
import { compareRanges } from '../../encoding/bytes.js';
import { invalid, locate, quote } from '../../errors.js';
import { ENTRY_OVERHEAD, type Cache } from '../../storage/cache.js';
import type { LazyFileSlice } from '../../storage/lazy-file-slice.js';
import { BlockCursor, type ValuePlace } from '../format/block.js';
import { hashKey, mayContain } from '../format/bloom.js';
import type { Codec } from '../format/codecs.js';
import { TableFile, type Partition } from './table-file.js';
import { readTail, type Tail } from './tail.js';

/** What a synchronous lookup answers when it would have to read. Each browser bundle has a copy of this module. */
export const NOT_LOADED = Symbol.for('termstone: not loaded');

/** A filter is larger than the block that it saves, so it is fetched only once misses repeat. */
const WASTED_READS_BEFORE_FILTER = 2;

const finder = new BlockCursor();

/** Starts one load for each distinct number, all in this tick. */
async function loadEach<V>(numbers: number[], load: (number: number) => Promise<V> | V): Promise<Map<number, V>> {
  const distinct = [...new Set(numbers)];
  const values = await Promise.all(distinct.map(load));
  return new Map(distinct.map((number, i) => [number, values[i]]));
}

/** An open table: looks keys up, and decodes their values. */
export class Table<T> extends TableFile {
  private constructor(
    file: LazyFileSlice,
    readonly codec: Codec<T>,
    tail: Tail,
    cache: Cache,
  ) {
    super(file, tail, cache);
  }

  /** Opens with one read, or two if the top outgrows the first. Given a copy of the file's `tail`, with none. */
  static async open<T>(file: LazyFileSlice, codec: Codec<T>, cache: Cache, tail?: Uint8Array): Promise<Table<T>> {
    const table = new Table(file, codec, await readTail(file, tail), cache);
    const written = table.top.summary.codec;
    if (written === codec.name) return table;
    throw invalid(`${file.name} was written with the codec ${quote(written)}, not ${quote(codec.name)}`);
  }

  /** The value of a key if that takes no read, and otherwise `NOT_LOADED`. */
  peek(key: Uint8Array, length: number): T | undefined | typeof NOT_LOADED {
    if (this.blockCount === 0) return undefined;
    const number = this.peekBlockNumber(key, length);
    const block = number < 0 ? undefined : this.blocks.get(number);
    if (block !== undefined) return this.findIn(block, key, length);
    const { firstKey, lastKey } = this.top;
    if (compareRanges(key, 0, length, firstKey, 0, firstKey.length) < 0) return undefined;
    if (compareRanges(key, 0, length, lastKey, 0, lastKey.length) > 0) return undefined;
    const filter = this.filters.get(this.sparse.find(key, length));
    return filter && !mayContain(filter, hashKey(key, length)) ? undefined : NOT_LOADED;
  }

  /** As `peek`, but it reads a local file if that needs no wait. */
  getInPlace(key: Uint8Array, length: number): T | undefined | typeof NOT_LOADED {
    const value = this.peek(key, length);
    const block = value === NOT_LOADED ? this.blockInPlace(key, length) : undefined;
    return block ? this.findIn(block, key, length) : value;
  }

  /** The value of a key for which `peek` gave `NOT_LOADED`. It costs at most two reads. */
  async fetch(key: Uint8Array): Promise<T | undefined> {
    return (await this.fetchAll([key]))[0];
  }

  /** `fetch` for many keys, a level at a time: partitions, then any filters that are due, then blocks. */
  async fetchAll(keys: readonly Uint8Array[]): Promise<(T | undefined)[]> {
    const indexes = keys.map((key) => this.sparse.find(key, key.length));
    const partitions = await loadEach(indexes, (index) => this.loadPartition(index));
    const filters = await loadEach(indexes, (index) => this.filterIfDue(index, partitions.get(index)!));
    const numbers = keys.map((key, i) => {
      const filter = filters.get(indexes[i]);
      if (filter && !mayContain(filter, hashKey(key, key.length))) return -1;
      return indexes[i] * this.sparseInterval + partitions.get(indexes[i])!.blocks.find(key, key.length);
    });
    const blocks = await loadEach(numbers, (number) => {
      const index = Math.floor(number / this.sparseInterval);
      return number < 0 ? undefined : this.loadEntry(index, partitions.get(index)!, number % this.sparseInterval);
    });
    return keys.map((key, i) => {
      const block = blocks.get(numbers[i]);
      const value = block && this.findIn(block, key, key.length);
      if (block && value === undefined) partitions.get(indexes[i])!.wastedReads++;
      return value;
    });
  }

  async get(key: Uint8Array): Promise<T | undefined> {
    const value = this.peek(key, key.length);
    return value === NOT_LOADED ? this.fetch(key) : value;
  }

  /** The value at which a cursor over one of this table's blocks stands. */
  valueAt({ bytes, valueStart, valueEnd }: ValuePlace): T {
    const { codec } = this;
    return codec.decodeAt
      ? codec.decodeAt(bytes, valueStart, valueEnd)
      : codec.decode(bytes.subarray(valueStart, valueEnd));
  }

  /** As `valueAt`, with the file named in any damage that it meets. */
  locatedValueAt(place: ValuePlace): T {
    try {
      return this.valueAt(place);
    } catch (error) {
      throw locate(error, this.file.name);
    }
  }

  /** A filter pays only while it is kept: one too large for the cache is not read, and an evicted one starts anew. */
  private filterIfDue(index: number, partition: Partition): Promise<Uint8Array> | undefined {
    const { filterLength, wastedReads } = partition;
    const fits = filterLength > 0 && filterLength + ENTRY_OVERHEAD <= this.cache.capacity;
    if (!fits || wastedReads < WASTED_READS_BEFORE_FILTER) return undefined;
    return this.loadFilter(index, partition).finally(() => {
      partition.wastedReads = 0;
    });
  }

  private findIn(block: Uint8Array, key: Uint8Array, length: number): T | undefined {
    try {
      return finder.open(block).find(key, length) && !finder.tombstone ? this.valueAt(finder) : undefined;
    } catch (error) {
      throw locate(error, this.file.name);
    }
  }
}
