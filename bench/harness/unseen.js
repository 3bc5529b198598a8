/** Streams of queries that are each run once, as a server meets them. The first half warms an engine up. */
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { runTask } from './engines.js';
import { writeLines } from './inputs.js';
import { mean, median, sum, summarize } from './statistics.js';

/** The first half of these only warm the process up. */
const OPENINGS = 40;

/** @typedef {{ kind: string, call: (string | number)[] }} Call a class, and a method with its arguments */

/**
 * @param {string[]} texts
 * @param {(bound: number) => number} random
 * @returns {(length: number) => string[]} draws neighbouring words from a document, without single letters or "webster"
 */
export function wordDrawer(texts, random) {
  return (length) => {
    for (;;) {
      const words = texts[random(texts.length)].split(' ').filter((word) => word.length > 1 && word !== 'webster');
      const start = random(words.length);
      if (start + length <= words.length) return words.slice(start, start + length);
    }
  };
}

/**
 * @param {string} kind
 * @param {number} count
 * @param {() => Call['call']} draw
 * @returns {Call[]} distinct calls: `count` of them, unless the corpus has too few
 */
export function drawCalls(kind, count, draw) {
  const calls = new Map();
  for (let tries = 0; calls.size < count && tries < 50 * count; tries++) {
    const call = draw();
    calls.set(call.join('\t'), { kind, call });
  }
  return [...calls.values()];
}

/**
 * @param {string} engine
 * @param {string} directory its index
 * @param {Call[]} calls
 * @param {string} scratch
 * @returns {Promise<{ answers: string[], classes: Record<string, { queries: number, mean: number, median: number, p99: number }> }>}
 */
export async function runStream(engine, directory, calls, scratch) {
  const { microseconds, answers } = await runTask(engine, 'stream', directory, writeStream(calls, scratch));
  const half = Math.ceil(calls.length / 2);
  const kinds = calls.slice(half).map(({ kind }) => kind);
  return { answers, classes: summarizeClasses(kinds, microseconds.slice(half)) };
}

/**
 * @param {Record<string, Record<string, number>>[]} runs
 * @returns {Record<string, Record<string, number>>} each figure of each class as its median over the runs
 */
export function medianOf(runs) {
  const figuresOf = (kind) =>
    Object.keys(runs[0][kind]).map((figure) => [figure, median(runs.map((run) => run[kind][figure]))]);
  return Object.fromEntries(Object.keys(runs[0]).map((kind) => [kind, Object.fromEntries(figuresOf(kind))]));
}

function writeStream(calls, scratch) {
  return writeLines(
    join(scratch, 'stream'),
    calls.map(({ call }) => call.join('\t')),
  );
}

function summarizeClasses(kinds, microseconds) {
  const classes = [...new Set(kinds)].sort().map((kind) => {
    const times = microseconds.filter((_, i) => kinds[i] === kind);
    return [kind, { queries: times.length, ...summarize(times) }];
  });
  return Object.fromEntries(classes);
}

/**
 * Each query once on a newly opened index, in a process that has run them often on others, so its code is compiled.
 * @param {string} engine
 * @param {string} directory
 * @param {import('./inputs.js').Query[]} queries
 * @param {string} scratch
 */
export async function runOnNewlyOpened(engine, directory, queries, scratch) {
  const file = writeLines(
    join(scratch, 'queries'),
    queries.map(({ query }) => query),
  );
  const passes = await runTask(engine, 'reopen', directory, file, OPENINGS);
  const settled = passes.slice(OPENINGS / 2);
  const kinds = queries.map(({ kind }) => kind);
  return summarizeClasses(
    kinds,
    queries.map((_, i) => median(settled.map((pass) => pass[i]))),
  );
}

/**
 * @param {string} engine
 * @param {string} directory
 * @param {Call[]} calls
 * @param {string} scratch
 * @returns {Promise<number>} calls a second in the stream's second half, with a process running it on each core
 */
export async function runOnEachCore(engine, directory, calls, scratch) {
  const file = writeStream(calls, scratch);
  const runs = await Promise.all(
    Array.from({ length: availableParallelism() }, () => runTask(engine, 'stream', directory, file)),
  );
  return sum(runs.map(({ microseconds }) => 1e6 / mean(microseconds.slice(calls.length / 2))));
}
