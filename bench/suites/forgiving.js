/**
 * What forgiving costs when warm: beside the same query read plainly, and for a typo beside Lucene's fuzzy query. The
 * first is timed with default options, which load the hits' documents, and with ids alone, where planning weighs most.
 */
import { wordsOf } from '../engines/syntax.js';
import { measureBuild } from '../harness/builds.js';
import { buildCommand, eachEngine, runTask } from '../harness/engines.js';
import { writeLines } from '../harness/inputs.js';
import { measured } from '../harness/outcome.js';
import { mean, seededRandom } from '../harness/statistics.js';
import { labelOf, printTable } from '../report/tables.js';
import { target } from '../report/targets.js';

export const engines = ['termstone', 'lucene'];
/** The classes that a search box can express. */
const CLASSES = ['union', 'intersection', 'phrase'];
/** The methods of engines/termstone.js: the plain one, and the forgiving ones for any word and for all. */
const LOADS = {
  documents: ['documents', 'forgivingDocuments', 'forgivingAllDocuments'],
  ids: ['search', 'forgiving', 'forgivingAll'],
};
const TYPOS = 300;
const LONG_WORD = 8;
const LETTERS = 'abcdefghijklmnopqrstuvwxyz';

/** Long words of random documents, each with any one letter replaced so that the corpus lacks it. */
function drawTypos(texts, vocabulary) {
  const random = seededRandom();
  const typos = new Set();
  for (let tries = 0; typos.size < TYPOS && tries < 100 * TYPOS; tries++) {
    const words = wordsOf(texts[random(texts.length)]);
    const word = words[random(words.length)] ?? '';
    const at = random(word.length);
    const typo = word.slice(0, at) + LETTERS[random(LETTERS.length)] + word.slice(at + 1);
    if (word.length >= LONG_WORD && !vocabulary.has(typo)) typos.add(typo);
  }
  return [...typos];
}

const asTyped = (query) => query.replaceAll('+', '');

async function respelledAmong(directory, queries) {
  const index = await (await import('../../dist/node/index.js')).openIndex(directory);
  const respelled = new Set();
  for (const { query } of queries) {
    if ((await index.search(asTyped(query), { forgiving: true })).corrected) respelled.add(query);
  }
  await index.close();
  return respelled;
}

function summaryOf(rows) {
  const [plain, forgiving] = ['plain', 'forgiving'].map((reading) => mean(rows.map((row) => row[reading])));
  return { queries: rows.length, plain, forgiving };
}

/** @param {import('../harness/inputs.js').Context} context */
export async function run(context) {
  const { inputs, options } = context;
  const [corpus, texts, queries] = [await inputs.corpus(), await inputs.texts(), await inputs.queries()];
  const vocabulary = new Set();
  for (const text of texts) for (const word of wordsOf(text)) vocabulary.add(word);
  const typos = drawTypos(texts, vocabulary);
  const results = await eachEngine(context, async (engine, directory) => {
    await measureBuild(buildCommand(engine, corpus, directory, engine === 'termstone' ? 'stored' : 'bare'), directory);
    const time = async (method, lines) => {
      const file = writeLines(`${directory}.queries`, lines);
      return (await runTask(engine, 'time', directory, method, file, options.seconds)).microseconds;
    };
    const fuzzyWords = typos.map((typo) => `${typo}~2`);
    if (engine !== 'termstone') return { typo: mean(await time('search', fuzzyWords)) };
    const loads = {};
    const respelled = await respelledAmong(directory, queries);
    for (const [load, [plainly, any, all]] of Object.entries(LOADS)) {
      const rows = [];
      for (const kind of CLASSES) {
        const lines = queries.filter((each) => each.kind === kind).map(({ query }) => query);
        const plain = await time(plainly, lines);
        const forgiving = await time(kind === 'intersection' ? all : any, lines.map(asTyped));
        rows.push(...lines.map((line, i) => ({ kind, line, plain: plain[i], forgiving: forgiving[i] })));
      }
      loads[load] = {
        ...Object.fromEntries(CLASSES.map((kind) => [kind, summaryOf(rows.filter((row) => row.kind === kind))])),
        all: summaryOf(rows),
        'not respelled': summaryOf(rows.filter(({ line }) => !respelled.has(line))),
      };
    }
    return { typo: mean(await time('forgiving', typos)), loads };
  });
  return { engines: results };
}

/** @param {Awaited<ReturnType<typeof run>>} results */
export function print({ engines }) {
  for (const [load, classes] of Object.entries(engines.termstone?.loads ?? {})) {
    printTable(
      [`with ${load}`, 'queries', 'plain µs', 'forgiving µs', 'ratio'],
      Object.entries(classes).map(([name, { queries, plain, forgiving }]) => [
        name,
        queries,
        plain,
        forgiving,
        forgiving / plain,
      ]),
    );
  }
  printTable(
    ['a misspelt word', 'mean µs'],
    measured(engines).map(([name, { typo }]) => [labelOf(name), typo]),
  );
}

/** @param {Awaited<ReturnType<typeof run>>} results */
export function targets({ engines }) {
  const ratioWith = (load) => {
    const times = engines.termstone?.loads?.[load]['not respelled'];
    return times?.forgiving / times?.plain;
  };
  return [
    ...Object.keys(LOADS).map((load) => target(`forgiving / plain, with ${load}`, ratioWith(load), '≤', 3)),
    target("a misspelt word / Lucene's fuzzy query", engines.termstone?.typo / engines.lucene?.typo, '≤', 1),
  ];
}
