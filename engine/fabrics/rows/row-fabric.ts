import type { Device, RowLayout } from '../../model/device.ts';
import { rowRect } from '../../model/device.ts';
import type { Fabric } from '../../model/fabric.ts';
import { boundsOf } from '../../model/geometry.ts';
import { CellKind, type Netlist } from '../../model/netlist.ts';
import { rowRoutingSupply } from './routing-supply.ts';

export interface RowFabric extends Fabric {
  readonly kind: 'rows';
  readonly device: Device<RowLayout>;
}

export type RowChip = Pick<Device, 'name' | 'die' | 'outline' | 'unit'> & Omit<RowLayout, 'type'>;

/** Standard cells and macros on rows: one resource, which is area. */
export function rowFabric(netlist: Netlist, chip: RowChip): RowFabric {
  const { name, die, outline, unit, ...layout } = chip;
  const rows = layout.rows.toSorted((a, b) => a.y - b.y || a.x - b.x);
  const area = new Float64Array(netlist.cellCount);
  for (let cell = 0; cell < netlist.cellCount; cell++) {
    if (netlist.cellKind[cell] !== CellKind.overlay)
      area[cell] = netlist.cellWidth[cell] * netlist.cellHeight[cell];
  }
  const device: RowFabric['device'] = {
    name,
    die,
    outline,
    unit,
    core: boundsOf(rows.map(rowRect)),
    lengthWeight: { x: 1, y: 1 },
    resources: [{ name: 'area', spreads: true }],
    layout: { ...layout, type: 'rows', rows },
  };
  return {
    kind: 'rows',
    device,
    needs: { resource: new Uint8Array(netlist.cellCount), demand: [area] },
    groups: [],
    routingSupply: (placement) => rowRoutingSupply(netlist, device, placement),
  };
}
