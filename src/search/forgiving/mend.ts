/** Finds out what was meant by the pieces that the index hardly knows: another word, two words, or a compound's parts. */
import type { Token } from '../../analysis/tokens.js';
import { Space } from '../../segment/keys.js';
import { anyOf, isPhrase, mostFrequent, type PlanNode, type TextNode } from '../plan/nodes.js';
import { planTokens } from '../plan/text-nodes.js';
import { isAbsent, SCARCE, type Lexicon } from './lexicon.js';
import { editsFor, RARE, respell, type Respelling } from './respell.js';
import {
  draftUnits,
  expands,
  halvesOf,
  LONG_HALF,
  partsIn,
  phraseOf,
  planPiece,
  shortHalvesOf,
  type Unit,
} from './units.js';
import type { Mended } from './mended.js';
import { planUnspaced } from './unspaced.js';

/** A rare word is taken for a typo only of one that is this many times as frequent. */
const LIKELIER = 10;
/** Each may take a walk through the dictionary. */
const MAX_RESPELLED = 8;
const SHORTEST_IN_COMPOUND = 3;
const MAX_COMPOUND_TOKENS = 16;
const KANA_WORD = /^[\u3041-\u30ff\uff66-\uff9f]+$/;

const isSingle = (node: PlanNode): node is TextNode =>
  node.kind === 'text' && node.slots.length === 1 && !isPhrase(node);

/** A word in capitals, or with a first one, if the typed word was. */
function inCaseOf(typed: string, word: string): string {
  if (typed[0] === typed[0].toLowerCase()) return word;
  return typed === typed.toUpperCase() ? word.toUpperCase() : word[0].toUpperCase() + word.slice(1);
}

export class Mender {
  /** What stands for each token that was respelled. */
  private readonly edits: { token: Token; spelling: string }[] = [];
  /** The tokens that may be respelled. */
  private readonly eligible = new Set<Token>();

  constructor(
    private readonly lexicon: Lexicon,
    private readonly ranked: boolean,
    private readonly needsAll: boolean,
  ) {}

  /** Whether a unit needs `mend`. The words of most queries do not. */
  doubts({ piece, plain, hasSynonyms }: Unit): boolean {
    const { kind, tokens, text, isSettled } = piece;
    if (isSettled || hasSynonyms) return false;
    if (kind === 'unspaced') return tokens.length > 1 && (this.needsAll || KANA_WORD.test(text));
    return kind === 'word' && (tokens.length > 1 || mostFrequent(plain.slots[0].terms) <= SCARCE);
  }

  /** Picks the tokens that may be respelled, the rarest first, before any task starts and in whatever order they end. */
  choose(pieces: readonly Mended[]): void {
    const frequencyOf = ({ word }: Token): number => mostFrequent(this.lexicon.slot(word).terms);
    const tokens = pieces.flatMap((piece) => (piece.kind === 'word' ? piece.tokens : []));
    for (const token of tokens.sort((a, b) => frequencyOf(a) - frequencyOf(b))) {
      if (this.eligible.size < MAX_RESPELLED && /\D/.test(token.word)) this.eligible.add(token);
    }
  }

  /** The pieces that take a unit's place. `around` are the tokens next to it. */
  async mend(unit: Unit, around: readonly (Token | undefined)[]): Promise<Mended[]> {
    const { piece } = unit;
    if (piece.kind === 'unspaced') return [await this.mendRun(unit)];
    return piece.tokens.length > 1 ? this.mendCompound(unit) : this.mendWord(unit, around);
  }

  /** Undefined if nothing was respelled. */
  corrected(text: string): string | undefined {
    const lastFirst = this.edits.sort((a, b) => b.token.start - a.token.start);
    for (const { token, spelling } of lastFirst) {
      text =
        text.slice(0, token.start) + inCaseOf(text.slice(token.start, token.end), spelling) + text.slice(token.end);
    }
    return lastFirst.length > 0 ? text : undefined;
  }

  /** Kana are sounds, so a run of them that occurs whole is one word. */
  private async mendRun({ piece, plain }: Unit): Promise<Mended> {
    const { lexicon } = this;
    if (KANA_WORD.test(piece.text) && (await lexicon.occurs(plain)))
      return { ...piece, needs: 'whole', isSettled: true };
    const all: Mended = { ...piece, needs: 'all', isSettled: true };
    const isCovered = this.needsAll && (await lexicon.occurs(planUnspaced(lexicon, all, false)));
    return isCovered ? all : piece;
  }

