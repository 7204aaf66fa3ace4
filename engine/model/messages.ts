import type { Rect } from './geometry.ts';

/** Something to tell the user. */
export interface Message {
  readonly severity: 'error' | 'warning' | 'info';
  /** Stable, for scripts: `area.what-happened`, such as `bookshelf.unknown-node`. */
  readonly code: string;
  /** What is wrong, naming the object, as a sentence. */
  readonly text: string;
  /** What to do about it, as a sentence. */
  readonly remedy?: string;
  readonly file?: string;
  readonly line?: number;
  /** The name of the constraint concerned. */
  readonly constraint?: string;
  /** The cells and the place to show when the message is chosen. */
  readonly cells?: readonly number[];
  readonly where?: Rect;
}

export type MessageDetails = Omit<Message, 'severity'>;

export function formatMessage({ file, line, severity, code, text, remedy }: Message): string {
  const place = file === undefined ? '' : line === undefined ? `${file}: ` : `${file}:${line}: `;
  return `${place}${severity}: ${text}${remedy ? ` ${remedy}` : ''} [${code}]`;
}

/** A refusal that the user can act on. Any other exception is a fault of ours. */
export abstract class UserError extends Error {
  readonly messages: readonly Message[];

  constructor(details: MessageDetails | readonly Message[]) {
    const messages: readonly Message[] = 'code' in details ? [{ ...details, severity: 'error' }] : details;
    super(messages.map(formatMessage).join('\n'));
    this.messages = messages;
  }
}

/** A file or an argument cannot be understood. */
export class InputError extends UserError {
  override readonly name = 'InputError';
}

/** The input is understood, but no legal placement can satisfy it. */
export class InfeasibleError extends UserError {
  override readonly name = 'InfeasibleError';
}
