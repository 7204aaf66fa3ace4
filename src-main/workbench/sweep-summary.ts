import { slowestMhz, withPeriods } from '../../engine/timing/headline.ts';
import type { RunSummary, Sweep, SweepTask } from '../api/contract.ts';
import type { StoredSweep, StoredTask } from '../store/sweeps.ts';

interface Standing {
  readonly id: number;
  readonly hpwl: number;
  /** Higher is better. */
  readonly speed: number;
}

export const routedMhzOf = ({ routed }: RunSummary): number | undefined => slowestMhz(routed?.clocks);
export const estimatedMhzOf = ({ metrics }: RunSummary): number | undefined =>
  slowestMhz(metrics?.timing?.clocks);
export const worstSlackOf = ({ metrics }: RunSummary): number | undefined =>
  withPeriods(metrics?.timing)?.wns;

function describeTask({ label, run, error }: StoredTask, isActive: boolean): SweepTask {
  if (run !== undefined) return { label, status: 'done', run, error };
  if (error !== undefined) return { label, status: 'failed', error };
  return { label, status: isActive ? 'running' : 'waiting' };
}

/** `active` has the positions of the tasks that this process knows to be at work. */
export function describeSweep(
  sweep: StoredSweep,
  runs: readonly RunSummary[],
  active?: ReadonlyMap<number, number>,
): Sweep {
  const { id, createdAt, execution, isRunning } = sweep;
  const standings = runs
    .filter((run) => run.sweep === id && run.metrics?.legal)
    .map((run): Standing => {
      const speed = execution.route ? routedMhzOf(run) : (worstSlackOf(run) ?? estimatedMhzOf(run));
      return { id: run.id, hpwl: run.metrics?.hpwl ?? 0, speed: speed ?? 0 };
    })
    .sort((a, b) => b.speed - a.speed || a.hpwl - b.hpwl);
  const tradeOffs: Standing[] = [];
  for (const standing of standings) {
    if (standing.hpwl < (tradeOffs.at(-1)?.hpwl ?? Infinity)) tradeOffs.push(standing);
  }
  const tasks = sweep.tasks.map((task) => describeTask(task, active?.has(task.position) ?? false));
  return {
    id,
    createdAt,
    status: isRunning ? 'running' : tasks.every(({ status }) => status === 'done') ? 'done' : 'stopped',
    slurm: execution.slurmFolder !== undefined,
    tasks,
    ranking: standings.map((standing) => standing.id),
    tradeOffs: tradeOffs.map((standing) => standing.id),
  };
}
