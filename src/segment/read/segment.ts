/** What a query holds of a segment: its dictionary, its store, and the lists and norms that have been read so far. */
import { Column } from '../../columns/column.js';
import type { BitSet } from '../../encoding/bit-set.js';
import { corrupt, corruptAt, hasCode } from '../../errors.js';
import { PostingList } from '../../postings/posting-list.js';
import { BLOCK_SIZE, termInfoDecoder, type ExternalTermInfo, type TermInfo } from '../../postings/term-info.js';
import { uintCodec } from '../../sstable/format/codecs.js';
import { Table } from '../../sstable/read/table.js';
import { CacheSpace, type Cache } from '../../storage/cache.js';
import type { Directory } from '../../storage/directory.js';
import { LazyFileSlice } from '../../storage/lazy-file-slice.js';
import { PAGE_PAYLOAD, PagedFile, type Extent } from '../../storage/paged-file.js';
import { perRequest } from '../../storage/request-scope.js';
import { FILE_KINDS, openAll, openFile, saltOf, type FileKind } from '../files.js';
import type { SegmentInfo } from '../info.js';
import { docsCodec } from '../store/record.js';
import { Store } from '../store/store.js';

/** A segment as one commit sees it. */
export interface LiveSegment {
  readonly segment: Segment;
  /** Undefined if no document is deleted. */
  readonly deleted: BitSet | undefined;
}

/** The objects around a cached range, and a list's decoded skip data for each byte that it has in the file. */
const EXTENT_OVERHEAD = 400;
const HEAD_EXPANSION = 3;
/** An outline is small, and making it again takes its block too. */
const OUTLINE_LIVES = 32;
/** Short lists that start within one stretch of this length share an extent, which runs on far enough to hold the last. */
const SPAN = 8 * PAGE_PAYLOAD;
const SPAN_OVERHANG = PAGE_PAYLOAD;

/** A table that refuses its codec is the caller's mistake elsewhere. In a segment it is damage. */
function asDamage(error: unknown): unknown {
  return hasCode(error, 'INVALID_INPUT') ? corrupt(error.message) : error;
}

/** The open files of one immutable segment. Several snapshots may share it, and the last to let go closes it. */
export class Segment {
  readonly docCount: number;
  readonly postings: PagedFile;
  readonly positions: PagedFile;
  readonly fieldNumbers: ReadonlyMap<string, number>;
  /** What fuzzy searches have made of the dictionary's blocks. */
  readonly outlines: CacheSpace<Int32Array>;
  private readonly lists: CacheSpace<PostingList>;
  private readonly positionRanges: CacheSpace<Extent>;
  /** Those of `.post` by their offsets, and those of `.pos` by one more. */
  private readonly spans: CacheSpace<Extent>;
  private readonly norms: CacheSpace<Extent>;
  private readonly columns: (Column | undefined)[] = [];
  private idTable: Table<number> | undefined;
  private readonly opening = perRequest((): { ids?: Promise<Table<number>> } => ({}));
  private users = 1;

  private constructor(
    readonly info: SegmentInfo,
    readonly files: Readonly<Record<FileKind, LazyFileSlice>>,
    readonly terms: Table<TermInfo>,
    readonly store: Store,
    private readonly cache: Cache,
  ) {
    this.docCount = info.docCount;
    this.postings = new PagedFile(files.post, saltOf(info.id, 'post'));
    this.positions = new PagedFile(files.pos, saltOf(info.id, 'pos'));
    this.fieldNumbers = new Map(info.fields.map((field, number) => [field.name, number]));
    const sizeOf = (extent: Extent): number => extent.length + EXTENT_OVERHEAD;
    this.lists = new CacheSpace(cache, (list) => sizeOf(list.extent) + HEAD_EXPANSION * list.info.headLength);
    this.positionRanges = new CacheSpace(cache, sizeOf);
    this.outlines = new CacheSpace(cache, (outline) => outline.byteLength, OUTLINE_LIVES);
    this.spans = new CacheSpace(cache, sizeOf);
    this.norms = new CacheSpace(cache, sizeOf);
  }

  /** Reads nothing: `info` holds what opening needs. */
  static async open(directory: Directory, info: SegmentInfo, cache: Cache): Promise<Segment> {
    const slices = await openAll(
      FILE_KINDS.map(async (kind) => LazyFileSlice.from(await openFile(directory, info, kind, info.lengths[kind]))),
      (slice) => slice.close(),
    );
    const files = Object.fromEntries(FILE_KINDS.map((kind, i) => [kind, slices[i]])) as Record<FileKind, LazyFileSlice>;
    try {
      const terms = await Table.open(files.terms, termInfoDecoder, cache, info.termsTail);
      const docs = await Table.open(files.docs, docsCodec, cache, info.docsTail);
      const store = new Store(docs, files.text, saltOf(info.id, 'text'), info, cache);
      return new Segment(info, files, terms, store, cache);
    } catch (error) {
      await Promise.allSettled(slices.map((slice) => slice.close()));
      throw asDamage(error);
    }
  }

