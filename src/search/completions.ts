/** The words that a prefix may be completed to. */
import { analyzeQuery } from '../analysis/tokens.js';
import { compareText } from '../encoding/utf8.js';
import { checkInteger, invalid } from '../errors.js';
import { startBudget, type Budget } from './context/budget.js';
import { completeForgivingly } from './forgiving/completions.js';
import { DictionaryWalk } from './dictionary/dictionary-walk.js';
import { expand, spellingOf, stretchOf } from './dictionary/expansions.js';
import type { Expansion } from './dictionary/found-words.js';
import { liveTotal } from './lists/live-docs.js';
import { checkLimit, LIMITS, type QueryOptions } from '../query/query.js';
import { chooseTargets, type Snapshot } from './context/snapshot.js';
import { FieldSet } from './dictionary/word-cursor.js';

export interface CompleteOptions extends Pick<QueryOptions, 'forgiving' | 'synonyms' | 'fields' | 'budget' | 'signal'> {
  /** Default 10. */
  readonly limit?: number;
}

export interface Completion {
  /** In lower case, and otherwise as it is most often written. Never a stem. */
  readonly word: string;
  /** How many documents hold it, counted once for each field. */
  readonly frequency: number;
}

type Candidate = Completion & { readonly key: string };

const OPTIONS = new Set(['limit', 'forgiving', 'synonyms', 'fields', 'budget', 'signal']);
/** The lists of this many words are read at once, to leave their deleted documents out. */
const BATCH_SIZE = 256;

async function completionOf({ segments }: Snapshot, expansion: Expansion, budget: Budget): Promise<Candidate> {
  const { word, terms } = expansion;
  const counts = await Promise.all(terms.flatMap((term) => (term ? [liveTotal(segments, term.infos, budget)] : [])));
  return { key: word, word: spellingOf(expansion), frequency: counts.reduce((sum, count) => sum + count) };
}

/** The most frequent words that begin with the last word of `prefix`, or with nothing if it is empty. */
export async function complete(snapshot: Snapshot, prefix: string, options: CompleteOptions): Promise<Completion[]> {
  if (typeof prefix !== 'string') throw invalid('a prefix must be a string');
  const budget = startBudget(snapshot, options, OPTIONS);
  checkLimit(prefix.length, LIMITS.length, 'characters');
  const limit = checkInteger('limit', options.limit ?? 10, 0);
  const [last, before] = analyzeQuery(snapshot.analyzer, prefix).reverse();
  let word = prefix === '' ? '' : last?.word;
  // Tokens overlap within a run of an unspaced script, whose words the dictionary does not hold.
  if (word === undefined || limit === 0 || before?.end > last?.start) return [];
  if (options.forgiving && last) {
    const found = await completeForgivingly(snapshot, prefix, last, options, budget);
    if (typeof found !== 'string') return found.slice(0, limit);
    word = found;
  }
  const fields = new FieldSet(chooseTargets(snapshot, options.fields).map(({ field }) => field));
  // The dictionary counts deleted documents too. So take more words until none left out could have made the list.
  for (let wanted = limit + 1; ; wanted *= 4) {
    const walk = new DictionaryWalk(snapshot, stretchOf(snapshot, fields, { word }), budget);
    const found = await expand(walk, wanted);
    const { best, capped } = found;
    const live: Candidate[] = [];
    for (let at = 0; at < best.length; at += BATCH_SIZE) {
      const batch = await Promise.all(
        best.slice(at, at + BATCH_SIZE).map((each) => completionOf(snapshot, each, budget)),
      );
      live.push(...batch.filter(({ frequency }) => frequency > 0));
    }
    live.sort((a, b) => b.frequency - a.frequency || compareText(a.key, b.key)).splice(limit);
    const [worst, edge] = [live[limit - 1], best[best.length - 1]];
    const settled = !capped || (worst && (worst.frequency - edge.docFreq || compareText(edge.word, worst.key)) >= 0);
    if (settled) return live.map(({ word, frequency }) => ({ word, frequency }));
    found.release();
  }
}
