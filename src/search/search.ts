/** A search, from the query to the result: plans it, makes one pass over its matches, and loads the hits. */
import { checkInteger, invalid } from '../errors.js';
import { QUERY_OPTIONS, type Query, type QueryOptions } from '../query/query.js';
import type { Collector } from './collect/collector.js';
import { Counter } from './collect/counters.js';
import { Execution, type ExecutionOptions } from './collect/execution.js';
import { matchesToScore } from './collect/scoring-work.js';
import { TopDocs, type Ranking } from './collect/top-docs.js';
import { startBudget, type Budget } from './context/budget.js';
import type { Round } from './context/round.js';
import type { Snapshot } from './context/snapshot.js';
import { collectUnranked, planUnranked } from './count.js';
import { FacetSet } from './facets/facets.js';
import type { FacetEntry, Facets } from './facets/options.js';
import { checkHitOptions, HitLoader, peekHits, type BareHit, type Hit, type HitOptions } from './hits/hits.js';
import { scoresOf } from './hits/scores.js';
import { loadsLongTexts } from './hits/stored-fields.js';
import { SMALL_READ } from './lists/term-reader.js';
import { decodeCursor, encodeCursor } from './order/cursor.js';
import { Groups, type GroupBy } from './order/groups.js';
import { chooseOrder, type Order, type OrderOptions } from './order/order.js';
import type { KeyValue } from './order/rows.js';
import { SortedDocs } from './order/sorted-docs.js';
import { scoresAlike, withMatchesOf, type PlanNode } from './plan/nodes.js';
import { Planner } from './plan/planner.js';
import { Highlighter } from './snippets/highlighter.js';

export interface SearchOptions extends QueryOptions, HitOptions, OrderOptions {
  /** The most hits, or with `groupBy` the most groups. Default 10. */
  readonly limit?: number;
  /** How many of the first hits or groups to pass over. */
  readonly offset?: number;
  /** The `next` of the page before. */
  readonly after?: string;
  /** Count all matches too, as `count` does. */
  readonly total?: boolean;
  /** The fields whose values to count among all matches. */
  readonly facets?: Facets;
  /** The field by whose values the hits are grouped. */
  readonly groupBy?: GroupBy;
  /** The most words that a prefix or a fuzzy word stands for. Default 512. */
  readonly maxExpansions?: number;
}

export interface Group<H = Hit> {
  /** Null for the documents that have no value. */
  value: string | number | null;
  /** How many matches have the value. */
  count: number;
  hits: H[];
}

export interface SearchResult<H = Hit> {
  /** The first in the order asked for, and ties in the order added. With `groupBy`, the first of each group. */
  hits: H[];
  /** These three are present if they were asked for. */
  total?: number;
  facets?: Record<string, FacetEntry[]>;
  groups?: Group<H>[];
  /** Give it as `after` to get the next page. Undefined on the last. */
  next?: string;
  /** With `forgiving`: the text with its typos mended, if it had any. */
  corrected?: string;
  /** Whether a prefix or fuzzy word fits more words than `maxExpansions`, so that `hits` may lack some matches. */
  capped: boolean;
}

type Result = SearchResult<BareHit>;

const OPTIONS = new Set([
  ...QUERY_OPTIONS,
  ...['limit', 'offset', 'after', 'total', 'maxExpansions', 'load', 'snippet', 'explain'],
  ...['sort', 'boostBy', 'facets', 'groupBy'],
]);
const DEFAULT_LIMIT = 10;
const DEFAULT_EXPANSIONS = 512;
const MAX_EXPANSIONS = 16_384;
/** What is read whole when a later step needs the round that skipping would take. */
const LARGE_READ = 1 << 20;
/** The most partitions of the documents' block index that are read ahead of need. */
const MAX_PREFETCHED_PARTITIONS = 128;
const MAX_SCORED_LATER = 200;
/** From this many matches on, a sort scores only its hits, and facets and totals are counted apart from the ranking. */
const MANY_TO_SORT = 1000;
const MANY_TO_COUNT = 10_000;

const MAKE_CURSOR = Symbol('makeCursor');
/** All results share one getter. V8 keeps each getter in its old generation, and with it all that the search made. */
const LAZY_NEXT: PropertyDescriptor = {
  configurable: true,
  get(this: { [MAKE_CURSOR](): string }): string {
    return this[MAKE_CURSOR]();
  },
};

class Search {
  private readonly limit: number;
  private readonly offset: number;
  private readonly budget: Budget;
  private readonly planner: Planner;
  /** Undefined for the plain order by score. */
  private readonly order: Order | undefined;
  private readonly ranker: TopDocs | SortedDocs | Groups | undefined;
  private readonly counter: Counter | undefined;
  private readonly facets: FacetSet | undefined;
  private plan: PlanNode;
  private highlighter: Highlighter | undefined = undefined;