  /** The table from id to document number. No query needs it, so it opens on first use. */
  ids(): Promise<Table<number>> {
    if (this.idTable) return Promise.resolve(this.idTable);
    const opening = this.opening();
    return (opening.ids ??= Table.open(this.files.ids, uintCodec, this.cache)
      .then((table) => {
        if (table.footer.salt === saltOf(this.info.id, 'ids')) return (this.idTable ??= table);
        throw corrupt(`${table.file.name} belongs to another segment`);
      })
      .catch((error: unknown) => {
        opening.ids = undefined;
        throw asDamage(error);
      }));
  }

  /** A term's list, with whatever earlier queries have read of it. */
  list(info: ExternalTermInfo): PostingList {
    const { lists, postings, docCount } = this;
    const { postingOffset: offset, postingLength: length } = info;
    const shared = info.docFreq <= BLOCK_SIZE ? this.withNeighbours(postings, offset, length) : undefined;
    if (shared) return new PostingList(info, shared, docCount);
    const cached = lists.get(offset);
    // In a damaged dictionary two terms may claim one offset. Neither gets what the other has made of it.
    const isSame = cached?.info.docFreq === info.docFreq && cached.info.positionLength === info.positionLength;
    return isSame ? cached : lists.set(offset, new PostingList(info, postings.extent(offset, length), docCount));
  }

  /** A list of one block, among many that lie close together. The cache keeps their bytes, and nothing for each. */
  shortList(info: ExternalTermInfo): PostingList {
    const span = this.spanOf(this.postings, info.postingOffset, info.postingLength);
    return span ? new PostingList(info, span, this.docCount) : this.list(info);
  }

  /** A term's positions, unless they are inline. */
  positionsOf({ positionOffset: offset, positionLength: length }: TermInfo): Extent | undefined {
    if (length === 0) return undefined;
    const cached = this.withNeighbours(this.positions, offset, length) ?? this.positionRanges.get(offset);
    return cached?.length === length ? cached : this.positionRanges.set(offset, this.positions.extent(offset, length));
  }

  /** The norms that a term of `field` needs beside its own list, if any. */
  normsFor(info: TermInfo, field: number): Extent | undefined {
    if (info.kind === 'inline' || info.carriesNorms) return undefined;
    const offset = this.info.fields[field]?.normsOffset;
    if (offset === undefined) throw corruptAt(this.files.post.name, 'a list needs norms that its field does not have');
    return this.norms.get(field) ?? this.norms.set(field, this.postings.extent(offset, this.docCount));
  }

  /** Undefined if no document has a value in the field, or the segment is of format 1. It reads nothing. */
  column(field: number): Column | undefined {
    const info = this.info.fields[field]?.column;
    return info && (this.columns[field] ??= new Column(info, this.postings, this.docCount, this.cache));
  }

  retain(): this {
    this.users++;
    return this;
  }

  async release(): Promise<void> {
    if (--this.users > 0) return;
    this.terms.release();
    this.store.release();
    for (const column of this.columns) column?.release();
    for (const space of [this.lists, this.spans, this.positionRanges, this.norms, this.outlines]) space.clear();
    await Promise.allSettled([...Object.values(this.files).map((file) => file.close()), this.opening().ids]);
    this.idTable?.release();
  }

  /** The span that holds a range, unless the range is too long for one. */
  private spanOf(file: PagedFile, offset: number, length: number): Extent | undefined {
    if (length > SPAN_OVERHANG || offset + length > file.length) return undefined;
    const start = offset - (offset % SPAN);
    const key = file === this.postings ? start : start + 1;
    return (
      this.spans.get(key) ??
      this.spans.set(key, file.extent(start, Math.min(SPAN + SPAN_OVERHANG, file.length - start)))
    );
  }

  /**
   * A short range of a local file, read along with its span. That costs little more than reading it alone, and pays
   * while the cache has room for all of the lists.
   */
  private withNeighbours(file: PagedFile, offset: number, length: number): Extent | undefined {
    const { cache, postings, positions } = this;
    if (!file.file.readsInPlace || cache.bytes + postings.length + positions.length > cache.capacity) return undefined;
    const span = this.spanOf(file, offset, length);
    return span && (span.complete || span.loadInPlace(0, span.length)) ? span.narrow(offset, length) : undefined;
  }
}
