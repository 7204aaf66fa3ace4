// Imports, edits, runs and saves until it is killed, and says what it begins and what was acknowledged.

import { writeSync } from 'node:fs';
import { join } from 'node:path';
import { edit, reimport } from '../../src-main/workbench/edits.ts';
import { startRun } from '../../src-main/workbench/runs.ts';
import { Workbench } from '../../src-main/workbench/workbench.ts';

const [design, folder] = process.argv.slice(2);
const say = (news) => writeSync(1, `${JSON.stringify(news)}\n`);
const workbench = new Workbench();
let edits = 0;

say({ phase: 'import' });
await workbench.create({ files: [{ path: design }], options: {} }, join(folder, '0.floorwright'));
const { project } = workbench;
say({ path: workbench.projectPath });

for (let round = 1; ; round++) {
  say({ phase: 'edit' });
  for (let step = 0; step < 10; step++) {
    const keepouts = [{ name: String(++edits), rects: [[0, 0, 12, 12]] }];
    edit(project, `Edit ${edits}`, { ...project.head().constraints, keepouts });
    say({ edits });
  }
  const running = startRun(project, {
    settings: { effort: 'fast' },
    from: project.head().currentRun,
    threads: 1,
  });
  say({ phase: 'run', begun: round });
  say({ run: (await running).id });
  say({ phase: 'save' });
  workbench.saveAs(join(folder, `${round}.floorwright`));
  say({ path: workbench.projectPath });
  say({ phase: 'reimport' });
  say({ revision: (await reimport(project)).revision });
}
