/** An open index: the calls that read what one commit holds, beside those that search it. */
import { checkOptionsObject } from '../../errors.js';
import type { TermInfo } from '../../postings/term-info.js';
import type { FieldValue, Query } from '../../query/query.js';
import { Snapshot } from '../../search/context/snapshot.js';
import {
  listTerms,
  lookUp,
  postingsOf,
  termInfoOf,
  type Posting,
  type TermEntry,
  type TermRange,
} from '../../search/lookup.js';
import type { LiveSegment } from '../../segment/read/segment.js';
import type { StoredDocument } from '../../segment/store/store.js';
import type { Location } from '../commit/location.js';
import { listDocuments, type DocumentsOptions } from './documents.js';
import { inspect, type IndexReport } from './inspect.js';
import { openKeeper, SearchIndex, type OpenOptions } from './search-index.js';

export interface TermLookup extends TermEntry {
  /** The live documents that hold the term, in the order in which they were added. */
  postings(options?: { readonly positions?: boolean }): AsyncIterable<Posting>;
}

export interface IndexSegment {
  readonly id: string;
  /** Deleted documents included. */
  readonly docCount: number;
  readonly deletedCount: number;
  /** The dictionary's own entry. The term is not analyzed. */
  termInfo(field: string, term: FieldValue): Promise<TermInfo | undefined>;
}

/** A `SearchIndex` that also lists its documents, terms and segments. */
export class Index<D = StoredDocument> extends SearchIndex<D> {
  /** Oldest first. */
  get segments(): readonly IndexSegment[] {
    const { snapshot } = this.keeper.current;
    return snapshot.segments.map((live) => this.segmentView(snapshot, live));
  }

  /** Analyzes one word, and finds its term. Undefined if no document has it, or if it is not one token. */
  async lookup(field: string, word: FieldValue): Promise<TermLookup | undefined> {
    return (await this.lookupBatch(field, [word]))[0];
  }

  /** `lookup` for many words, in one round of reads. */
  async lookupBatch(field: string, words: readonly FieldValue[]): Promise<(TermLookup | undefined)[]> {
    const found = await this.keeper.run((snapshot) => lookUp(snapshot, field, words));
    const postingsFor =
      (term: string): TermLookup['postings'] =>
      (options) =>
        this.iterate((snapshot) => postingsOf(snapshot, field, term, options?.positions ?? false));
    return found.map((entry) => entry && { ...entry, postings: postingsFor(entry.term) });
  }

  /** A field's terms in order: all, those with a prefix, or those in a range. */
  terms(field: string, range: TermRange = {}): AsyncIterable<TermEntry> {
    return this.iterate((snapshot) =>
      listTerms(snapshot, field, typeof range === 'string' ? { prefix: range } : checkOptionsObject(range)),
    );
  }

  /** The stored fields of all documents, or of those that match a query and a filter, in the order added. */
  documents(query?: Query, options: DocumentsOptions = {}): AsyncIterable<D> {
    return this.iterate((snapshot) => listDocuments(snapshot, query, options)) as AsyncIterable<D>;
  }

  /** Where the bytes go, and the shape of the dictionaries, which it reads whole. */
  inspect(): Promise<IndexReport> {
    return this.keeper.run((snapshot) => inspect(this.keeper.current.commit, snapshot));
  }

  /** A loop keeps the snapshot on which it started. */
  private async *iterate<T>(items: (snapshot: Snapshot) => AsyncIterable<T>): AsyncGenerator<T> {
    const lease = this.keeper.acquire();
    try {
      yield* items(lease.snapshot);
    } finally {
      await this.keeper.release(lease);
    }
  }

  private segmentView({ fields, analyzer, remote }: Snapshot, live: LiveSegment): IndexSegment {
    const alone = new Snapshot([live], fields, analyzer, remote);
    return {
      id: live.segment.info.id,
      docCount: live.segment.docCount,
      deletedCount: live.deleted?.count() ?? 0,
      termInfo: (field, term) => this.keeper.run(() => termInfoOf(alone, field, term), false),
    };
  }
}

/** Opens the newest commit, with one read. */
export async function openIndex<D = StoredDocument>(location: Location, options: OpenOptions = {}): Promise<Index<D>> {
  return new Index(await openKeeper(location, options));
}
