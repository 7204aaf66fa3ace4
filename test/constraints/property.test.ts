import { describe, expect, test } from 'vitest';
import { findInfeasibilities } from '../../engine/constraints/feasibility.ts';
import { suggestFloorplan } from '../../engine/constraints/suggest.ts';
import { place, unmovedShare } from '../place/incremental/edits.ts';
import { resolved } from './designs.ts';
import { FABRICS, meetsAll, randomConstraints } from './random-constraints.ts';

const quick = { effort: 'fast', timing: false };

// The bench suite `constraints` tries many more seeds.
describe.each(Object.keys(FABRICS))('on %s', async (fabric) => {
  const loaded = await FABRICS[fabric]();
  const free = await place(loaded, {}, quick);

  test.each([2, 4])(
    'random constraints %i are met by a full run and by an update, and then nothing moves',
    async (seed) => {
      const bound = { ...loaded, constraints: randomConstraints(loaded, seed) };
      const [full, update] = [
        await place(bound, {}, quick),
        await place(bound, {}, { ...quick, from: free.placement }),
      ];
      expect([full, update].map((run) => [run.check.faults, meetsAll(run)])).toEqual([
        [[], true],
        [[], true],
      ]);
      expect(
        unmovedShare(full.placement, (await place(bound, {}, { ...quick, from: full.placement })).placement),
      ).toBe(1);
    },
  );

  test('a suggested floorplan has regions, is feasible, and leaves most cells where they are', async () => {
    const suggested = suggestFloorplan(loaded.design, free.placement, loaded.constraints);
    expect(suggested.regions.length).toBeGreaterThan(0);
    expect(findInfeasibilities(loaded.design, resolved(loaded.design, suggested).floorplan)).toEqual([]);
    const update = await place(loaded, suggested, { ...quick, from: free.placement });
    expect(update.check.faults).toEqual([]);
    expect(unmovedShare(free.placement, update.placement)).toBeGreaterThan(0.7);
  });
});