  private async mendWord({ piece, plain, others }: Unit, around: readonly (Token | undefined)[]): Promise<Mended[]> {
    const { lexicon } = this;
    const [token] = piece.tokens;
    const isOpen = expands(lexicon, piece);
    const frequency = await this.frequencyOf([plain, ...others.filter(isSingle)], isOpen ? token.word : undefined);
    const isKnown = frequency > 0;
    const [splits, choices] = await Promise.all([
      this.splitsOf(token.word, isKnown),
      frequency > RARE ? [] : this.respell(token, editsFor(token.word), isOpen, isKnown),
    ]);
    const mended: Mended = { ...piece, others: splits, isSettled: true };
    const isSpelt = isKnown || (await this.anyOccurs([...others, ...splits]));
    if (isSpelt) {
      const likelier = choices.find((each) => each.frequency >= LIKELIER * Math.max(1, frequency));
      if (!likelier) return [splits.length > 0 ? mended : piece];
      this.edits.push({ token, spelling: likelier.spelling });
      return [{ ...mended, correction: likelier.word }];
    }
    if (isOpen && lexicon.snapshot.analyzer.variants && (await lexicon.prefixFrequency(token.word, Space.Variants))) {
      const patterns = [{ word: token.word, space: Space.Variants }];
      const reading = { tokens: [token], patterns, orWord: false, label: piece.text, slop: 0 };
      return [{ ...mended, others: [planTokens(lexicon, reading, lexicon.targets, 1, this.ranked)] }];
    }
    if (choices.length > 0) {
      const choice = (choices.length > 1 && (await this.fitting(choices, token, around))) || choices[0];
      return [{ ...piece, tokens: [this.replace(token, choice)], text: '', isSettled: true }];
    }
    // Variants are kept only as stems, which a half-typed word may have passed.
    if (isOpen && lexicon.snapshot.analyzer.variants && lexicon.snapshot.analyzer.stem) {
      const starts = halvesOf(token.word, 1, LONG_HALF).filter(([head]) => head.length >= LONG_HALF);
      const stems = starts.map(([head]) => lexicon.word(head, Space.Variants));
      await lexicon.ready();
      const longest = stems.findLast((stem) => !isAbsent(stem));
      if (longest) return [{ ...mended, others: [longest] }];
    }
    // A name that is nowhere falls back to its parts, but a code such as QX17 does not become any QX.
    const parts = partsIn(lexicon, piece);
    const spellings = parts.map((part) => lexicon.spellings(part));
    await lexicon.ready();
    if (parts.length < 2 || spellings.some((nodes) => nodes.every(isAbsent))) return [piece];
    return parts.map((word) => ({ ...piece, tokens: [{ ...token, word }], text: '', openEnd: false, isSettled: true }));
  }

