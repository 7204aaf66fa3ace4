import { describe, expect, it } from 'vitest';
import { noConstraints } from '../../../engine/constraints/merge.ts';
import { surveyCongestion } from '../../../engine/congestion/survey.ts';
import { generateRowDesign } from '../../../engine/generate/row-design.ts';
import { indicesWhere } from '../../../engine/model/arrays.ts';
import { contains, grown } from '../../../engine/model/geometry.ts';
import { cellBox, samePosition } from '../../../engine/model/placement.ts';
import { place, randomCells, readCells } from '../../support/ice40.ts';

const overflowOf = ({ design }, { placement }, trackShare) =>
  surveyCongestion(design, placement, { trackShare }).overflow;

/** A placement, and a share of the tracks under which it overflows. */
async function congested(imported) {
  const start = await place(imported, { effort: 'fast', timing: false });
  let trackShare = 1;
  while (surveyCongestion(imported.design, start.placement, { trackShare }).overflow < 150) trackShare *= 0.9;
  const relieve = (passes, area) =>
    place(
      imported,
      { passes, effort: 'fast', timing: false, routing: { trackShare, area } },
      start.placement,
    );
  return { ...imported, start, trackShare, relieve, overflow: overflowOf(imported, start, trackShare) };
}

const rows = await congested({
  design: generateRowDesign({ cells: 1000, macros: 0, utilisation: 0.6 }),
  constraints: noConstraints(),
});

describe('relief on rows', () => {
  it.each(['inflate', 'spread-by-supply', 'spread-by-wire-density', 'allocate-white-space'])(
    '%s lowers the overflow',
    async (pass) => {
      const outcome = await rows.relieve([pass]);
      expect(outcome.check.legal).toBe(true);
      expect(overflowOf(rows, outcome, rows.trackShare)).toBeLessThan(rows.overflow);
    },
  );

  it('never leaves more overflow than it found, and reports the truth', async () => {
    const outcome = await rows.relieve(['reweight-congested']);
    expect(outcome.check.legal).toBe(true);
    expect(outcome.figures).toMatchObject({
      overflowBefore: rows.overflow,
      overflowAfter: overflowOf(rows, outcome, rows.trackShare),
    });
    expect(outcome.figures.overflowAfter).toBeLessThanOrEqual(rows.overflow);
  });

  it('moves only the cells of a drawn area', async () => {
    const { netlist } = rows.design;
    const [{ rect }] = surveyCongestion(rows.design, rows.start.placement, {
      trackShare: rows.trackShare,
    }).hotSpots;
    const { placement, check } = await rows.relieve(['relieve'], rect);
    const moved = indicesWhere(
      netlist.cellCount,
      (cell) => !samePosition(placement, rows.start.placement, cell),
    );
    const reach = grown(rect, { left: 20, bottom: 12, right: 20, top: 12 });
    expect(check.legal).toBe(true);
    expect(moved.length).toBeGreaterThan(0);
    expect(
      [...moved].filter((cell) => !contains(reach, cellBox(netlist, rows.start.placement, cell))),
    ).toEqual([]);
  });

  it('is part of a full run when, and only when, routing overflows', async () => {
    const [left, roomy, tight] = [
      await place(rows, { effort: 'default', routing: { trackShare: rows.trackShare, relieve: false } }),
      await place(rows, { effort: 'default', routing: { trackShare: 1 } }),
      await place(rows, { effort: 'default', routing: { trackShare: rows.trackShare } }),
    ];
    expect(roomy.placement).toEqual(left.placement);
    expect(overflowOf(rows, tight, rows.trackShare)).toBeLessThan(
      0.8 * overflowOf(rows, left, rows.trackShare),
    );
  });

  it('needs a placement to work on', () =>
    expect(place(rows, { passes: ['inflate'] })).rejects.toThrow('congestion.no-placement'));
});

describe('relief on sites', () => {
  it('diffusion lowers the overflow', async () => {
    const sites = await congested(await readCells(randomCells({ count: 500 })));
    const outcome = await sites.relieve(['diffuse']);
    expect(outcome.check.legal).toBe(true);
    expect(overflowOf(sites, outcome, sites.trackShare)).toBeLessThan(0.9 * sites.overflow);
  });
});
