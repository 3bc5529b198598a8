/** Completes a half-typed word that may have a typo, with the words that occur beside the earlier ones. */
import type { Token } from '../../analysis/tokens.js';
import type { BitSet } from '../../encoding/bit-set.js';
import type { QueryOptions } from '../../query/query.js';
import { MatchSets } from '../collect/counters.js';
import type { Budget } from '../context/budget.js';
import { chooseTargets, type Snapshot } from '../context/snapshot.js';
import { expand, spellingOf } from '../dictionary/expansions.js';
import type { Expansion } from '../dictionary/found-words.js';
import { CursorLoan } from '../lists/loan.js';
import { loadReaders, Parts } from '../lists/term-reader.js';
import { Planner } from '../plan/planner.js';
import { Lexicon } from './lexicon.js';
import { editsFor, respell } from './respell.js';
import { phraseOf } from './units.js';

interface Offer {
  readonly word: string;
  readonly frequency: number;
}

/** How many of a prefix's most frequent words are considered, and how many of those are tried beside the word before. */
const MAX_WORDS = 4096;
const MAX_TRIED = 32;
/** The lists of this many words are read at once. */
const BATCH_SIZE = 512;

/** For each word, how many of these documents have it, counted once for each field. */
async function countAmong(lexicon: Lexicon, words: readonly Expansion[], sets: readonly BitSet[]): Promise<number[]> {
  const { snapshot, budget } = lexicon;
  const counts = words.map(() => 0);
  const loan = new CursorLoan(budget);
  for (let next = 0; next < words.length;) {
    const lists = [];
    for (; next < words.length && lists.length < BATCH_SIZE; next++) {
      for (const term of words[next].terms) {
        for (const [segment, info] of term?.infos.entries() ?? []) {
          if (!info) continue;
          const reader = loan.reader(snapshot.segments[segment].segment, info, 0, Parts.Docs);
          lists.push({ word: next, reader, set: sets[segment] });
        }
      }
    }
    await loadReaders(
      lists.map(({ reader }) => reader),
      undefined,
      lexicon.newRound(),
    );
    for (const { word, reader, set } of lists) {
      if (budget.due) await budget.turn();
      for (const doc of reader.docs()) if (set.has(doc)) counts[word]++;
    }
    loan.end();
  }
  return counts;
}

/** The completions of the `last` token of a text. If no word comes before it, only the prefix that it was meant as. */
export async function completeForgivingly(
  snapshot: Snapshot,
  text: string,
  last: Token,
  { fields, synonyms }: QueryOptions,
  budget: Budget,
): Promise<Offer[] | string> {
  const planner = new Planner(snapshot, { forgiving: true, operator: 'and', fields, synonyms }, Infinity, budget);
  const lexicon = new Lexicon(planner, chooseTargets(snapshot, fields));
  const earlier = text.slice(0, last.start);
  const plan = planner.plan(earlier, false);
  const [frequency] = await Promise.all([lexicon.prefixFrequency(last.word), planner.round.finish()]);
  const edits = frequency > 0 ? 0 : editsFor(last.word);
  const word = (await respell(lexicon, last.word, { edits, isOpen: true, isKnown: false }))[0]?.start ?? last.word;
  const before = lexicon.tokensOf(planner.corrected ?? earlier).at(-1);
  if (!before) return word;

  const matches = new MatchSets(snapshot);
  const [{ best }] = await Promise.all([expand(lexicon.walk({ word }), MAX_WORDS), lexicon.run(plan, matches, false)]);
  const counts = await countAmong(lexicon, best, matches.sets);
  const found = best
    .map((expansion, i) => ({ expansion, frequency: counts[i] }))
    .filter((each) => each.frequency > 0)
    .sort((a, b) => b.frequency - a.frequency);
  const follows = await Promise.all(
    found.slice(0, MAX_TRIED).map(({ expansion }) => lexicon.occurs(phraseOf(lexicon, [before.word, expansion.word]))),
  );
  return [...found.filter((_, i) => follows[i]), ...found.filter((_, i) => !follows[i])].map((each) => ({
    word: spellingOf(each.expansion),
    frequency: each.frequency,
  }));
}
