/** The words that a prefix or a fuzzy clause stands for. */
import { compareRanges } from '../../encoding/bytes.js';
import { fromUtf8, toUtf8 } from '../../encoding/utf8.js';
import type { Space } from '../../segment/keys.js';
import type { DictionaryWalk } from './dictionary-walk.js';
import { EditDistance } from '../../analysis/edit-distance.js';
import type { Snapshot } from '../context/snapshot.js';
import { FoundWords, type Expansion } from './found-words.js';
import { rangeOfPrefix } from '../../query/value-clauses.js';
import type { FieldSet, Stretch } from './word-cursor.js';

export interface Pattern {
  readonly word: string;
  /** Undefined for a prefix. */
  readonly maxEdits?: number;
  readonly prefixLength?: number;
  /** Whether it is enough that a start of the word is within `maxEdits`. */
  readonly asPrefix?: boolean;
  /** The digits that the words must have, and no others. */
  readonly digits?: string;
  /** Where in the words it stands, if not at their start. */
  readonly inside?: 'anywhere' | 'end';
  /** The last character of a prefix stands for this many, from itself on. */
  readonly span?: number;
  /** By default, that of whole words. */
  readonly space?: Space;
}

/** Whether a key's word, which starts after its first byte and runs up to `end`, has what the pattern asks for. */
function testOf({ word, inside, digits }: Pattern): Stretch['accepts'] {
  if (digits !== undefined) return (key, end) => fromUtf8(key, 1, end).replace(/\D/g, '') === digits;
  if (!inside) return undefined;
  const part = toUtf8(word);
  return (key, end) => {
    for (let at = end - part.length; at > 0; at = inside === 'end' ? 0 : at - 1) {
      if (key[at] === part[0] && compareRanges(key, at, part.length, part, 0, part.length) === 0) return true;
    }
    return false;
  };
}

export function stretchOf({ wordSpace }: Snapshot, fields: FieldSet, pattern: Pattern): Stretch {
  const { word, maxEdits, prefixLength = 0, span, space = wordSpace } = pattern;
  const edits = maxEdits === undefined ? undefined : new EditDistance(word, maxEdits, pattern.asPrefix);
  const prefix = edits ? [...word].slice(0, prefixLength).join('') : pattern.inside ? '' : word;
  const range = span
    ? {
        start: toUtf8(word),
        end: toUtf8(word.slice(0, -1) + String.fromCharCode(word.charCodeAt(word.length - 1) + span)),
      }
    : rangeOfPrefix(prefix);
  return { space, fields, range, eager: true, edits, accepts: testOf(pattern) };
}

export function editsAt({ stretch: { edits }, word }: DictionaryWalk): number {
  return edits?.admits(word.bytes, 0, word.length) ? edits.distance : 0;
}

/** A word as it is most often written. */
export function spellingOf({ word, terms }: Expansion): string {
  const infos = terms.flatMap((term) => term?.infos.filter((info) => info !== undefined) ?? []);
  return infos.reduce((best, info) => (info.docFreq > best.docFreq ? info : best)).spelling ?? word;
}

/** Without `typed`, the typed word ranks by its frequency like any other. */
export async function expand(walk: DictionaryWalk, limit: number, typed?: string): Promise<FoundWords> {
  const found = new FoundWords(walk, limit);
  const typedLength = typed === undefined ? -1 : toUtf8(typed).length;
  while (walk.step() || (await walk.load())) {
    found.add(walk.stretch.edits ? editsAt(walk) : Number(walk.word.length !== typedLength));
  }
  found.trim();
  return found;
}
