// The undo history: whole states in a line, and the project's place in that line.

import { z } from 'zod';
import type { Constraints } from '../../engine/constraints/schema.ts';
import { dropUnused, packConstraints, putContent } from './contents.ts';
import type { Database } from './database.ts';
import { json, maybe } from './rows.ts';

const MAX_UNDO_STEPS = 1000;

const headRow = z.object({
  revision: z.int(),
  constraintsKey: z.string(),
  undo: maybe(z.string()),
  redo: maybe(z.string()),
  currentRun: maybe(z.int()),
});

export type Head = z.output<typeof headRow>;

export function readHead(database: Database): Head {
  return database.one(
    headRow,
    `SELECT here.revision, here.constraints AS constraintsKey, project.current_run AS currentRun,
       iif(earlier.step IS NULL, NULL, here.label) AS undo, later.label AS redo
     FROM project JOIN history here USING (step)
       LEFT JOIN history earlier ON earlier.step = here.step - 1
       LEFT JOIN history later ON later.step = here.step + 1`,
  );
}

export function startHistory(database: Database, revision: number, constraints: Constraints): void {
  const key = putContent(database, packConstraints(constraints));
  database.run("INSERT INTO history VALUES (0, 'Import', ?, ?)", revision, key);
  database.run('INSERT INTO project (id, step, next_run) VALUES (1, 0, 1)');
}

/** An edit that changes nothing is no step, and keeps what can be redone. */
export function addStep(
  database: Database,
  label: string,
  constraints: Constraints,
  revision?: number,
): void {
  const packed = packConstraints(constraints);
  database.write(() => {
    const head = readHead(database);
    const target = revision ?? head.revision;
    if (head.constraintsKey === packed.key && head.revision === target) return;
    database.run('UPDATE project SET step = step + 1');
    database.run(
      'DELETE FROM history WHERE (SELECT history.step NOT BETWEEN step - ? AND step - 1 FROM project)',
      MAX_UNDO_STEPS,
    );
    putContent(database, packed);
    database.run('INSERT INTO history SELECT step, ?, ?, ? FROM project', label, target, packed.key);
    dropUnused(database);
  });
}

/** At either end of the history it does nothing. */
export function takeStep(database: Database, direction: 'undo' | 'redo'): void {
  database.write(() => {
    if (readHead(database)[direction] === undefined) return;
    database.run('UPDATE project SET step = step + ?', direction === 'undo' ? -1 : 1);
  });
}

export function setCurrentRun(database: Database, run: number): void {
  database.write(() => database.run('UPDATE project SET current_run = ?', run));
}

export function readView(database: Database): unknown {
  return database.one(z.object({ view: maybe(json(z.unknown())) }), 'SELECT view FROM project').view;
}

export function writeView(database: Database, view: unknown): void {
  database.write(() => database.run('UPDATE project SET view = ?', JSON.stringify(view)));
}
