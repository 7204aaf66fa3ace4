import type { InputError, Message } from '../../model/messages.ts';
import { LineScanner } from '../text/line-scanner.ts';
import type { Source } from '../text/source.ts';

export class ContestScanner extends LineScanner {
  constructor(source: Source) {
    super(source, 'ispd');
  }

  /** A whole number from 0 up to `most`. */
  whole(index: number, what: string, most: number): number {
    const value = this.number(index, what);
    if (Number.isInteger(value) && value >= 0 && value <= most) return value;
    throw this.error(
      'bad-number',
      `Found ${this.word(index)} for ${what} in "${this.words().join(' ')}".`,
      `Give a whole number from 0 to ${most}.`,
    );
  }

  /** The present line is not of the form given. */
  unexpected(form: string): InputError {
    return this.error('syntax', `Cannot read "${this.words().join(' ')}" here.`, `Expected "${form}".`);
  }

  cutShort(block: string): InputError {
    return this.error('cut-short', `The file ends inside ${block}.`, 'Copy it again if it was cut short.');
  }

  /** Moves to the next line of a block. False on its closing line, which has END as its first or second word. */
  nextInBlock(block: string): boolean {
    if (!this.next()) throw this.cutShort(block);
    return !(this.count <= 2 && (this.is(0, 'end') || this.is(1, 'end')));
  }
}

/** Counts the lines with one harmless flaw, for one warning that points to the first. */
export class Tally {
  readonly #lines: ContestScanner;
  readonly #code: string;
  readonly #flaw: string;
  #count = 0;
  #first = { line: 0, example: '' };

  constructor(lines: ContestScanner, code: string, flaw: string) {
    this.#lines = lines;
    this.#code = code;
    this.#flaw = flaw;
  }

  add(example: string): void {
    if (this.#count++ === 0) this.#first = { line: this.#lines.line, example };
  }

  warnings(): Message[] {
    const { line, example } = this.#first;
    const text = `${this.#flaw}: ${this.#count} in all, such as "${example}".`;
    const file = this.#lines.source.name;
    return this.#count > 0 ? [{ severity: 'warning', code: `ispd.${this.#code}`, file, line, text }] : [];
  }
}
