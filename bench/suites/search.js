/** Building, opening and querying GCIDE. */
import { measureBuild, medianBuild } from '../harness/builds.js';
import { buildCommand, eachEngine, inTurns } from '../harness/engines.js';
import { measured } from '../harness/outcome.js';
import { findOnPath } from '../harness/processes.js';
import { sum } from '../harness/statistics.js';
import { labelOf, MB } from '../report/tables.js';
import { target } from '../report/targets.js';
import { buildBare, checkAnswers, CONTENDERS, measureReader, printContest, queryTargets } from './contest.js';

export const engines = CONTENDERS;
/** The engines whose builds take turns, and that are also built with the text stored, and on one core. */
const RIVALS = ['termstone', 'fts5'];

/** @param {import('../harness/inputs.js').Context} context */
export async function run(context) {
  const { inputs, options } = context;
  const [corpus, queries, counts] = [await inputs.corpus(), await inputs.queries(), inputs.counts()];
  const results = await eachEngine(context, async (name, directory) => ({
    build: await buildBare(name, corpus, directory, RIVALS.includes(name) ? { options: { runs: 1 } } : context),
    ...(await measureReader(name, directory, context)),
  }));
  const oneCore = [findOnPath('taskset', 'util-linux'), '--cpu-list', '0'];
  const variants = { build: ['bare', []], storedBuild: ['stored', []], oneCoreBuild: ['bare', oneCore] };
  let rivals = Object.fromEntries(Object.entries(results).filter(([name]) => RIVALS.includes(name)));
  for (const [figure, [variant, prefix]] of Object.entries(variants)) {
    const measure = (name, directory) =>
      measureBuild([...prefix, ...buildCommand(name, corpus, directory, variant)], directory);
    rivals = await inTurns(context, rivals, options.runs, measure, (builds) => ({ [figure]: medianBuild(builds) }));
  }
  Object.assign(results, rivals);
  checkAnswers(measured(results), queries, counts);
  return { engines: results };
}

/** @param {Awaited<ReturnType<typeof run>>} results */
export function print(results) {
  const indexes = measured(results.engines);
  printContest(indexes, [
    ...indexes.map(([name, { build }]) => [name, build]),
    ...indexes.flatMap(([name, { storedBuild }]) =>
      storedBuild ? [[`${labelOf(name)}, text stored`, storedBuild]] : [],
    ),
    ...indexes.flatMap(([name, { oneCoreBuild }]) =>
      oneCoreBuild ? [[`${labelOf(name)}, one core`, oneCoreBuild]] : [],
    ),
  ]);
}

/** @param {Awaited<ReturnType<typeof run>>} results */
export function targets({ engines }) {
  const { termstone: ours, fts5, lucene, minisearch } = engines;
  const classes = Object.values(ours?.classes ?? {});
  const wrong = classes.some(({ checked }) => checked > 0) ? sum(classes.map((times) => times.wrong)) : undefined;
  return [
    target('queries whose count differs', wrong, '≤', 0, { unit: '' }),
    ...queryTargets(ours, engines, 1.5),
    target('build time / FTS5', ours?.build?.seconds / fts5?.build?.seconds, '≤', 0.6, { aim: 0.4 }),
    target('build time, text stored / FTS5', ours?.storedBuild?.seconds / fts5?.storedBuild?.seconds, '≤', 0.75, {
      aim: 0.5,
    }),
    target('build time, one core / FTS5', ours?.oneCoreBuild?.seconds / fts5?.oneCoreBuild?.seconds, '≤', 0.85, {
      aim: 0.6,
    }),
    target('peak memory of the build', ours?.build?.peakBytes / MB, '≤', 250, { unit: ' MB', aim: 150 }),
    target('size / Lucene', ours?.build?.bytes / lucene?.build?.bytes, '<', 1, {
      aim: (12 * MB) / lucene?.build?.bytes,
    }),
    target('open and first query / MiniSearch', ours?.firstMilliseconds / minisearch?.firstMilliseconds, '≤', 0.01, {
      aim: fts5?.firstMilliseconds / minisearch?.firstMilliseconds,
    }),
    target('memory after all queries', ours?.residentBytes / MB, '≤', 130, { unit: ' MB', aim: 80 }),
  ];
}
