/** The headline: a stream of distinct queries, each run once with default options, on GCIDE and on 10× GCIDE. */
import { rmSync } from 'node:fs';
import { measureBuild } from '../harness/builds.js';
import { buildCommand, eachEngine, inTurns } from '../harness/engines.js';
import { measured, problemOf } from '../harness/outcome.js';
import { seededRandom, shuffled } from '../harness/statistics.js';
import { drawCalls, medianOf, runOnEachCore, runOnNewlyOpened, runStream, wordDrawer } from '../harness/unseen.js';
import { labelOf, printTable } from '../report/tables.js';
import { target } from '../report/targets.js';

export const engines = ['termstone', 'lucene'];
/** For each class: how many are drawn, and the target and the aim as multiples of Lucene's mean time. */
const CLASSES = {
  word: [8000, 1.5, 0.8],
  union: [8000, 0.5, 0.3],
  intersection: [8000, 0.8, 0.5],
  phrase: [8000, 0.9, 0.5],
  sentence: [1200, 0.5, 0.3],
  prefix: [2000, 3, 1],
  fuzzy: [1200, 1, 0.5],
};
const NEWLY_OPENED = ['union', 'intersection', 'phrase'];
const CORPORA = { corpus: 'GCIDE', tenfoldCorpus: '10× GCIDE' };
const LONG_WORD = 6;

/** @param {string[]} texts */
export function drawStream(texts) {
  const random = seededRandom();
  const words = wordDrawer(texts, random);
  const longWord = () => {
    for (;;) {
      const [word] = words(1);
      if (word.length >= LONG_WORD) return word;
    }
  };
  const misspelt = (word, at = random(word.length)) =>
    word.slice(0, at) + String.fromCharCode(97 + random(26)) + word.slice(at + 1);
  const queries = {
    word: longWord,
    union: () => words(2 + random(3)).join(' '),
    intersection: () => `+${words(2 + random(2)).join(' +')}`,
    phrase: () => `"${words(2 + random(2)).join(' ')}"`,
    sentence: () => words(12).join(' '),
    prefix: () => `${longWord().slice(0, 3 + random(3))}*`,
    fuzzy: () => `${misspelt(longWord())}~2`,
  };
  return shuffled(
    Object.entries(CLASSES).flatMap(([kind, [count]]) => drawCalls(kind, count, () => ['search', queries[kind]()])),
  );
}

/** @param {import('../harness/inputs.js').Context} context */
export async function run(context) {
  const { inputs, options, scratch } = context;
  const [calls, queries] = [drawStream(await inputs.texts()), await inputs.queries()];
  const results = {};
  for (const name of Object.keys(CORPORA)) {
    const built = await eachEngine(context, async (engine, directory) => {
      rmSync(directory, { recursive: true, force: true });
      await measureBuild(buildCommand(engine, await inputs[name](), directory, 'bare'), directory, { runs: 1 });
    });
    let expected;
    const measure = async (engine, directory) => {
      const { answers, classes } = await runStream(engine, directory, calls, scratch);
      expected ??= answers;
      const differing = answers.filter((answer, i) => answer !== expected[i]).length;
      return { classes, differing, newlyOpened: await runOnNewlyOpened(engine, directory, queries, scratch) };
    };
    const timed = await inTurns(context, built, options.runs, measure, (runs) => ({
      classes: medianOf(runs.map(({ classes }) => classes)),
      newlyOpened: medianOf(runs.map(({ newlyOpened }) => newlyOpened)),
      differing: Math.max(...runs.map(({ differing }) => differing)),
    }));
    const onEachCore = (engine, directory) => runOnEachCore(engine, directory, calls, scratch);
    const all = await inTurns(context, timed, 1, onEachCore, ([perSecond]) => ({ perSecond }));
    for (const [engine, figures] of Object.entries(all)) {
      const { version } = figures;
      results[engine] = problemOf(figures) ? figures : { ...results[engine], version, [name]: figures };
    }
  }
  return { engines: results };
}

/** @param {Awaited<ReturnType<typeof run>>} results */
export function print({ engines }) {
  for (const [name, title] of Object.entries(CORPORA)) {
    const rowsOf = (kinds, part) =>
      kinds.flatMap((kind) =>
        measured(engines).flatMap(([engine, corpora]) => {
          const times = corpora[name][part][kind];
          return times ? [[`${kind}: ${labelOf(engine)}`, times.queries, times.mean, times.median, times.p99]] : [];
        }),
      );
    const columns = ['queries', 'mean µs', 'median µs', 'p99 µs'];
    printTable([`${title}, unseen`, ...columns], rowsOf(Object.keys(CLASSES), 'classes'));
    printTable([`${title}, newly opened`, ...columns], rowsOf(NEWLY_OPENED, 'newlyOpened'));
    printTable(
      [`${title}, a reader on each core`, 'queries a second'],
      measured(engines).map(([engine, corpora]) => [labelOf(engine), corpora[name].perSecond]),
    );
  }
}

/** @param {Awaited<ReturnType<typeof run>>} results */
export function targets({ engines: { termstone, lucene } }) {
  return Object.entries(CORPORA).flatMap(([name, title]) => {
    const ratio = (part, kind) => termstone?.[name]?.[part][kind]?.mean / lucene?.[name]?.[part][kind]?.mean;
    return [
      ...Object.entries(CLASSES).map(([kind, [, bound, aim]]) =>
        target(`${title}: ${kind} / Lucene`, ratio('classes', kind), '≤', bound, { aim }),
      ),
      ...NEWLY_OPENED.map((kind) =>
        target(`${title}, newly opened: ${kind} / Lucene`, ratio('newlyOpened', kind), '≤', 1.5, { aim: 1 }),
      ),
      target(`${title}: queries with another number of hits`, lucene?.[name]?.differing, '≤', 0, { unit: '' }),
    ];
  });
}