  private async mendCompound({ piece, plain, others }: Unit): Promise<Mended[]> {
    const { lexicon } = this;
    const occurs = (each: Mended): Promise<boolean> => lexicon.occurs(planPiece(lexicon, each, false));
    const found = await Promise.all([occurs(piece), this.anyOccurs(others)]);
    if (found.includes(true)) return [piece];
    const { tokens, text, openEnd } = piece;
    const last = tokens.length - 1;
    // The letters of the whole name count, so that `os.path.jion` is mended though `jion` alone would not be.
    const chain = tokens.map(({ word }) => word).join('');
    const leastEdits = Math.min(1, editsFor(chain.slice(0, 32)));
    const mendToken = async (token: Token, i: number): Promise<Respelling | undefined> => {
      const { word } = token;
      const isOpen = openEnd && i === last;
      const nodes = lexicon.spellings(word);
      await lexicon.ready();
      const frequency = await this.frequencyOf(nodes, isOpen ? word : undefined);
      if (frequency > SCARCE || word.length < SHORTEST_IN_COMPOUND) return undefined;
      const choices = await this.respell(token, Math.max(leastEdits, editsFor(word)), isOpen, frequency > 0);
      const isSure = frequency === 0 && editsFor(word) > 0;
      if (isSure && choices.length < 2) return choices[0];
      return (await this.fitting(choices, token, [tokens[i - 1], tokens[i + 1]])) ?? (isSure ? choices[0] : undefined);
    };
    const parts = tokens.map((token, i) => ({
      ...piece,
      tokens: [token],
      text: text.slice(token.start - tokens[0].start, token.end - tokens[0].start),
      signs: i === 0 ? piece.signs : '',
      openEnd: openEnd && i === last,
    }));
    // Should it come to the parts, their lookups have then shared the rounds of respelling.
    if (lexicon.snapshot.remote && !openEnd && !isAbsent(plain) && last < MAX_COMPOUND_TOKENS)
      draftUnits(lexicon, parts, { ranked: this.ranked, synonyms: undefined });
    const choices = last < MAX_COMPOUND_TOKENS ? await Promise.all(tokens.map(mendToken)) : [];
    const respelled = tokens.map((token, i) => (choices[i] ? { ...token, word: choices[i].start } : token));
    const whole: Mended = { ...piece, tokens: respelled, text: '', isSettled: true };
    if (choices.some(Boolean) && (await occurs(whole))) {
      choices.forEach((choice, i) => choice && this.replace(tokens[i], choice));
      return [whole];
    }
    // The typo may be in a word that the index has joined, as in `e-mial`.
    const mayBeOne = last === 1 && !choices.some(Boolean) && isAbsent(plain) && this.eligible.has(tokens[0]);
    const [one] = mayBeOne ? await respell(lexicon, chain, { edits: leastEdits, isOpen: false, isKnown: false }) : [];
    if (one) return [{ ...whole, tokens: [this.replace({ ...tokens[0], end: tokens[last].end }, one)] }];
    return parts;
  }

  /** In how many documents the commonest of some words is, or the words that begin with `prefix`. */
  private async frequencyOf(words: readonly TextNode[], prefix: string | undefined): Promise<number> {
    let most = prefix === undefined ? 0 : await this.lexicon.prefixFrequency(prefix);
    for (const { slots } of words) most = Math.max(most, await this.lexicon.frequency(slots[0].terms));
    return most;
  }

  private async anyOccurs(nodes: readonly PlanNode[]): Promise<boolean> {
    const possible = nodes.filter((node) => !isAbsent(node));
    return possible.length > 0 && this.lexicon.occurs(anyOf(possible));
  }

  /**
   * A word as two, of which one is short. First halves lie near the word in the dictionary, so they are tried first.
   * A known word has little else to wait for, so where rounds are slow its second halves share that round.
   */
  private async splitsOf(word: string, isKnown: boolean): Promise<TextNode[]> {
    const { lexicon } = this;
    const { wordSpace, remote } = lexicon.snapshot;
    const halves = shortHalvesOf(lexicon, word);
    const heads = halves.map(([head]) => lexicon.word(head, wordSpace));
    if (remote && isKnown) for (const each of halves) phraseOf(lexicon, each);
    await lexicon.ready();
    const splits = halves.filter((_, i) => !isAbsent(heads[i])).map((each) => phraseOf(lexicon, each));
    await lexicon.ready();
    return splits.filter((split) => !isAbsent(split));
  }

  private async respell(token: Token, edits: number, isOpen: boolean, isKnown: boolean): Promise<Respelling[]> {
    return edits > 0 && this.eligible.has(token) ? respell(this.lexicon, token.word, { edits, isOpen, isKnown }) : [];
  }

  /** The first choice that occurs beside both of a token's neighbours, or else beside one. */
  private async fitting(
    choices: readonly Respelling[],
    token: Token,
    around: readonly (Token | undefined)[],
  ): Promise<Respelling | undefined> {
    const { lexicon } = this;
    const fitsOf = async ({ word }: Respelling): Promise<number> => {
      const pairs = [
        [around[0], { ...token, word }],
        [{ ...token, word }, around[1]],
      ].filter((pair): pair is Token[] => !pair.includes(undefined));
      const found = await Promise.all(pairs.map((pair) => lexicon.occurs(lexicon.phrase(pair))));
      return found.filter(Boolean).length;
    };
    const fits = await Promise.all(choices.map(fitsOf));
    return choices[fits.indexOf(Math.max(1, ...fits))];
  }

  private replace(token: Token, { start, spelling }: Respelling): Token {
    this.edits.push({ token, spelling });
    return { ...token, word: start };
  }
}
