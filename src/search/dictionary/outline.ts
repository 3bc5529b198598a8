/**
 * The first characters of the words in one block of a dictionary, as a trie. A fuzzy word rules out nearly all others
 * by those, so with the outline it passes over a block's entries without touching them, or even having the block.
 *
 *     (character (32 bits) | first child (16) | offset (16))*      for a root, all nodes level by level, and an end mark
 *
 * Most searches stay in the top levels, which this order puts in a few cache lines. A node's offset is that of its
 * first entry in the block, and the entries before its first child's are its own. Above `DEPTH` they are those of the
 * word that ends there. From there on they are any that begin so.
 */
import { bitOf, characterAt, widthOf, type EditDistance } from '../../analysis/edit-distance.js';
import { corrupt } from '../../errors.js';
import { textEnd, type Space } from '../../segment/keys.js';
import { BlockCursor } from '../../sstable/format/block.js';

/** Every word has a node for each of this many characters. */
const DEPTH = 7;
/** Beyond that, a node is given children once it has this many entries. */
const CROWDED = 8;
const MAX_DEPTH = 32;
/** A block of 16 KiB has far fewer nodes and bytes. */
const MAX_FIELD = 0xffff;

const entry = new BlockCursor();

const childOf = (outline: Int32Array, node: number): number => outline[2 * node + 1] >>> 16;
const offsetOf = (outline: Int32Array, node: number): number => outline[2 * node + 1] & MAX_FIELD;

export function outlineOf(block: Uint8Array, space: Space): Int32Array {
  /** For each node of each level: its character, how many nodes the next level had before its children, its offset. */
  const levels: number[][] = [[0, 0, 0], []];
  /** By depth, for the current word: its character, and the first entry that began as it does up to there. */
  const characters: number[] = [];
  const firsts: number[] = [];
  /** How many of those characters are known, and how many have nodes. */
  let [known, placed] = [0, 0];
  let offset = entry.open(block).position;
  for (let count = 0; entry.next() && entry.key[0] <= space; offset = entry.position, count++) {
    const { key } = entry;
    const end = key[0] < space ? 0 : textEnd(key, entry.keyLength);
    for (let at = 1, depth = 0; at < end && depth < MAX_DEPTH; at += widthOf(key[at]), depth++) {
      const character = characterAt(key, at);
      if (depth >= known || character !== characters[depth]) {
        characters[depth] = character;
        firsts[depth] = count;
        known = depth + 1;
        placed = Math.min(placed, depth);
      }
      if (depth < placed) continue;
      if (depth >= DEPTH && count - firsts[depth - 1] < CROWDED) break;
      levels[++placed].push(character, (levels[placed + 1] ??= []).length / 3, offset);
    }
  }
  // The last level is empty, and takes the end mark.
  levels[levels.length - 1].push(0, 0, offset);
  const count = levels.reduce((sum, level) => sum + level.length / 3, 0);
  if (Math.max(count, offset) > MAX_FIELD) throw corrupt('a block of words is too large');
  const outline = new Int32Array(2 * count);
  let node = 0;
  for (const level of levels) {
    const nextLevel = node + level.length / 3;
    for (let i = 0; i < level.length; i += 3, node++) {
      outline[2 * node] = level[i];
      outline[2 * node + 1] = (Math.min(count - 1, nextLevel + level[i + 1]) << 16) | level[i + 2];
    }
  }
  return outline;
}

/** Follows the branches of outlines that an automaton admits. */
export class Sifter {
  /** Of the last outline: the starts and ends of the runs of entries that may be within reach, the last first. */
  readonly runs: number[] = [];
  /** How many of its nodes were tried, and whether the automaton stands at a refusal of the start of its last word. */
  visited = 0;
  isRefused = false;

  constructor(private readonly edits: EditDistance) {}

  sift(outline: Int32Array): void {
    this.visited = 0;
    this.isRefused = false;
    this.edits.restart();
    this.descend(outline, 0, 0, (outline.length >> 1) - 1);
    if (this.runs.length > 0) this.runs.reverse();
  }

  /** Tries the children of a node at `depth`, whose entries end where those of the node `after` start. */
  private descend(outline: Int32Array, parent: number, depth: number, after: number): void {
    const { edits } = this;
    const first = childOf(outline, parent);
    const end = childOf(outline, parent + 1);
    this.visited += end - first;
    const { hopes } = edits;
    for (let node = first; node < end; node++) {
      // The last is always tried, since its refusal tells where to go on.
      if ((hopes & bitOf(outline[2 * node])) === 0 && node + 1 < end) continue;
      const next = node + 1 < end ? node + 1 : after;
      if (edits.take(depth, outline[2 * node])) {
        const child = childOf(outline, node);
        const isLeaf = child === childOf(outline, node + 1);
        if (depth + 1 >= DEPTH || edits.matches) this.addRun(outline, node, isLeaf ? next : child);
        this.isRefused = false;
        if (!isLeaf) this.descend(outline, node, depth + 1, next);
      } else {
        this.isRefused = !edits.admitsAll;
        if (!this.isRefused) this.addRun(outline, node, next);
      }
    }
  }

  /** Adds the entries from one node's offset up to another's. */
  private addRun(outline: Int32Array, from: number, to: number): void {
    const { runs } = this;
    const start = offsetOf(outline, from);
    const end = offsetOf(outline, to);
    if (runs.length > 0 && runs[runs.length - 1] === start) runs[runs.length - 1] = end;
    else if (start < end) runs.push(start, end);
  }
}
