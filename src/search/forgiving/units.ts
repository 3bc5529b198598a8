/** For each piece of a forgiving query, all that may match it. It starts the lookups, and decides nothing by them. */
import { joined, partsOf, withoutArticle } from '../../analysis/variants.js';
import type { Piece } from '../../query/pieces.js';
import { Space } from '../../segment/keys.js';
import type { Pattern } from '../dictionary/expansions.js';
import type { PlanNode, TextNode } from '../plan/nodes.js';
import type { Synonyms } from '../plan/synonyms.js';
import { planTokens } from '../plan/text-nodes.js';
import type { Lexicon } from './lexicon.js';
import type { Mended } from './mended.js';
import { planUnspaced } from './unspaced.js';

export interface Unit {
  readonly piece: Mended;
  /** Its tokens as they stand, and the piece as it is read: the same, unless it is open or unspaced. */
  readonly plain: TextNode;
  readonly own: PlanNode;
  /** Other spellings, and synonyms. */
  readonly others: PlanNode[];
  readonly hasSynonyms: boolean;
  /** The word before stemming, and the word with its signs. */
  readonly typed: TextNode | undefined;
  readonly signed: TextNode | undefined;
  readonly correction: TextNode | undefined;
}

/** The pieces of a pasted text after these are matched as they stand. */
export const MAX_FORGIVEN = 32;
/** Any word is also looked for as two that have at least this many letters each. */
export const LONG_HALF = 4;
/** In a longer query the words' forms matter too little to be worth a read each. */
const MAX_TYPED_FORMS = 4;
const MAX_SPLIT_LENGTH = 24;
const TWO_SMALL_NUMBERS = /\d \d\d?$/;
/** In a query, `_`, `/` and their like join words as a hyphen does. */
const OTHER_PUNCTUATION = /[^\P{P}.,'’]+/gu;
const ARTICLE = 'ال';

/** The ways to cut a word in two, whose shorter half has from `least` to `most` characters. */
export function halvesOf(word: string, least: number, most = Infinity): [string, string][] {
  if (word.length < 2 * least || word.length > MAX_SPLIT_LENGTH || /[\d\ud800-\udfff]/.test(word)) return [];
  const halves: [string, string][] = [];
  for (let at = least; at <= word.length - least; at++) {
    if (Math.min(at, word.length - at) <= most) halves.push([word.slice(0, at), word.slice(at)]);
  }
  return halves;
}

/** Those of which one half is short. Only a scarce word is looked for so. */
export function shortHalvesOf({ snapshot }: Lexicon, word: string): [string, string][] {
  return halvesOf(word, snapshot.analyzer.variants ? 2 : 1, LONG_HALF - 1);
}

export function phraseOf(lexicon: Lexicon, words: readonly string[]): TextNode {
  return lexicon.node(words.map((word, i) => lexicon.slot(word, Space.Terms, i)));
}

/** A piece's words, cut where their case changes and between letters and digits. */
export function partsIn(lexicon: Lexicon, { tokens, text }: Piece): string[] {
  const words = tokens.map(({ word }) => word);
  if (words.length === 1 ? words[0] === text && !/\d/.test(text) : text === '') return words;
  const offset = tokens[0].start;
  const parts = tokens.flatMap(({ start, end }) => partsOf(text.slice(start - offset, end - offset)));
  return parts.map((part) => lexicon.snapshot.analyzer.normalize(part)).filter((part) => part !== '');
}

/** Whether a piece stands for more than its tokens. In a large index, one letter would be a tenth of the dictionary. */
export function expands(lexicon: Lexicon, { kind, tokens, openEnd }: Piece): boolean {
  if (kind !== 'word') return kind === 'pattern';
  return openEnd && (tokens.length > 1 || tokens[0].word.length > 1 || !lexicon.isLarge);
}

export function planPiece(lexicon: Lexicon, piece: Piece, ranked: boolean): PlanNode {
  const { tokens, openStart, openEnd } = piece;
  if (!expands(lexicon, piece)) return lexicon.phrase(tokens);
  const patterns = tokens.slice(openStart ? 0 : -1).map(({ word }, i, { length }): Pattern => {
    const isPrefix = openEnd && i === length - 1;
    if (openStart && i === 0) return { word, inside: isPrefix ? 'anywhere' : 'end' };
    return isPrefix ? { word } : { word, maxEdits: 0, prefixLength: word.length };
  });
  const reading = { tokens, patterns, orWord: piece.kind === 'word', label: piece.text, slop: 0 };
  return planTokens(lexicon, reading, lexicon.targets, 1, ranked);
}

/** The other ways to write a word: joined, in parts, or with and without an article. */
function spellingsOf(lexicon: Lexicon, piece: Piece, ranked: boolean): PlanNode[] {
  const { tokens, text } = piece;
  const { word } = tokens[0];
  const others: PlanNode[] = tokens.length === 1 ? lexicon.spellings(word).slice(1) : [];
  const parts = partsIn(lexicon, piece);
  if (parts.length > tokens.length) others.push(phraseOf(lexicon, parts));
  if (text !== '' && text !== word) {
    const whole = lexicon.tokensOf(joined(text.replace(OTHER_PUNCTUATION, '-')) ?? '');
    if (whole.length === 1 && whole[0].word !== word) {
      others.push(
        planPiece(lexicon, { ...piece, tokens: whole }, ranked),
        ...lexicon.spellings(whole[0].word).slice(1),
      );
    }
  }
  if (tokens.length > 1) return others;
  for (const halves of halvesOf(word, LONG_HALF)) others.push(phraseOf(lexicon, halves));
  if (/^[1-9]\d{4,}$/.test(word)) others.push(phraseOf(lexicon, word.split(/(?=(?:\d{3})+$)/)));
  if (word >= '\u0621' && word < '\u064b') {
    const bare = withoutArticle(word);
    others.push(...(bare === word ? [lexicon.word(ARTICLE + bare)] : lexicon.spellings(bare)));
  }
  return others;
}

export interface UnitOptions {
  readonly ranked: boolean;
  readonly synonyms: Synonyms | undefined;
}

export function draftUnits(lexicon: Lexicon, pieces: readonly Mended[], { ranked, synonyms }: UnitOptions): Unit[] {
  const { analyzer } = lexicon.snapshot;
  const isExact = ({ kind }: Piece): boolean => kind === 'phrase' || kind === 'pattern';
  const members = synonyms?.find(pieces.map((piece) => (isExact(piece) ? [] : piece.tokens)));
  const units = pieces.map((piece, i): Unit => {
    const { kind, tokens, signs, correction } = piece;
    const { word } = tokens[0];
    const isFunctionWord = tokens.length === 1 && pieces.length > 1 && analyzer.isFunctionWord?.(word);
    const isForgiven = kind === 'word' && i < MAX_FORGIVEN && !isFunctionWord;
    const plain = lexicon.phrase(tokens);
    const others = isForgiven ? spellingsOf(lexicon, piece, ranked) : [];
    if (piece.others) others.push(...piece.others);
    for (const member of members?.[i] ?? []) {
      const memberTokens = lexicon.tokensOf(member);
      if (memberTokens.length > 0) others.push(lexicon.phrase(memberTokens));
    }
    const hasForms = isForgiven && ranked && analyzer.stem && tokens.length === 1 && pieces.length <= MAX_TYPED_FORMS;
    const isSigned = ranked && signs !== '' && analyzer.variants && i < MAX_FORGIVEN;
    const own = expands(lexicon, piece) ? planPiece(lexicon, piece, ranked) : plain;
    return {
      piece,
      plain,
      own: kind === 'unspaced' ? planUnspaced(lexicon, piece, ranked) : own,
      others,
      hasSynonyms: Boolean(members?.[i].length),
      typed: hasForms ? lexicon.word(word, Space.Words) : undefined,
      signed: isSigned ? lexicon.word(signs + word, Space.Variants) : undefined,
      correction: correction === undefined ? undefined : lexicon.word(correction),
    };
  });
  // Two words may be one, which then stands for each of them.
  const isSingle = ({ kind, tokens }: Piece): boolean => kind === 'word' && tokens.length === 1;
  for (let i = 1; i < Math.min(pieces.length, MAX_FORGIVEN); i++) {
    const [first, second] = [pieces[i - 1], pieces[i]];
    const [head, tail] = [first.tokens[0].word, second.tokens[0].word];
    if (!isSingle(first) || !isSingle(second) || second.signs || TWO_SMALL_NUMBERS.test(`${head} ${tail}`)) continue;
    const whole = lexicon.word(head + tail);
    units[i - 1].others.push(whole);
    units[i].others.push(whole);
  }
  return units;
}
