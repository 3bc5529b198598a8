/** Finds, for the words that a prefix or fuzzy word stands for within a phrase, the lists that give their positions. */
import { prefixEnd } from '../../encoding/bytes.js';
import { prefixKey, Space } from '../../segment/keys.js';
import { TableCursor } from '../../sstable/read/cursor.js';
import { Bytes, Steps } from '../context/budget.js';
import type { DictionaryWalk } from '../dictionary/dictionary-walk.js';
import { editsAt } from '../dictionary/expansions.js';
import { FoundWords, type Expansion } from '../dictionary/found-words.js';
import { Choices } from '../lists/choices.js';
import type { PlanningState } from './planning-state.js';
import type { Alternatives } from './nodes.js';
import { findTerm, type Term } from '../dictionary/terms.js';

/** Words that are not kept are placed this many at a time. */
const BATCH_SIZE = 2048;
/** How much of a dictionary is read ahead for the stems of a prefix's words, and again for their forms. */
const PREFETCH_BYTES = 1 << 20;

export class ChoicePlanner {
  /** With `withNorms`, the occurrences carry their documents' norms. */
  constructor(
    private readonly context: PlanningState,
    private readonly alternatives: Alternatives,
    private readonly withNorms: boolean,
  ) {}

  /** Most stems of a prefix's words begin with it too, and all forms do. Reading those along with the words saves a round. */
  async prefetch(prefix: string): Promise<void> {
    const { segments, remote, wordSpace } = this.context.snapshot;
    if (!remote || wordSpace === Space.Terms) return;
    const loads = [Space.Terms, Space.Forms].flatMap((space) => {
      const start = prefixKey(space, prefix);
      return segments.map(({ segment: { terms } }) => {
        const range = new TableCursor(terms, start, prefixEnd(start));
        return terms.prefetch((low, high) => range.overlaps(low, high), PREFETCH_BYTES);
      });
    });
    await Promise.all(loads);
  }

  /** Places every word of a walk, and keeps none of them. */
  async placeAll(walk: DictionaryWalk, prefetched: Promise<void>): Promise<void> {
    let batch = new FoundWords(walk, Infinity);
    const flush = async (): Promise<void> => {
      await prefetched;
      await this.place(batch.best);
      batch.release();
      batch = new FoundWords(walk, Infinity);
    };
    while (walk.step() || (await walk.load())) {
      batch.add(editsAt(walk));
      if (batch.size === BATCH_SIZE) await flush();
    }
    await flush();
  }

  async place(expansions: readonly Expansion[]): Promise<void> {
    const { snapshot, budget } = this.context;
    const round = this.context.newRound();
    const placeWord = (word: Term, target: number, stem: string, edits: number): void => {
      const term = findTerm(snapshot, word.field, stem, round);
      const form = findTerm(snapshot, word.field, word.text, round, Space.Forms);
      round.afterwards('the dictionary', () => this.add(target, edits, term, word, form));
    };
    for (const { word, isTerm, terms, edits } of expansions) {
      round.run(() => {
        budget.spend(isTerm ? terms.length : Steps.Stem);
        const stem = isTerm ? word : snapshot.termOf(word);
        terms.forEach((term, target) => {
          if (term && isTerm) round.afterwards('the dictionary', () => this.add(target, edits, term));
          else if (term) placeWord(term, target, stem, edits);
        });
      });
    }
    await round.finish();
  }

  add(target: number, edits: number, term: Term, word?: Term, form?: Term): void {
    const { alternatives, withNorms } = this;
    const { snapshot, budget } = this.context;
    alternatives.docFreq = Math.max(alternatives.docFreq, term.docFreq);
    term.infos.forEach((info, segment) => {
      if (!info || (word && !word.infos[segment])) return;
      if (!alternatives.choices[target]) budget.hold(Bytes.Reader);
      const bySegment = (alternatives.choices[target] ??= []);
      bySegment[segment] ??= new Choices(
        snapshot.segments[segment].segment,
        term.field.numbers[segment],
        withNorms,
        budget,
      );
      bySegment[segment].add({ term: info, word: word?.infos[segment], form: form?.infos[segment], edits });
    });
  }
}
