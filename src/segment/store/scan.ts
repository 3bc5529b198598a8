/** Reads many of a segment's documents in order: in long reads, one window ahead, and past the cache. */
import type { BitSet } from '../../encoding/bit-set.js';
import type { ByteReader } from '../../encoding/byte-reader.js';
import { locate } from '../../errors.js';
import { BlockCursor } from '../../sstable/format/block.js';
import type { Table } from '../../sstable/read/table.js';
import { DOCS_KEY_LENGTH, docsKey, DocsSpace } from './record.js';
import { parseRecord, type ShortDocument, type Store } from './store.js';

/** How many documents are located in one round. */
const DOCS_AT_ONCE = 32_768;
/** About how many bytes of inflated blocks one round of reads gives. */
const WINDOW_BYTES = 2 << 20;
/** Few enough that the parsed documents die young. */
const BATCH_SIZE = 256;

/** The block that holds each of these keys. */
async function blockNumbers(table: Table<ByteReader>, space: DocsSpace, numbers: readonly number[]): Promise<number[]> {
  const scratch = new Uint8Array(DOCS_KEY_LENGTH);
  const indexes = numbers.map((number) => table.top.sparse.find(docsKey(space, number, scratch), DOCS_KEY_LENGTH));
  const partitions = new Map(
    await Promise.all(Array.from(new Set(indexes), async (at) => [at, await table.loadPartition(at)] as const)),
  );
  return indexes.map((index, i) => {
    const entry = partitions.get(index)!.blocks.find(docsKey(space, numbers[i], scratch), DOCS_KEY_LENGTH);
    return index * table.sparseInterval + entry;
  });
}

/** What `parse` makes of the value of each of these rising keys, in order and in batches. */
async function* scanValues<T>(
  table: Table<ByteReader>,
  space: DocsSpace,
  numbers: readonly number[],
  parse: (value: ByteReader | undefined, at: number) => T,
): AsyncGenerator<T[]> {
  const homes = await blockNumbers(table, space, numbers);
  const distinct = [...new Set(homes)];
  const windowSize = Math.ceil(WINDOW_BYTES / Math.max(1024, table.top.summary.blockSize));
  const readWindow = (first: number): Promise<Uint8Array[]> => {
    const reading = Promise.all(
      distinct.slice(first, first + windowSize).map((number) => table.loadBlock(number, true)),
    );
    // The loop may end before it waits for this one.
    reading.catch(() => undefined);
    return reading;
  };
  const [cursor, key] = [new BlockCursor(), new Uint8Array(DOCS_KEY_LENGTH)];
  let ahead = readWindow(0);
  let batch: T[] = [];
  for (let first = 0, at = 0; first < distinct.length; first += windowSize) {
    const blocks = await ahead;
    ahead = readWindow(first + windowSize);
    for (const [i, block] of blocks.entries()) {
      try {
        for (; homes[at] === distinct[first + i]; at++) {
          const isThere = cursor.open(block).find(docsKey(space, numbers[at], key), DOCS_KEY_LENGTH);
          batch.push(parse(isThere ? table.valueAt(cursor) : undefined, at));
        }
      } catch (error) {
        throw locate(error, table.file.name);
      }
      if (batch.length < BATCH_SIZE) continue;
      yield batch;
      batch = [];
    }
  }
  if (batch.length > 0) yield batch;
}

/** The ids of these documents, which are in rising order. */
async function scanIds(store: Store, docs: readonly number[]): Promise<string[]> {
  const { table } = store;
  const groups = docs.map((doc) => store.groupOf(doc));
  const idAt = (group: ByteReader | undefined, at: number): string => store.idInGroup(group, docs[at]);
  const ids: string[] = [];
  for await (const batch of scanValues(table, DocsSpace.Ids, groups, idAt)) for (const id of batch) ids.push(id);
  return ids;
}

function* inRounds(wanted: BitSet): Generator<number[]> {
  let docs: number[] = [];
  for (let doc = wanted.next(0); doc < wanted.size; doc = wanted.next(doc + 1)) {
    if (docs.push(doc) < DOCS_AT_ONCE) continue;
    yield docs;
    docs = [];
  }
  if (docs.length > 0) yield docs;
}

const bare = (id: string): ShortDocument => ({ fields: { id }, longTexts: [] });

/** The wanted documents without their long texts, in batches. Without `withRecords`, each has only its id. */
export async function* scanStore(store: Store, wanted: BitSet, withRecords: boolean): AsyncGenerator<ShortDocument[]> {
  for (const docs of inRounds(wanted)) {
    if (!withRecords) {
      yield (await scanIds(store, docs)).map(bare);
      continue;
    }
    // A document with no stored value has no record. At the first such, the ids of the whole round are read.
    let ids: string[] | undefined;
    let start = 0;
    for await (const batch of scanValues(
      store.table,
      DocsSpace.Records,
      docs,
      (value) => value && parseRecord(value),
    )) {
      if (batch.includes(undefined)) ids ??= await scanIds(store, docs);
      yield batch.map((record, i) => record ?? bare(ids![start + i]));
      start += batch.length;
    }
  }
}
