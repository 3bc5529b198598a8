/** Measures the building of an index. */
import { mkdirSync, readdirSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { repeat, runProcess } from './processes.js';
import { median, sum } from './statistics.js';

/** @typedef {{ seconds: number, peakBytes: number, bytes: number, files: number, runs: number }} Build */

/**
 * @param {string} directory
 * @returns {{ bytes: number, files: number }}
 */
export function sizeOf(directory) {
  const files = readdirSync(directory, { recursive: true })
    .map((name) => statSync(join(directory, name)))
    .filter((entry) => entry.isFile());
  return { bytes: sum(files.map((file) => file.size)), files: files.length };
}

/**
 * Runs a command that builds into `directory`, which is emptied before each run and holds the index afterwards.
 * @param {string[]} command
 * @param {string} directory
 * @param {{ runs?: number, tree?: boolean }} [options]
 * @returns {Promise<Build>} the median time and peak memory of the whole process
 */
export async function measureBuild(command, directory, { runs = 1, tree } = {}) {
  const builds = await repeat(runs, () => {
    rmSync(directory, { recursive: true, force: true });
    mkdirSync(directory, { recursive: true });
    return runProcess(command, { tree });
  });
  return { ...medianBuild(builds), ...sizeOf(directory) };
}

/** @param {Build[]} builds */
export function medianBuild(builds) {
  return {
    bytes: builds[0].bytes,
    files: builds[0].files,
    seconds: median(builds.map((build) => build.seconds)),
    peakBytes: median(builds.map((build) => build.peakBytes)),
    runs: builds.length,
  };
}
