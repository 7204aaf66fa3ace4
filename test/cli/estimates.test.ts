import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { randomBlif } from '../support/island.ts';
import { floorwright, scratchFolder } from '../support/workbench.ts';

const folder = scratchFolder();
const run = (command, ...args) =>
  floorwright(folder, command, 'top.blif', '--device', 'island:n=2,w=3', '--json', ...args);

test('the forecast warns of channels that the width search then finds too narrow', () => {
  writeFileSync(join(folder, 'top.blif'), randomBlif(120));
  const forecast = run('forecast', '--nets', '3').json;
  expect(forecast.messages).toMatchObject([{ code: 'forecast.unroutable' }]);
  expect(forecast.nets).toHaveLength(3);
  expect(run('place', '--out', 'top.place', '--effort', 'fast').json.legal).toBe(true);
  const { width, available } = run('width', '--placement', 'top.place').json;
  expect(available).toBe(3);
  expect(width).toBeGreaterThan(available);
});
