/** Sorts, facets and ranges on 10× GCIDE with a time and two tags, for queries that are each run once. */
import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { documentFrequencies } from '../../corpora/gcide.js';
import { writeJsonLines } from '../../corpora/prepare.js';
import { eachEngine, inTurns, runTask } from '../harness/engines.js';
import { readJsonLines } from '../harness/lines.js';
import { measured } from '../harness/outcome.js';
import { withServer } from '../harness/server.js';
import { seededRandom, shuffled } from '../harness/statistics.js';
import { drawCalls, medianOf, runStream, wordDrawer } from '../harness/unseen.js';
import { KB, labelOf, printTable } from '../report/tables.js';
import { target } from '../report/targets.js';

export const engines = ['termstone', 'lucene', 'fts5'];
const START = Date.UTC(2021, 0, 1);
const DAY = 86_400_000;
const DAYS = 3 * 365;
const TAGS = 5000;
const CALLS_PER_SECOND = 200;
/** SQLite takes so long that it is given only the start of the stream. */
const SQLITE_SHARE = 0.05;
const CLASSES = {
  sort: 'the newest ten',
  facet: 'the best ten, and the top ten tags',
  range: 'the best ten in a range',
};
const COLD_WORDS = 5;
const COLD_MATCHES = 10;
/** Long enough to tell the rounds apart by the clock. */
const DELAY_MILLISECONDS = 200;

function* withFields(corpus) {
  const random = seededRandom();
  const tag = () => `t${Math.floor(TAGS ** (random(1e6) / 1e6))}`;
  for (const document of readJsonLines(corpus)) {
    yield { ...document, at: START + random(DAYS) * DAY + random(DAY), tags: [tag(), tag()] };
  }
}

function drawStream(texts, count) {
  const random = seededRandom();
  const words = wordDrawer(texts, random);
  const query = () => `+${words(1 + random(2)).join(' +')}`;
  const range = () => {
    const width = Math.floor(DAYS * DAY * 1000 ** -(random(1001) / 1000));
    const from = START + Math.floor(((DAYS * DAY - width) * random(1e6)) / 1e6);
    return [from, from + width];
  };
  return shuffled([
    ...drawCalls('sort', count, () => ['newest', query()]),
    ...drawCalls('facet', count, () => ['tags', query()]),
    ...drawCalls('range', count, () => ['within', query(), ...range()]),
    // The engines round lengths differently, so their best ten may differ. The counts in a range may not.
    ...drawCalls('count', count / 4, () => ['countWithin', query(), ...range()]),
  ]);
}

/** A rare word alone, and with a range, a sort and a facet, each on a newly opened index. */
function coldQueries(directory, texts) {
  const rare = [...documentFrequencies(texts)].filter(([, docFreq]) => docFreq === COLD_MATCHES);
  const all = { filter: { at: { gte: START + 100 * DAY } }, sort: [{ field: 'at', order: 'desc' }], facets: ['tags'] };
  return withServer(directory, DELAY_MILLISECONDS, async (url, takeTraffic) => {
    const { openIndex } = await import('../../dist/node/index.js');
    const cold = async (word, options) => {
      const start = performance.now();
      await (await openIndex(url, { concurrency: 64 })).search(word, options);
      return { ...takeTraffic(), rounds: Math.floor((performance.now() - start) / DELAY_MILLISECONDS) };
    };
    const rows = [];
    for (const [word] of shuffled(rare).slice(0, COLD_WORDS))
      rows.push({ word, alone: await cold(word), all: await cold(word, all) });
    return rows;
  });
}

/** @param {import('../harness/inputs.js').Context} context */
export async function run(context) {
  const { inputs, options, scratch } = context;
  const [corpus, texts] = [join(scratch, 'catalogue.jsonl'), await inputs.texts()];
  await writeJsonLines(corpus, withFields(await inputs.tenfoldCorpus()));
  const calls = drawStream(texts, Math.ceil(options.seconds * CALLS_PER_SECOND));
  const built = await eachEngine(context, async (engine, directory) => {
    mkdirSync(directory);
    await runTask(engine, 'catalogue', corpus, directory);
    return { cold: engine === 'termstone' ? await coldQueries(directory, texts) : undefined };
  });
  let expected;
  const measure = async (engine, directory) => {
    const own = engine === 'fts5' ? calls.slice(0, SQLITE_SHARE * calls.length) : calls;
    const { answers, classes } = await runStream(engine, directory, own, scratch);
    expected ??= answers;
    return { classes, differing: answers.filter((answer, i) => i < expected.length && answer !== expected[i]).length };
  };
  const results = await inTurns(context, built, options.runs, measure, (runs) => ({
    classes: medianOf(runs.map(({ classes }) => classes)),
    differing: Math.max(...runs.map(({ differing }) => differing)),
  }));
  return { engines: results };
}

/** @param {Awaited<ReturnType<typeof run>>} results */
export function print({ engines }) {
  const rows = Object.entries(CLASSES).flatMap(([kind, label]) =>
    measured(engines).map(([engine, { classes }]) => {
      const { queries, mean, median, p99 } = classes[kind];
      return [`${label}: ${labelOf(engine)}`, queries, mean, median, p99];
    }),
  );
  printTable(['', 'queries', 'mean µs', 'median µs', 'p99 µs'], rows);
  printTable(
    ['cold over HTTP', 'alone, kB', 'rounds', 'with a range, a sort and a facet, kB', 'rounds'],
    engines.termstone?.cold?.map(({ word, alone, all }) => [
      word,
      alone.bytes / KB,
      alone.rounds,
      all.bytes / KB,
      all.rounds,
    ]) ?? [],
  );
}

/** @param {Awaited<ReturnType<typeof run>>} results */
export function targets({ engines: { termstone, lucene, fts5 } }) {
  const most = (figure) => termstone?.cold && Math.max(...termstone.cold.map(figure));
  return [
    ...Object.entries(CLASSES).map(([kind, label]) =>
      target(`${label} / Lucene`, termstone?.classes?.[kind].mean / lucene?.classes?.[kind].mean, '≤', 1, { aim: 0.5 }),
    ),
    target('answers that differ', lucene?.differing + (fts5?.differing ?? 0), '≤', 0, { unit: '' }),
    target(
      'cold query with a range, a sort and a facet',
      most(({ all }) => all.bytes / KB),
      '≤',
      150,
      { unit: ' kB' },
    ),
    target(
      'its rounds beyond the word alone',
      most(({ all, alone }) => all.rounds - alone.rounds),
      '≤',
      2,
      { unit: '' },
    ),
  ];
}