  /** Checks the options, and starts the dictionary's reads. */
  constructor(
    private readonly snapshot: Snapshot,
    private readonly query: Query,
    private readonly options: SearchOptions,
  ) {
    const { limit = DEFAULT_LIMIT, offset = 0, maxExpansions = DEFAULT_EXPANSIONS, after, groupBy, facets } = options;
    this.limit = limit === Infinity ? limit : checkInteger('limit', limit, 0);
    this.offset = checkInteger('offset', offset, 0);
    checkInteger('maxExpansions', maxExpansions, 1, MAX_EXPANSIONS);
    checkHitOptions(options);
    if (groupBy !== undefined && after !== undefined) throw invalid('groups are paged with offset, not with after');
    const budget = (this.budget = startBudget(snapshot, options, OPTIONS));
    const isPlain = (options.sort ?? options.boostBy ?? after ?? groupBy) === undefined;
    const order = (this.order = isPlain ? undefined : chooseOrder(snapshot, options));
    // One more than asked for tells whether there is a next page.
    const wanted = offset + limit + 1;
    const ranker = !order
      ? new TopDocs(snapshot, wanted, budget)
      : groupBy === undefined
        ? new SortedDocs(snapshot, order, wanted, budget)
        : new Groups(snapshot, order, groupBy, budget);
    this.ranker = limit > 0 ? ranker : undefined;
    this.counter = options.total ? new Counter() : undefined;
    this.facets = facets === undefined ? undefined : new FacetSet(snapshot, facets, options.filter, budget);
    this.planner = new Planner(snapshot, options, maxExpansions, budget);
    this.plan = this.planner.plan(query, true, this.facets?.lifted);
    if (snapshot.remote) this.prefetchColumns(this.planner.round);
  }

  /** A warm search by score awaits nothing: each `await` on its way is behind a test. */
  async run(): Promise<Result> {
    const { snapshot, query, options, budget, planner, ranker } = this;
    const planning = planner.round.finish();
    if (planning) await planning;
    const { snippet } = options;
    if (snippet) this.highlighter = new Highlighter(snapshot, this.plan, snippet === true ? {} : snippet, budget);
    if (snapshot.remote) this.highlighter?.prefetch();

    let collectors: Collector[] = this.facets ? [...this.facets.collectors] : [];
    if (this.counter) collectors.push(this.counter);
    let counting: Promise<void> | undefined;
    if (planner.capped && this.order?.keys[0].field) {
      // A cap keeps the best scores, which need not be first in another order. So all match, and the capped words score.
      this.plan = withMatchesOf(await planUnranked(snapshot, query, options, budget, this.facets?.lifted), this.plan);
    } else if (planner.capped && collectors.length > 0) {
      counting = collectUnranked(snapshot, query, options, budget, collectors, this.facets?.lifted);
      counting.catch(() => undefined);
      collectors = [];
    }
    if (ranker instanceof SortedDocs && options.after !== undefined) {
      await ranker.startAfter(
        await decodeCursor(snapshot, this.identity, this.order!, options.after),
        scoresAlike(this.plan),
      );
    }
    if (ranker && collectors.length > 0 && !(ranker instanceof Groups) && this.isWorthTwoPasses(MANY_TO_COUNT)) {
      await new Execution(snapshot, this.plan, collectors, budget, {
        scored: false,
        smallRead: SMALL_READ,
      }).finish();
      collectors = [];
    }
    if (ranker) collectors.push(ranker);
    if (collectors.length > 0) {
      const execution = new Execution(snapshot, this.plan, collectors, budget, this.executionOptions);
      for (let wait; (wait = execution.run());) await wait;
    }

    const facets = this.facets && Promise.resolve(counting).then(() => this.facets!.finish());
    facets?.catch(() => undefined);
    const page = this.finishPage();
    const result = page instanceof Promise ? await page : page;
    if (counting) await counting;
    if (this.counter) result.total = this.counter.count;
    if (facets) result.facets = await facets;
    if (planner.corrected !== undefined) result.corrected = planner.corrected;
    result.capped = planner.capped;
    return result;
  }

  /** All that decides which documents match, and in what order. */
  private get identity(): unknown {
    const { plain, operator = 'or', asYouType, fields, filter = {}, boostBy, forgiving, synonyms = [] } = this.options;
    const sort = this.order?.keys.map(({ field, descending }) => [field?.name, descending]) ?? [[undefined, true]];
    const reading = [Boolean(plain), Boolean(forgiving), synonyms];
    return [this.query, reading, operator, Boolean(asYouType), fields, filter, boostBy, sort];
  }

  /** A second pass may take rounds of its own, so it is for disks. */
  private isWorthTwoPasses(matches: number): boolean {
    return !this.snapshot.remote && matchesToScore(this.plan) >= matches;
  }

