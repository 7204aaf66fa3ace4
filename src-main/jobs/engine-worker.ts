import { Worker } from 'node:worker_threads';
import { Cancelled, type Frame, type Progress } from '../../engine/model/monitor.ts';
import { errorCodeOf } from '../store/files.ts';
import type { DesignFiles } from '../store/revisions.ts';
import { errorOf, failureOf, Fault } from './failure.ts';
import { WORKER_SCRIPT } from './installation.ts';
import type { FromWorker, ToWorker } from './protocol.ts';
import type { TASKS } from './tasks.ts';

/** How long a cancelled task may take to stop before its thread is ended, and the loaded design with it. */
const GRACE_MS = 2000;
const DEFAULT_HEAP_MB = 4096;

type Tasks = typeof TASKS;
export type TaskName = keyof Tasks;
export type TaskInput<Name extends TaskName> = Parameters<Tasks[Name]>[0];
export type TaskResult<Name extends TaskName> = Awaited<ReturnType<Tasks[Name]>>;

export interface Watch {
  readonly signal?: AbortSignal;
  readonly progress?: (progress: Progress, frame?: Frame) => void;
  readonly log?: (line: string) => void;
}

export interface TaskHost extends Watch {
  /** Asked only for a design that the worker does not hold. */
  readonly designFiles?: (revision: number) => DesignFiles;
}

function crashOf(error?: unknown): Fault {
  if (errorCodeOf(error) === 'ERR_WORKER_OUT_OF_MEMORY') {
    const remedy = `Set FLOORWRIGHT_HEAP_MB above its default of ${DEFAULT_HEAP_MB}, or place a smaller block.`;
    return new Fault({ code: 'worker.out-of-memory', text: 'The engine ran out of memory.', remedy });
  }
  const text = `The engine stopped unexpectedly${error instanceof Error ? `: ${error.message}` : ''}.`;
  return new Fault({ code: 'worker.crashed', text, remedy: 'The project is unharmed. Try again.' });
}

function answerFor(revision: number, host: TaskHost): ToWorker {
  try {
    if (!host.designFiles) throw new Error(`revision ${revision} was needed before it was stored`);
    return { type: 'design', files: host.designFiles(revision) };
  } catch (error) {
    return { type: 'no-design', failure: failureOf(error) };
  }
}

/** A thread that does tasks in turn and keeps designs between them. If it dies, only its task fails. */
export class EngineWorker {
  readonly #closing = new AbortController();
  #thread?: Worker;
  #queue: Promise<unknown> = Promise.resolve();

  call<Name extends TaskName>(name: Name, input: TaskInput<Name>, host: TaskHost): Promise<TaskResult<Name>> {
    const result = this.#queue.then(() => this.#perform(name, input, host));
    this.#queue = result.catch(() => undefined);
    return result as Promise<TaskResult<Name>>;
  }

  /** Cancels all tasks, and resolves when the thread has ended. */
  async close(): Promise<void> {
    this.#closing.abort();
    await this.#queue;
    await this.#endThread();
  }

  #startThread(): Worker {
    const maxOldGenerationSizeMb = Number(process.env.FLOORWRIGHT_HEAP_MB) || DEFAULT_HEAP_MB;
    const thread = new Worker(WORKER_SCRIPT, { execArgv: [], resourceLimits: { maxOldGenerationSizeMb } });
    const forget = (): void => {
      if (this.#thread === thread) this.#thread = undefined;
    };
    return thread.on('error', forget).on('exit', forget);
  }

  async #endThread(): Promise<void> {
    const thread = this.#thread;
    this.#thread = undefined;
    await thread?.terminate();
  }

  async #perform(name: string, input: unknown, host: TaskHost): Promise<unknown> {
    const signal = AbortSignal.any([this.#closing.signal, ...(host.signal ? [host.signal] : [])]);
    if (signal.aborted) throw new Cancelled();
    const thread = (this.#thread ??= this.#startThread());
    const send = (message: ToWorker): void => thread.postMessage(message);
    const { promise, resolve, reject } = Promise.withResolvers<unknown>();
    const stop = new Int32Array(new SharedArrayBuffer(Int32Array.BYTES_PER_ELEMENT));
    let deadline: NodeJS.Timeout | undefined;

    const receive = (message: FromWorker): void => {
      if (message.type === 'progress') host.progress?.(message.progress, message.frame);
      else if (message.type === 'log') host.log?.(message.line);
      else if (message.type === 'need-design') send(answerFor(message.revision, host));
      else if (signal.aborted) reject(new Cancelled());
      else if (message.type === 'done') resolve(message.value);
      else reject(errorOf(message.failure));
    };
    const crash = (error?: unknown): void => reject(signal.aborted ? new Cancelled() : crashOf(error));
    const cancel = (): void => {
      Atomics.store(stop, 0, 1);
      send({ type: 'cancel' });
      deadline = setTimeout(() => void this.#endThread(), GRACE_MS);
    };

    thread.on('message', receive).on('error', crash).on('exit', crash);
    signal.addEventListener('abort', cancel);
    try {
      send({ type: 'task', name, input, stop });
      return await promise;
    } catch (error) {
      // After a fault the kernels' memory cannot be trusted.
      if (error instanceof Fault) await this.#endThread();
      throw error;
    } finally {
      clearTimeout(deadline);
      signal.removeEventListener('abort', cancel);
      thread.off('message', receive).off('error', crash).off('exit', crash);
    }
  }
}
