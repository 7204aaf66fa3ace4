import { formatFigure } from '../model/figures.ts';
import { failingEndpoints, withPeriods } from '../timing/headline.ts';
import { spreadOf } from './seeds.ts';
import type { DiffSide, MetricChange, RunFigures } from './types.ts';

interface Metric {
  readonly name: string;
  readonly unit: string;
  readonly better: 'lower' | 'higher';
  of(figures: RunFigures): number | undefined;
}

function metricsFor(before: DiffSide, after: DiffSide): Metric[] {
  const clocks = new Set(
    [before, after].flatMap(({ figures }) => figures.timing?.clocks.map((clock) => clock.name) ?? []),
  );
  const frequency = (name: string): Metric => ({
    name: `${name}, estimated`,
    unit: 'MHz',
    better: 'higher',
    of: ({ timing }) => timing?.clocks.find((clock) => clock.name === name)?.fmaxMhz,
  });
  return [
    {
      name: 'Wirelength',
      unit: after.design.fabric.device.unit.name,
      better: 'lower',
      of: ({ hpwl }) => hpwl,
    },
    { name: 'Worst slack', unit: 'ns', better: 'higher', of: ({ timing }) => withPeriods(timing)?.wns },
    {
      name: 'Total negative slack',
      unit: 'ns',
      better: 'higher',
      of: ({ timing }) => withPeriods(timing)?.tns,
    },
    {
      name: 'Failing endpoints',
      unit: '',
      better: 'lower',
      of: ({ timing }) => failingEndpoints(timing),
    },
    ...Array.from(clocks, frequency),
    { name: 'Congestion', unit: '%', better: 'lower', of: ({ congestion }) => congestion?.rc },
    { name: 'Routed frequency', unit: 'MHz', better: 'higher', of: ({ routedMhz }) => routedMhz },
  ];
}

function changeOf(metric: Metric, sides: readonly DiffSide[]): MetricChange {
  const { name, unit } = metric;
  const [before, after] = sides
    .map(({ figures }) => metric.of(figures))
    .map((value) => (Number.isFinite(value) ? value : undefined));
  const spreads = sides.flatMap(
    ({ seeds = [] }) => spreadOf(seeds.map((figures) => metric.of(figures))) ?? [],
  );
  const spread = spreads.sort((a, b) => b.max - b.min - (a.max - a.min)).at(0);
  const verdict = (): MetricChange['verdict'] => {
    if (before === undefined || after === undefined) return undefined;
    if (formatFigure(before, unit) === formatFigure(after, unit)) return 'same';
    if (spread && Math.abs(after - before) <= spread.max - spread.min) return 'noise';
    return after < before === (metric.better === 'lower') ? 'better' : 'worse';
  };
  return { name, unit, before, after, verdict: verdict(), spread };
}

export function metricChanges(before: DiffSide, after: DiffSide): MetricChange[] {
  const changes = metricsFor(before, after).map((metric) => changeOf(metric, [before, after]));
  return changes.filter((change) => change.before !== undefined || change.after !== undefined);
}
