/** Finds, from the index's positions, where in a long text the best passage lies, so that only that chunk is read. */
import type { TermInfo } from '../../postings/term-info.js';
import { Steps } from '../context/budget.js';
import type { CursorLoan } from '../lists/loan.js';
import { Cursors } from '../lists/cursors.js';
import { loadReaders, Parts, TermReader } from '../lists/term-reader.js';
import { bestCluster, matchWords, type Mark, type Marker } from './passages.js';
import { expansionsOf, isPhrase, type Alternatives } from '../plan/nodes.js';
import { Round } from '../context/round.js';
import type { Snapshot } from '../context/snapshot.js';
import { findTerm, type Term } from '../dictionary/terms.js';

/** The positions of this many clauses are enough to place a passage: the weightiest that the document has. */
const MAX_CLAUSES = 3;
const MAX_EXPANSIONS = 2;
/** A clause after the first is left out if its positions would cost more bytes than this, or its weight is slight. */
const MAX_POSITION_BYTES = 6 << 10;
const SLIGHT = 0.1;

const sharedCursors = new Cursors();

export class ChunkFinder {
  private readonly docs: number[];

  constructor(
    private readonly snapshot: Snapshot,
    private readonly loan: CursorLoan,
    private readonly segment: number,
    private readonly doc: number,
  ) {
    this.docs = [doc];
  }

  /** The token positions of the best cluster of matches that is `length` tokens long, if the field has any. */
  async locate(markers: readonly Marker[], length: number): Promise<{ start: number; end: number } | undefined> {
    const present: { marker: Marker; words: TermReader[][] }[] = [];
    const round = this.newRound();
    markers.forEach((marker, i) =>
      round.run(() => round.add(this.wordsOf(marker).then((words) => (present[i] = { marker, words })))),
    );
    await round.finish();
    const found = present
      .filter(({ words }) => words.every((readers) => readers.length > 0))
      .sort((a, b) => b.marker.weight - a.marker.weight);
    const worthReading = ({ marker, words }: (typeof found)[number], i: number): boolean =>
      i === 0 ||
      (marker.weight >= SLIGHT * found[0].marker.weight &&
        words.flat().every((reader) => reader.blockPositionBytes <= MAX_POSITION_BYTES));
    // A phrase whose words are all there may still not occur, so it takes up none of the places.
    let places = MAX_CLAUSES;
    const chosen = found.filter((each, i) => each.words.length > 1 || (worthReading(each, i) && places-- > 0));
    const marks: Mark[] = [];
    await Promise.all(
      chosen.map(async ({ marker, words }) => {
        const positions = await Promise.all(words.map((readers) => this.positionsOf(readers)));
        await this.loan.budget.turn();
        matchWords(marker, positions, this.loan.budget, (at) =>
          marks.push({ marker, start: Math.min(...at), end: Math.max(...at) + 1 }),
        );
      }),
    );
    return marks.length > 0 ? bestCluster(marks, length) : undefined;
  }

  /** For each word of a clause, readers for those of its terms that the document has. */
  private async wordsOf({ node, target }: Marker): Promise<TermReader[][]> {
    const { segment } = this.snapshot.segments[this.segment];
    // The search has read no list of a phrase that lacks a word here.
    if (!node.slots.every(({ terms }) => terms[target]?.infos[this.segment])) return [[]];
    const words = await Promise.all([
      ...node.slots.map(({ terms }) => this.holding([terms[target]])),
      ...node.open.map((each) => this.expansionsIn(each, target, isPhrase(node) ? Infinity : MAX_EXPANSIONS)),
    ]);
    if (words.some((terms) => terms.length === 0)) return [[]];
    const infoOf = (term: Term): TermInfo | [] => term.infos[this.segment] ?? [];
    return words.map((terms) =>
      terms.flatMap(infoOf).map((info) => this.loan.reader(segment, info, 0, Parts.Positions)),
    );
  }

  /** The terms of the first `most` expansions that the document has. */
  private async expansionsIn(alternatives: Alternatives, target: number, most: number): Promise<Term[]> {
    const expansions = expansionsOf(alternatives);
    const { snapshot } = this;
    const held = new Set<Term | undefined>(await this.holding(expansions.map(({ terms }) => terms[target])));
    const round = this.newRound();
    const found = expansions
      .filter(({ terms }) => held.has(terms[target]))
      .slice(0, most)
      .map(({ terms, isTerm, word }) =>
        isTerm ? terms[target]! : findTerm(snapshot, terms[target]!.field, snapshot.termOf(word), round),
      );
    await round.finish();
    return found;
  }

  private async holding(terms: readonly (Term | undefined)[]): Promise<Term[]> {
    const { segment } = this.snapshot.segments[this.segment];
    const { budget } = this.loan;
    const readers = new Map<Term, TermReader>();
    budget.spend(Steps.List + Steps.Call * terms.length);
    for (const term of terms) {
      const info = term?.infos[this.segment];
      if (info?.kind === 'external' || info?.docs.includes(this.doc))
        readers.set(term!, new TermReader(segment, info, 0, Parts.Docs, sharedCursors, budget));
    }
    await loadReaders([...readers.values()], this.docs, this.newRound());
    const holds = (reader: TermReader): boolean => {
      reader.rewind();
      reader.release();
      return reader.postings.seek(this.doc);
    };
    const held = [...readers.keys()].filter((term) => holds(readers.get(term)!));
    sharedCursors.close();
    return held;
  }

  private newRound(): Round {
    return new Round(this.loan.budget, this.snapshot.remote);
  }

  private async positionsOf(readers: readonly TermReader[]): Promise<{ values: number[]; count: number }> {
    await Promise.all(readers.map((reader) => reader.loadFor(this.docs, this.snapshot.remote)));
    const values = readers.flatMap(({ postings, positions }) => {
      const count = postings.seek(this.doc) ? positions.read() : 0;
      return [...positions.values.subarray(0, count)];
    });
    this.loan.budget.spend(Steps.Entry * values.length);
    return { values: values.sort((a, b) => a - b), count: values.length };
  }
}
