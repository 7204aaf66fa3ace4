import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { z } from 'zod';
import { InputError } from '../../engine/model/messages.ts';
import type { AppState, FileInput } from '../api/contract.ts';
import { SAMPLES_FOLDER } from '../jobs/installation.ts';
import type { ImportRequest } from '../jobs/operations.ts';
import { statOf } from '../store/files.ts';
import { importOptionsSchema } from '../store/import-options.ts';

const manifestSchema = z.object({
  title: z.string(),
  description: z.string(),
  order: z.number(),
  inputs: z.array(z.string()),
  constraints: z.array(z.string()).default([]),
  options: importOptionsSchema.default({}),
});

function readManifests(): (z.output<typeof manifestSchema> & { id: string })[] {
  const manifestOf = (id: string): string => join(SAMPLES_FOLDER, id, 'sample.json');
  return readdirSync(SAMPLES_FOLDER)
    .filter((id) => statOf(manifestOf(id)))
    .map((id) => ({ id, ...manifestSchema.parse(JSON.parse(readFileSync(manifestOf(id), 'utf8'))) }))
    .sort((a, b) => a.order - b.order);
}

export function listSamples(): AppState['samples'] {
  return readManifests().map(({ id, title, description }) => ({ id, title, description }));
}

export function sampleRequest(id: string): ImportRequest {
  const sample = readManifests().find((candidate) => candidate.id === id);
  if (!sample) throw new InputError({ code: 'sample.unknown', text: `There is no sample "${id}".` });
  const fileOf = (name: string): FileInput => ({ path: join(SAMPLES_FOLDER, id, name) });
  return {
    files: sample.inputs.map(fileOf),
    constraintFiles: sample.constraints.map(fileOf),
    options: sample.options,
  };
}
