import { PinMap, RoutingGrid } from '../../engine/congestion/grid.ts';
import { NetlistBuilder } from '../../engine/model/netlist-builder.ts';
import { emptyPlacement } from '../../engine/model/placement.ts';

/** A square fabric of sites with so many tracks each way, and a cell for each `[x, y, name?]` of each net. */
export function netsOnSites(side, tracks, nets) {
  const builder = new NetlistBuilder();
  const master = builder.addMaster({ name: 'LUT', portNames: [], orientations: 1 });
  const placement = emptyPlacement(nets.flat().length);
  nets.forEach((pins, net) => {
    builder.addNet(`n${net}`);
    pins.forEach(([x, y, module = 'top'], index) => {
      const cell = builder.addCell(`${module}/c${net}_${index}`, master, 0);
      builder.addPin(cell, -1, 0);
      [placement.x[cell], placement.y[cell]] = [x, y];
    });
  });
  const supply = new Float32Array(side * side).fill(tracks);
  const design = {
    netlist: builder.build(),
    fabric: {
      device: {
        die: [0, 0, side, side],
        layout: { type: 'sites' },
        lengthWeight: { x: 1, y: 1 },
        unit: { name: 'tiles', designUnits: 1 },
      },
      routingSupply: () => ({
        binWidth: 1,
        binHeight: 1,
        columns: side,
        rows: side,
        horizontal: supply,
        vertical: supply,
      }),
    },
  };
  const grid = RoutingGrid.of(design, placement);
  return { design, placement, grid, pins: new PinMap(design.netlist, grid, placement) };
}
