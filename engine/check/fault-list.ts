import type { Message } from '../model/messages.ts';

const LISTED_PER_CODE = 20;

/** Counts every fault, but words only the first few of each kind. */
export class FaultList {
  readonly #listed: Message[] = [];
  readonly #counts = new Map<string, number>();

  add(code: string, describe: () => Omit<Message, 'severity' | 'code'>): void {
    const count = (this.#counts.get(code) ?? 0) + 1;
    this.#counts.set(code, count);
    if (count <= LISTED_PER_CODE) this.#listed.push({ severity: 'error', code, ...describe() });
  }

  messages(): Message[] {
    const unlisted = [...this.#counts].filter(([, count]) => count > LISTED_PER_CODE);
    return this.#listed.concat(
      unlisted.map(([code, count]) => {
        return {
          severity: 'error',
          code,
          text: `There are ${count - LISTED_PER_CODE} more faults of this kind.`,
        };
      }),
    );
  }
}
