import { LineScanner } from '../text/line-scanner.ts';
import type { Source } from '../text/source.ts';

/** A line scanner that passes over the banner and remembers the counts that the file declares. */
export class BookshelfScanner extends LineScanner {
  readonly #countNames: readonly string[];
  readonly #declared = new Map<string, number>();
  #inHeader = true;

  /** `countNames` are in lower case. */
  constructor(source: Source, countNames: readonly string[] = []) {
    super(source, 'bookshelf');
    this.#countNames = countNames;
  }

  override next(): boolean {
    while (super.next()) {
      if (!this.#inHeader) return true;
      if (this.is(0, 'ucla')) continue;
      const [name, value] = this.words()
        .join(' ')
        .toLowerCase()
        .split(/[\s:]+/);
      if (!this.#countNames.includes(name)) {
        this.#inHeader = false;
        return true;
      }
      this.#declared.set(name, Number(value));
    }
    return false;
  }

  /** Fewer than declared means that the file was cut short. More is harmless. */
  expectCount(name: string, what: string, found: number): void {
    const declared = this.#declared.get(name) ?? 0;
    if (found >= declared) return;
    throw this.error(
      'too-few',
      `The file declares ${declared} ${what} but ends after ${found}.`,
      'Copy it again if it was cut short, or correct the count at its top.',
    );
  }
}
