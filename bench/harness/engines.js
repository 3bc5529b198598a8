/** The engines as the suites see them: what each needs, and the command that gives it a task. */
import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { attempt, measured, Missing, need } from './outcome.js';
import { BENCH, CLI, OUT, ROOT } from './paths.js';
import { findOnPath, runProcess } from './processes.js';

const JARS = '/usr/share/java';
const LUCENE_MODULES = ['core', 'analyzers-common', 'queryparser', 'facet'];
const JAVA_SOURCES = ['Lucene.java', 'Catalogue.java'].map((name) => join(BENCH, 'engines', name));
const CLASSES = join(OUT, 'classes');

/** `caveat` says where an engine's search is not the same work as termstone's. */
export const ENGINES = {
  termstone: { label: 'termstone' },
  lucene: { label: 'Lucene', caveat: 'keeps no ids, and returns document numbers' },
  fts5: {
    label: 'SQLite FTS5',
    npm: 'better-sqlite3',
    caveat: 'keeps row numbers for ids; beside a required word, optional words do not add to the score',
  },
  minisearch: {
    label: 'MiniSearch',
    npm: 'minisearch',
    caveat: 'has no positions, so no phrases; beside a required word, optional words do not add to the score',
  },
  flexsearch: {
    label: 'FlexSearch',
    npm: 'flexsearch',
    caveat: 'has no BM25 and no phrases, and is given only plain unions and intersections',
  },
  leveldb: { label: 'LevelDB', npm: 'classic-level' },
  lunr: { label: 'Lunr', npm: 'lunr' },
  pagefind: { label: 'Pagefind', npm: 'pagefind' },
};

const manifestOf = (npm) => join(BENCH, 'node_modules', npm, 'package.json');
const versionIn = (manifest) => JSON.parse(readFileSync(manifest, 'utf8')).version;

/**
 * Installs the peers if one of these engines lacks its package. Those that fail to install are reported as missing.
 * @param {string[]} names
 */
export function installPeers(names) {
  if (names.every((name) => !ENGINES[name].npm || existsSync(manifestOf(ENGINES[name].npm)))) return;
  console.error('Installing the peers into bench/node_modules; SQLite may take a few minutes to compile.');
  spawnSync('npm', ['ci', '--prefix', BENCH], { cwd: BENCH, stdio: ['ignore', process.stderr, process.stderr] });
}

/** The benchmark measures dist/, which is easy to forget while tuning. */
export function warnIfStale() {
  if (!existsSync(CLI)) return;
  const source = join(ROOT, 'src');
  const built = statSync(CLI).mtimeMs;
  if (readdirSync(source, { recursive: true }).some((name) => statSync(join(source, name)).mtimeMs > built)) {
    console.error('Warning: src/ is newer than dist/. Run `npm run build` to measure the current code.');
  }
}

/** Debian names each jar by its version. */
function findLucene() {
  const jars = existsSync(JARS) ? readdirSync(JARS) : [];
  const version = jars.map((jar) => /^lucene-core-(8\.[\d.]+)\.jar$/.exec(jar)?.[1]).find(Boolean);
  if (!version) throw new Missing(`Lucene 8 is not in ${JARS} (apt-get install liblucene8-java)`);
  const paths = LUCENE_MODULES.map((module) => join(JARS, `lucene-${module}-${version}.jar`));
  return { version, classPath: [CLASSES, ...paths].join(delimiter) };
}

/** Makes an engine ready to run, and gives its version. */
async function prepare(name) {
  if (name === 'termstone') {
    need(CLI, 'npm run build');
    return versionIn(join(ROOT, 'package.json'));
  }
  if (name === 'lucene') {
    const { version, classPath } = findLucene();
    const javac = findOnPath('javac', 'default-jdk-headless');
    await runProcess([javac, '-cp', classPath, '-d', CLASSES, ...JAVA_SOURCES]);
    return version;
  }
  const { npm } = ENGINES[name];
  return `${npm} ${versionIn(need(manifestOf(npm), 'npm ci --prefix bench'))}`;
}

/**
 * Measures a suite's engines one at a time. One that is missing or fails does not stop the rest.
 * @template T
 * @param {{ suite: string, engines: string[], scratch: string }} context
 * @param {(name: string, directory: string) => Promise<T>} measure is given a path for the engine's files
 * @returns {Promise<Record<string, T & { version: string }>>}
 */
export async function eachEngine({ suite, engines, scratch }, measure) {
  const results = {};
  for (const name of engines) {
    console.error(`${suite}: measuring ${ENGINES[name].label}`);
    results[name] = await attempt(async () => ({
      version: await prepare(name),
      ...(await measure(name, join(scratch, name))),
    }));
  }
  return results;
}

/**
 * Measures each engine several times, with the engines taking turns, so that a slow spell of the machine hits all alike.
 * @template T, R
 * @param {Parameters<typeof eachEngine>[0]} context
 * @param {Record<string, T>} prepared what `eachEngine` gave. An engine that has a problem there is left out
 * @param {number} runs
 * @param {(name: string, directory: string) => Promise<R>} measure
 * @param {(runs: R[]) => object} summarize
 */
export async function inTurns({ suite, scratch }, prepared, runs, measure, summarize) {
  const results = { ...prepared };
  const all = Object.fromEntries(Object.keys(prepared).map((name) => [name, []]));
  for (let run = 1; run <= runs; run++) {
    for (const [name] of measured(results)) {
      console.error(`${suite}: ${ENGINES[name].label}, run ${run} of ${runs}`);
      results[name] = await attempt(async () => {
        all[name].push(await measure(name, join(scratch, name)));
        return { ...prepared[name], ...summarize(all[name]) };
      });
    }
  }
  return results;
}

function taskCommand(name, task, ...args) {
  if (name !== 'lucene') return [process.execPath, join(BENCH, 'worker.js'), name, task, ...args];
  // The parallel collector has the cheapest write barrier, and the default one builds in less memory.
  const collector = ['time', 'stream', 'reopen'].includes(task) ? ['-XX:+UseParallelGC'] : [];
  return ['java', ...collector, '-cp', findLucene().classPath, 'Lucene', task, ...args];
}

/**
 * Runs one of worker.js's tasks in a new process.
 * @param {string} name
 * @param {string} task
 * @param {...(string | number)} args
 * @returns {Promise<any>} its result
 */
export async function runTask(name, task, ...args) {
  return JSON.parse((await runProcess(taskCommand(name, task, ...args.map(String)))).stdout);
}

/**
 * @param {...string} args
 * @returns {string[]} a call of termstone's command line
 */
export const termstone = (...args) => [process.execPath, CLI, ...args];

/**
 * @param {string} name
 * @param {string} corpus
 * @param {string} directory
 * @param {'bare' | 'stored' | 'segments'} variant without the text, with it, or without it in ten segments
 * @returns {string[]} the command that indexes a corpus
 */
export function buildCommand(name, corpus, directory, variant) {
  if (name !== 'termstone' || variant === 'segments') return taskCommand(name, 'build', corpus, directory, variant);
  return termstone('index', corpus, '--out', directory, ...(variant === 'bare' ? ['--no-store'] : []));
}
