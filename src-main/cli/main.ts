import { CommanderError } from 'commander';
import type { Failure } from '../api/contract.ts';
import { failureOf } from '../jobs/failure.ts';
import { createProgram } from './program.ts';
import { Terminal } from './terminal.ts';

const EXIT_CODES: Record<Failure['kind'], number> = { infeasible: 1, input: 2, fault: 3, cancelled: 130 };

function fail(error: unknown): void {
  const terminal = new Terminal({ json: process.argv.includes('--json') });
  let failure = failureOf(error);
  if (error instanceof CommanderError) {
    if (error.exitCode === 0) return;
    const text = error.message.replace(/^error: /, '');
    failure = { kind: 'input', messages: [{ severity: 'error', code: 'usage', text }] };
  } else {
    terminal.messages(failure.messages);
  }
  terminal.result({ legal: false, error: failure.kind, messages: failure.messages }, '');
  process.exitCode = EXIT_CODES[failure.kind];
}

// A reader such as `head` may leave early.
for (const stream of [process.stdout, process.stderr]) stream.on('error', () => undefined);

createProgram().parseAsync().catch(fail);
