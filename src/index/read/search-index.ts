/** An open index with only the calls that search it. This is all that `termstone/reader` bundles. */
import { ASYNC_DISPOSE } from '../../disposal.js';
import { checkOptionsObject } from '../../errors.js';
import type { Query, QueryOptions } from '../../query/query.js';
import type { Fields, FieldType } from '../../schema/schema.js';
import { complete, type CompleteOptions, type Completion } from '../../search/completions.js';
import type { Snapshot } from '../../search/context/snapshot.js';
import { count } from '../../search/count.js';
import type { BareHit, Hit } from '../../search/hits/hits.js';
import { getDocument } from '../../search/lookup.js';
import { search, type SearchOptions, type SearchResult } from '../../search/search.js';
import type { StoredDocument } from '../../segment/store/store.js';
import { unlessAborted } from '../../storage/cancellation.js';
import type { Traffic } from '../../storage/directory.js';
import type { AnalyzerOptions } from '../commit/analyzer-choice.js';
import { resolveLocation, type Location, type LocationOptions } from '../commit/location.js';
import { liveCount, metadataOf, type Metadata } from '../commit/manifest.js';
import { SnapshotKeeper, type CacheOptions } from './snapshot-keeper.js';

export interface OpenOptions extends LocationOptions, CacheOptions, AnalyzerOptions {}

/** The result of a search that asked for `total`. */
type Counted<H> = SearchResult<H> & { total: number };

/**
 * One commit of an index. It answers the same, whatever is committed or merged later, until `refresh`.
 * `D` is the type of its stored documents, which is taken on trust.
 */
export class SearchIndex<D = StoredDocument> {
  /** @internal */
  protected readonly keeper: SnapshotKeeper;

  /** @internal */
  constructor(keeper: SnapshotKeeper) {
    this.keeper = keeper;
  }

  /** Deleted documents are left out. */
  get docCount(): number {
    return liveCount(this.keeper.current.commit.manifest.segments);
  }

  get fields(): Fields {
    return structuredClone(this.keeper.current.snapshot.fields);
  }

  /** What was last given to `commit({ metadata })`. */
  get metadata(): Metadata {
    return metadataOf(this.keeper.current.commit.manifest);
  }

  /** The fields that can be sorted by, counted and grouped by. `distinct` is the most values in any one segment. */
  get columns(): { name: string; type: Exclude<FieldType, 'stored'>; distinct: number }[] {
    const { snapshot } = this.keeper.current;
    return [...snapshot.fields].flatMap(([name, { type }]) => {
      if (type === 'stored') return [];
      const field = snapshot.field(name)!;
      const distinct = snapshot.segments.reduce(
        (most, _, i) => Math.max(most, snapshot.column(field, i)?.info.distinct ?? 0),
        0,
      );
      return distinct > 0 && !snapshot.lacksColumns(field) ? [{ name, type, distinct }] : [];
    });
  }

  /** The reads made so far, and their bytes. */
  get traffic(): Traffic {
    return this.keeper.access.traffic;
  }

  search(
    query: Query,
    options: SearchOptions & { readonly load: false; readonly total: true },
  ): Promise<Counted<BareHit>>;
  search(query: Query, options: SearchOptions & { readonly load: false }): Promise<SearchResult<BareHit>>;
  search(query: Query, options: SearchOptions & { readonly total: true }): Promise<Counted<Hit<D>>>;
  search(query: Query, options?: SearchOptions): Promise<SearchResult<Hit<D>>>;
  search(query: Query, options: SearchOptions = {}): Promise<SearchResult<BareHit>> {
    return this.cancellable(options, (snapshot) => search(snapshot, query, options));
  }

  /** The exact number of matches. */
  count(query: Query, options: QueryOptions = {}): Promise<number> {
    return this.cancellable(options, (snapshot) => count(snapshot, query, options));
  }

  /** The most frequent words that begin with `prefix`. */
  complete(prefix: string, options: CompleteOptions = {}): Promise<Completion[]> {
    return this.cancellable(options, (snapshot) => complete(snapshot, prefix, options));
  }

  /** The stored fields of the document with exactly this id. */
  get(id: string | number): Promise<D | undefined> {
    return this.keeper.run((snapshot) => getDocument(snapshot, id)) as Promise<D | undefined>;
  }

  /** Moves on to the newest commit, and keeps the caches of unchanged segments. Resolves to whether there was one. */
  refresh(): Promise<boolean> {
    return this.keeper.refresh();
  }

  close(): Promise<void> {
    return this.keeper.close();
  }

  [ASYNC_DISPOSE](): Promise<void> {
    return this.close();
  }

  private cancellable<T>(options: { signal?: AbortSignal }, call: (snapshot: Snapshot) => Promise<T>): Promise<T> {
    try {
      const { signal } = checkOptionsObject(options);
      return unlessAborted(this.keeper.run(call), signal);
    } catch (error) {
      return Promise.reject(error);
    }
  }
}

/** @internal */
export async function openKeeper(location: Location, options: OpenOptions): Promise<SnapshotKeeper> {
  const keeper = new SnapshotKeeper(await resolveLocation(location, checkOptionsObject(options)), options);
  await keeper.refresh();
  return keeper;
}

/** Opens the newest commit, with one read. */
export async function openSearchIndex<D = StoredDocument>(
  location: Location,
  options: OpenOptions = {},
): Promise<SearchIndex<D>> {
  return new SearchIndex(await openKeeper(location, options));
}