  /** Where the order owes nothing to scores, only the hits need one. */
  private get scoresLater(): boolean {
    const { order, ranker } = this;
    if (!(ranker instanceof SortedDocs) || ranker.wanted > MAX_SCORED_LATER || !this.isWorthTwoPasses(MANY_TO_SORT))
      return false;
    return !order!.boostBy && order!.keys.every(({ field }) => field) && this.plan.kind !== 'lifted';
  }

  private get executionOptions(): ExecutionOptions {
    const { snapshot, ranker } = this;
    const { snippet, load = true } = this.options;
    const loadsRemotely = snapshot.remote && ranker !== undefined;
    return {
      scored: ranker !== undefined && !this.scoresLater,
      smallRead: loadsRemotely && !snippet && loadsLongTexts(snapshot, load) ? LARGE_READ : SMALL_READ,
      alongside: loadsRemotely ? (segment, round) => prefetchDocsIndex(snapshot, segment, round) : undefined,
    };
  }

  private prefetchColumns(round: Round): void {
    const collectors: (Collector | undefined)[] = [this.ranker, ...(this.facets?.collectors ?? [])];
    for (const { field, ranks } of collectors.flatMap((collector) => collector?.columns ?? [])) {
      for (const segment of this.snapshot.segments.keys()) {
        for (const extent of this.snapshot.column(field, segment)?.indexes(ranks) ?? []) round.read(extent);
      }
    }
  }

  private finishPage(): Result | Promise<Result> {
    const { ranker, options } = this;
    if (!ranker) return { hits: [], ...(options.groupBy !== undefined && { groups: [] }), capped: false };
    if (ranker instanceof Groups) return this.loadGroups(ranker);
    const ranking = this.scoresLater ? this.withScores(ranker.finish()) : ranker.finish();
    return ranking instanceof Promise ? ranking.then((ready) => this.loadPage(ready)) : this.loadPage(ranking);
  }

  private async withScores(unscored: Ranking | Promise<Ranking>): Promise<Ranking> {
    const ranking = await unscored;
    return { ...ranking, scores: await scoresOf(this.snapshot, this.plan, ranking.docs, this.budget) };
  }

  private loadPage(ranking: Ranking): Result | Promise<Result> {
    const { offset, options } = this;
    const end = Math.min(ranking.docs.length, offset + this.limit);
    const keys = ranking.docs.length > end ? ranking.keysAt(end - 1) : undefined;
    const isBare = options.load === false && !this.highlighter && !options.explain;
    const hits =
      (isBare ? peekHits(this.snapshot, ranking, offset, end) : undefined) ?? this.loadHits(ranking, offset, end);
    const doc = ranking.docs[end - 1];
    if (hits instanceof Promise || keys instanceof Promise) {
      return Promise.all([hits, keys]).then(([loaded, known]) => this.pageOf(loaded, doc, known));
    }
    return this.pageOf(hits, doc, keys);
  }

  /** `keys` are those of the last hit, if another page follows. */
  private pageOf(hits: BareHit[], doc: number, keys: KeyValue[] | undefined): Result {
    if (!keys) return { hits, capped: false };
    const { id } = hits[hits.length - 1];
    const next = (): string => encodeCursor(this.snapshot, this.identity, doc, id, keys);
    // Most searches are never paged, so they make their cursor only when it is asked for.
    if (this.order || 'after' in this.options) return { hits, next: next(), capped: false };
    const result = Object.defineProperty({ hits, capped: false }, MAKE_CURSOR, { value: next });
    return Object.defineProperty(result, 'next', LAZY_NEXT);
  }

  private async loadGroups(groups: Groups): Promise<Result> {
    const found = (await groups.finish(this.offset + this.limit)).slice(this.offset);
    const placed = found.flatMap(({ hits }) => hits);
    const hits = await this.loadHits(
      { docs: placed.map(({ doc }) => doc), scores: placed.map(({ score }) => score) },
      0,
      placed.length,
    );
    let at = 0;
    const loaded = found.map(({ value, count, hits: { length } }) => ({
      value: value === null ? null : groups.field.show(value),
      count,
      hits: hits.slice(at, (at += length)),
    }));
    return { hits: loaded.map((group) => group.hits[0]), groups: loaded, capped: false };
  }

  private loadHits(ranking: Pick<Ranking, 'docs' | 'scores'>, start: number, end: number): Promise<BareHit[]> {
    return new HitLoader(this.snapshot, this.plan, this.options, this.highlighter, this.budget).load(
      ranking,
      start,
      end,
    );
  }
}

export function search(snapshot: Snapshot, query: Query, options: SearchOptions): Promise<Result> {
  return new Search(snapshot, query, options).run();
}

/** A query that needs a second round for its lists makes up for it, by finding its documents in one. */
function prefetchDocsIndex(snapshot: Snapshot, segment: number, round: Round): void {
  const { table } = snapshot.segments[segment].segment.store;
  if (table.top.sparse.count <= MAX_PREFETCHED_PARTITIONS) round.add(table.loadPartitions());
}
