import { InputError } from '../../model/messages.ts';
import type { NameTable } from './name-table.ts';
import type { Source } from './source.ts';

const LF = 10;
const SPACE = 32;
const HASH = 35;
const MINUS = 45;
const DOT = 46;
const ZERO = 48;
const COLON = 58;
const LOWER_CASE_BIT = 32;
/** More digits than this would not add up exactly in a double. */
const EXACT_DIGITS = 15;
const DECIMAL = /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i;

/**
 * Walks a file of lines of words without making a string for each. Blank lines and `#` comments are
 * skipped, and so is a colon that stands alone.
 */
export class LineScanner {
  readonly source: Source;
  /** The present line's number, from 1, and how many words it has. */
  line = 0;
  count = 0;
  readonly #codePrefix: string;
  readonly #starts: number[] = [];
  readonly #ends: number[] = [];
  #at = 0;

  /** `codePrefix` starts the codes of this scanner's errors. */
  constructor(source: Source, codePrefix: string) {
    this.source = source;
    this.#codePrefix = codePrefix;
  }

  /** Moves to the next line that has words. False at the end of the file. */
  next(): boolean {
    const { bytes } = this.source;
    const end = bytes.length;
    let at = this.#at;
    let count = 0;
    while (count === 0 && at < end) {
      this.line++;
      while (at < end && bytes[at] !== LF) {
        if (bytes[at] <= SPACE) at++;
        else if (bytes[at] === HASH) while (at < end && bytes[at] !== LF) at++;
        else {
          const start = at;
          while (at < end && bytes[at] > SPACE) at++;
          if (at - start === 1 && bytes[start] === COLON) continue;
          this.#starts[count] = start;
          this.#ends[count++] = at;
        }
      }
      at++;
    }
    this.#at = at;
    this.count = count;
    return count > 0;
  }

  /** Empty if the line has no such word. */
  word(index: number): string {
    return index < this.count
      ? this.source.bytes.toString('utf8', this.#starts[index], this.#ends[index])
      : '';
  }

  /** The line's words, for messages and for lines too rare to matter for speed. */
  words(): string[] {
    return Array.from({ length: this.count }, (_, index) => this.word(index));
  }

  /** Whether the word is this keyword, in any case and with or without a colon. Give it in lower case. */
  is(index: number, keyword: string): boolean {
    if (index >= this.count) return false;
    const { bytes } = this.source;
    const start = this.#starts[index];
    const length = this.#ends[index] - start - (bytes[this.#ends[index] - 1] === COLON ? 1 : 0);
    if (length !== keyword.length) return false;
    for (let at = 0; at < length; at++) {
      if ((bytes[start + at] | LOWER_CASE_BIT) !== (keyword.charCodeAt(at) | LOWER_CASE_BIT)) return false;
    }
    return true;
  }

  /** The word's id in a table, or NONE. */
  find(index: number, table: NameTable): number {
    return table.find(this.source.bytes, this.#starts[index], this.#ends[index]);
  }

  /** Adds the word to a table and gives its id, or NONE if it was there. */
  addTo(index: number, table: NameTable): number {
    return table.add(this.source.bytes, this.#starts[index], this.#ends[index]);
  }

  /** `what` names the value in the error, as in "the width". */
  number(index: number, what: string): number {
    const value = index < this.count ? this.#parse(index) : NaN;
    if (Number.isFinite(value)) return value;
    const found = index < this.count ? `"${this.word(index)}"` : 'nothing';
    throw this.error(
      'bad-number',
      `Expected a number for ${what} of "${this.word(0)}", but found ${found}.`,
      'Correct the line, or export the file again if it was cut short.',
    );
  }

  error(code: string, text: string, remedy: string): InputError {
    const { name: file } = this.source;
    return new InputError({ code: `${this.#codePrefix}.${code}`, file, line: this.line, text, remedy });
  }

  #parse(index: number): number {
    const { bytes } = this.source;
    const end = this.#ends[index];
    const negative = bytes[this.#starts[index]] === MINUS;
    let at = this.#starts[index] + (negative ? 1 : 0);
    let digits = 0;
    let value = 0;
    let divisor = 0;
    for (; at < end; at++) {
      const digit = bytes[at] - ZERO;
      if (digit >= 0 && digit <= 9) {
        value = value * 10 + digit;
        divisor *= 10;
        digits++;
      } else if (bytes[at] === DOT && divisor === 0) divisor = 1;
      else break;
    }
    if (at === end && digits > 0 && digits <= EXACT_DIGITS)
      return (negative ? 0 - value : value) / (divisor || 1);
    const word = this.word(index);
    return DECIMAL.test(word) ? Number(word) : NaN;
  }
}
