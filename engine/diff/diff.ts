import { cellChanges, moduleMovements } from './cell-changes.ts';
import { displacementOf } from './displacement.ts';
import { constraintChanges, settingChanges } from './input-changes.ts';
import { matchNetlists } from './match.ts';
import { metricChanges } from './metric-changes.ts';
import type { Comparison, DiffSide, RunDiff } from './types.ts';
import { endpointChanges, followPins, netChanges } from './wire-changes.ts';

/** All that differs between two runs, which may be of different revisions of the netlist. */
export async function compareRuns(before: DiffSide, after: DiffSide): Promise<Comparison> {
  const [earlier, later] = [before.design.netlist, after.design.netlist];
  const beforeOf =
    earlier === later
      ? new Int32Array(later.cellCount).map((_, cell) => cell)
      : matchNetlists(earlier, later).beforeOf;
  const earlierPin = followPins(before, after, beforeOf);
  const displacement = displacementOf(before, after, beforeOf);
  const diff: RunDiff = {
    design: after.design.name,
    unit: after.design.fabric.device.unit.name,
    before: { label: before.label, legal: before.legal },
    after: { label: after.label, legal: after.legal },
    metrics: metricChanges(before, after),
    constraints: constraintChanges(before, after),
    settings: settingChanges(before.settings, after.settings),
    cells: cellChanges(before, after, displacement),
    modules: moduleMovements(after, displacement),
    nets: netChanges(before, after, earlierPin),
    endpoints: await endpointChanges(before, after, earlierPin),
  };
  return { diff, displacement };
}
