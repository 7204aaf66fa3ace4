import { rowFabric } from '../fabrics/rows/row-fabric.ts';
import type { Design } from '../model/design.ts';
import type { Row } from '../model/device.ts';
import type { Netlist } from '../model/netlist.ts';
import { MIRROR_Y } from '../model/orientation.ts';
import { emptyPlacement } from '../model/placement.ts';

/** In design units. A site is one unit wide. */
export const ROW_HEIGHT = 12;
export const ANY_MIRRORING = 0b1111;

export interface CoreSize {
  readonly rowCount: number;
  readonly siteCount: number;
}

/** An empty core of plain rows at the origin, with a margin around it, and nothing fixed. */
export function designOnRows(
  name: string,
  netlist: Netlist,
  { rowCount, siteCount }: CoreSize,
  margin: number,
): Design {
  const rows = Array.from({ length: rowCount }, (_, row): Row => {
    return {
      x: margin,
      y: margin + row * ROW_HEIGHT,
      height: ROW_HEIGHT,
      siteWidth: 1,
      siteCount,
      orientation: row % 2 ? MIRROR_Y : 0,
    };
  });
  const fabric = rowFabric(netlist, {
    name,
    die: [0, 0, siteCount + 2 * margin, rowCount * ROW_HEIGHT + 2 * margin],
    unit: { name: 'units', designUnits: 1 },
    rows,
    railsMatter: false,
    tracks: [],
    manufacturingGrid: 1,
  });
  return {
    name,
    netlist,
    fabric,
    given: emptyPlacement(netlist.cellCount),
    fixed: new Uint8Array(netlist.cellCount),
  };
}
