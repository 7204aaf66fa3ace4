import { capacityOf, type Capacity } from '../../../engine/constraints/capacity.ts';
import { noConstraints } from '../../../engine/constraints/merge.ts';
import { resolveConstraints } from '../../../engine/constraints/resolve.ts';
import { indicesWhere } from '../../../engine/model/arrays.ts';
import type { DesignFacts } from '../../../engine/model/design.ts';
import { oncePer } from '../../../engine/model/once.ts';

const bareFloorplanOf = oncePer(
  (design: DesignFacts) => resolveConstraints(design, noConstraints()).floorplan,
);

/** What these cells need of the whole core, whatever the constraints. */
export function shareOfChip(design: DesignFacts, cells: Int32Array): Capacity[] {
  return capacityOf(design, bareFloorplanOf(design), [design.fabric.device.core], cells);
}

export const capacityOfChip = oncePer((design: DesignFacts) =>
  shareOfChip(
    design,
    indicesWhere(design.netlist.cellCount, () => true),
  ),
);
