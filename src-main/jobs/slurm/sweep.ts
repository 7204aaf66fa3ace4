import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { Cancelled } from '../../../engine/model/monitor.ts';
import type { SweepObserver, SweepOrder } from '../sweep.ts';
import { cancelAll, submit, taskStates } from './commands.ts';
import { logFile, type SweepFolder } from './folder.ts';

/** The pause between looks grows, to spare the controller on a long sweep. */
const PAUSE_MS = { first: 500, longest: 15_000, growth: 1.15 };
/** How long a result may take to show on a network file system after its job has completed. */
const VISIBILITY_MS = 90_000;
/** A controller that restarts is silent for a while. */
const MAX_SILENT_LOOKS = 20;

const ENDINGS: Readonly<Record<string, string>> = {
  COMPLETED: 'ended without a result',
  FAILED: 'failed',
  CANCELLED: 'was cancelled',
  PREEMPTED: 'was pre-empted',
  TIMEOUT: 'reached its time limit',
  DEADLINE: 'missed its deadline',
  OUT_OF_MEMORY: 'ran out of memory',
  NODE_FAIL: 'lost its node',
  BOOT_FAIL: 'lost its node',
};
/** Slurm keeps no record of a task that is cancelled while it waits, nor of any for long. */
const FORGOTTEN = 'was cancelled, or left the queue without a result';

const isAlive = (state: string | undefined): boolean => state !== undefined && !Object.hasOwn(ENDINGS, state);

export interface ClusterObserver extends SweepObserver {
  note(text: string): void;
  /** Whether the jobs are to go on after the signal, for a later process to collect. */
  isLeaving(): boolean;
}

class ClusterSweep {
  readonly #folder: SweepFolder;
  readonly #observer: ClusterObserver;
  readonly #open: Set<number>;
  readonly #completedAt = new Map<number, number>();

  constructor(order: SweepOrder, folder: SweepFolder, observer: ClusterObserver) {
    this.#folder = folder;
    this.#observer = observer;
    this.#open = new Set(order.tasks.map(({ position }) => position));
  }

  /** Submits the tasks that have neither a result nor a job. */
  async begin(jobs?: number): Promise<void> {
    const states = await taskStates(this.#folder);
    this.#collect();
    const idle = [...this.#open].filter((position) => !isAlive(states.get(position)));
    if (idle.length === 0) return;
    const array = await submit(this.#folder, idle, jobs);
    this.#observer.note(`Submitted job array ${array}. Its files are in ${this.#folder.path}.`);
  }

  async follow(): Promise<void> {
    const { signal } = this.#observer;
    let silentLooks = 0;
    for (
      let pause = PAUSE_MS.first;
      this.#open.size > 0;
      pause = Math.min(pause * PAUSE_MS.growth, PAUSE_MS.longest)
    ) {
      await sleep(pause, undefined, { signal }).catch(() => undefined);
      if (signal.aborted) return this.#stop();
      // The states are read before the folder, so that a job that ends in between is not taken for lost.
      const states = await taskStates(this.#folder).catch((error: unknown) => {
        if (++silentLooks > MAX_SILENT_LOOKS) throw error;
      });
      this.#collect();
      if (!states) continue;
      silentLooks = 0;
      for (const position of this.#open) this.#judge(position, states.get(position));
    }
  }

  async #stop(): Promise<never> {
    if (!this.#observer.isLeaving()) await cancelAll(this.#folder);
    this.#collect();
    throw new Cancelled();
  }

  #collect(): void {
    for (const position of this.#folder.withOutcome(this.#open)) {
      this.#observer.ended(position, this.#folder.readOutcome(position));
      this.#folder.dropOutcome(position);
      this.#open.delete(position);
    }
  }

  #judge(position: number, state: string | undefined): void {
    if (state === 'RUNNING') this.#observer.working(position, 0);
    if (isAlive(state)) return;
    const since = this.#completedAt.get(position) ?? Date.now();
    this.#completedAt.set(position, since);
    if (state === 'COMPLETED' && Date.now() - since < VISIBILITY_MS) return;
    const error = `Its Slurm job ${state ? ENDINGS[state] : FORGOTTEN}; see ${join(this.#folder.path, logFile(position))}.`;
    this.#observer.ended(position, { error });
    this.#open.delete(position);
  }
}

/** Runs the tasks as a job array, or takes up one that an earlier process left. Only this process merges results. */
export async function sweepOnCluster(
  order: SweepOrder,
  { folder, jobs }: { folder: SweepFolder; jobs?: number },
  observer: ClusterObserver,
): Promise<void> {
  const sweep = new ClusterSweep(order, folder, observer);
  folder.writeOrder(order);
  await sweep.begin(jobs);
  await sweep.follow();
}
