/**
 * Plans text as people type it:
 *
 *     pieces --draft--> units --mend, if any is in doubt--> pieces --draft--> units --preferences--> plan
 *
 * The first draft's lookups share one round, and a query whose words the index knows well needs no other.
 */
import type { Piece } from '../../query/pieces.js';
import { TopDocs } from '../collect/top-docs.js';
import type { PlanNode } from '../plan/nodes.js';
import { isAbsent, type Lexicon } from './lexicon.js';
import { Mender } from './mend.js';
import { Preferences } from './preferences.js';
import type { Mended } from './mended.js';
import { draftUnits, LONG_HALF, MAX_FORGIVEN, phraseOf, shortHalvesOf, type Unit, type UnitOptions } from './units.js';

export interface ReadingOptions extends UnitOptions {
  readonly needsAll: boolean;
}

export interface Reading {
  readonly plan: PlanNode;
  readonly corrected: string | undefined;
}

const PAGE = 10;

/** Mending seldom changes known words, so over a slow link their lists are read meanwhile. */
function readAhead(lexicon: Lexicon, units: readonly Unit[], options: ReadingOptions): Promise<void> | undefined {
  const { snapshot, budget } = lexicon;
  if (!snapshot.remote || units.some(({ plain }) => isAbsent(plain))) return undefined;
  const plan = new Preferences(lexicon, units, options.ranked).plan(options.needsAll);
  const done = lexicon.ready().then(() => lexicon.run(plan, new TopDocs(snapshot, PAGE, budget), options.ranked));
  done.catch(() => undefined);
  return done;
}

/**
 * A lone word that proves scarce has no other reads with which to share a round for its short halves. So they are looked
 * up at once, unless the word has long halves to pay for.
 */
function lookAhead(lexicon: Lexicon, pieces: readonly Piece[]): void {
  const [{ kind, tokens, openEnd }] = pieces;
  const isLone = pieces.length === 1 && kind === 'word' && tokens.length === 1 && !openEnd;
  if (!lexicon.snapshot.remote || !isLone || tokens[0].word.length >= 2 * LONG_HALF) return;
  for (const halves of shortHalvesOf(lexicon, tokens[0].word)) phraseOf(lexicon, halves);
}

export async function readForgivingly(
  lexicon: Lexicon,
  text: string,
  pieces: readonly Piece[],
  options: ReadingOptions,
): Promise<Reading> {
  const { ranked, needsAll } = options;
  const mender = new Mender(lexicon, ranked, needsAll);
  const drafted = draftUnits(lexicon, pieces, options);
  let units = drafted;
  lookAhead(lexicon, pieces);
  let ahead: Promise<void> | undefined;
  await lexicon.ready();
  // A compound's parts are mended in a second turn.
  for (let inDoubt = new Set<Piece>(pieces); ;) {
    const doubted = units.map((unit, i) => i < MAX_FORGIVEN && inDoubt.has(unit.piece) && mender.doubts(unit));
    if (!doubted.includes(true)) break;
    ahead ??= readAhead(lexicon, units, options);
    const before: Mended[] = units.map(({ piece }) => piece);
    mender.choose(before.filter((_, i) => doubted[i]));
    const mend = (unit: Unit, i: number): Promise<Mended[]> | Mended =>
      doubted[i] ? mender.mend(unit, [before[i - 1]?.tokens.at(-1), before[i + 1]?.tokens[0]]) : unit.piece;
    const after = (await Promise.all(units.map(mend))).flat();
    inDoubt = new Set(after.filter((piece) => !before.includes(piece)));
    if (inDoubt.size === 0) break;
    units = draftUnits(lexicon, after, options);
    await lexicon.ready();
  }
  const plan = new Preferences(lexicon, units, ranked).plan(needsAll);
  if (pieces.some(({ openEnd }) => openEnd)) await lexicon.ready();
  // A plan that has changed has lists of its own to read, and shares the rounds that are left of the first.
  if (ahead && units === drafted) await ahead;
  return { plan, corrected: mender.corrected(text) };
}
