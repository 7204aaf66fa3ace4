import { SweepFolder } from '../jobs/slurm/folder.ts';
import { sweepHere } from '../jobs/sweep.ts';

/** What a node of the cluster runs. It never opens the project. */
export async function sweepTaskCommand(path: string, position: number): Promise<void> {
  const folder = new SweepFolder(path);
  const order = folder.readOrder();
  const tasks = order.tasks.filter((task) => task.position === position);
  const cores = Number(process.env.SLURM_CPUS_PER_TASK) || 1;
  await sweepHere(
    { ...order, tasks },
    { jobs: 1, cores },
    {
      signal: new AbortController().signal,
      working: () => undefined,
      ended: (_, outcome) => folder.writeOutcome(position, outcome),
    },
  );
}
