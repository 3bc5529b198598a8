/**
 * Turns texts into the items of a token line. The built-in tokenizer and the variants never look across white space,
 * so a line that remembers pieces of text need have each analyzed only once.
 */
import type { Analyzer, TokenSink } from '../../analysis/analyzer.js';
import { tokenize } from '../../analysis/tokenizer.js';
import { findVariants } from '../../analysis/variants.js';
import { Item, type TokenLine } from './token-line.js';
import { DROPPED, EntryKind, type Vocabulary } from './vocabulary.js';

const SPACE = 0x20;

export class TextPacker implements TokenSink {
  private field = 0;
  /** Whether the field's region has a position yet. */
  private hasPosition = false;
  /** The text being tokenized, and whether it is a piece that the line will keep. */
  private text = '';
  private isKept = false;
  /** The entries of the variants at the last position. */
  private readonly lastVariants: number[] = [];

  constructor(
    private readonly analyzer: Analyzer,
    private readonly vocabulary: Vocabulary,
    private readonly line: TokenLine,
  ) {}

  addText(field: number, text: string, followsAnother: boolean): void {
    const { line } = this;
    this.field = field;
    this.hasPosition = followsAnother;
    if (line.addPieces && this.analyzer.tokenize === tokenize) line.addPieces(field, text, this.analyze);
    else this.analyze(text, false);
  }

  add(start: number, end: number): void {
    const { text, vocabulary, field } = this;
    this.hasPosition = true;
    // The line will find such a token again, so the vocabulary need not.
    const isWholePiece = this.isKept && end - start === text.length;
    const entry = isWholePiece ? vocabulary.addToken(field, text) : vocabulary.token(field, text, start, end);
    if (vocabulary.isDropped(entry)) return this.line.push(Item.Skip + 1);
    this.line.push(Item.Next + entry);
    if (!this.analyzer.variants || end > text.length) return;
    // Most tokens are plain words between spaces.
    const touches =
      (start > 0 && text.charCodeAt(start - 1) > SPACE) || (end < text.length && text.charCodeAt(end) > SPACE);
    if (!touches && vocabulary.kinds[entry] === EntryKind.Plain) return;
    this.lastVariants.length = 0;
    findVariants(text, start, end, this.addVariant);
  }

  stack(start: number, end: number): void {
    if (!this.hasPosition) return this.add(start, end);
    const entry = this.vocabulary.token(this.field, this.text, start, end);
    if (!this.vocabulary.isDropped(entry)) this.line.push(Item.Stacked + entry);
  }

  private readonly analyze = (text: string, isKept: boolean): void => {
    this.text = text;
    this.isKept = isKept;
    this.vocabulary.forgetText();
    this.analyzer.tokenize(text, this);
  };

  private readonly addVariant = (spelling: string): void => {
    const entry = this.vocabulary.variant(this.field, spelling);
    if (entry === DROPPED || this.lastVariants.includes(entry)) return;
    this.lastVariants.push(entry);
    this.line.push(Item.Variant + entry);
  };
}
