import type { DesignFacts } from '../model/design.ts';
import { areaOf } from '../model/geometry.ts';
import { cellsOfKind } from '../model/kinds.ts';
import { CellKind } from '../model/netlist.ts';

/** Cells gather to about this density in a core that is larger than they need. */
const LEAST_DENSITY = 0.7;

/** In design units, with the device's axis weights: the area that the logic takes once it is placed. */
export function logicArea({ netlist, fabric }: DesignFacts): number {
  const { layout, core, lengthWeight } = fabric.device;
  const logic = cellsOfKind(netlist, CellKind.logic);
  const { demand, likelyDemand = demand } = fabric.needs;
  const areas = likelyDemand.map((needs, resource) => {
    const total = logic.reduce((sum, cell) => sum + needs[cell], 0);
    if (layout.type === 'rows') return total / LEAST_DENSITY;
    return total / Math.max(1, ...layout.siteTypes.map(({ capacity }) => capacity[resource] ?? 0));
  });
  return Math.max(1, Math.min(areaOf(core), Math.max(...areas))) * lengthWeight.x * lengthWeight.y;
}

/** The usual distance between neighbouring cells. Both forecasts count in it, and so serve any technology. */
export function pitchOf(design: DesignFacts): number {
  return Math.sqrt(logicArea(design) / Math.max(1, cellsOfKind(design.netlist, CellKind.logic).length));
}
