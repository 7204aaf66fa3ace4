import { asIsland } from '../fabrics/island/fabric.ts';
import { groupByKey } from '../model/arrays.ts';
import type { Design } from '../model/design.ts';
import { NONE } from '../model/ids.ts';
import type { Message } from '../model/messages.ts';
import { CellKind, Direction, pinsOfCell, portNameOf } from '../model/netlist.ts';
import type { Placement } from '../model/placement.ts';

/** A cluster has one clock, and an input for each net that its LUTs read and that it does not drive. */
export function islandFaults(design: Design, { x, y }: Placement): Message[] {
  const { netlist, fabric } = asIsland(design);
  const { columns, rows } = fabric.device.layout;
  const { clusterInputs } = fabric.architecture;
  const tiles = x.map((_, cell) =>
    netlist.cellKind[cell] === CellKind.logic ? y[cell] * columns + x[cell] : NONE,
  );
  const { start, members } = groupByKey(tiles, columns * rows);
  const faults: Message[] = [];
  for (let tile = 0; tile < columns * rows; tile++) {
    const cells = [...members.subarray(start[tile], start[tile + 1])];
    const [driven, read, clocks] = [new Set<number>(), new Set<number>(), new Set<number>()];
    for (const pin of cells.flatMap((cell) => [...pinsOfCell(netlist, cell)])) {
      const drives = netlist.pinDirection[pin] === Direction.output;
      (drives ? driven : portNameOf(netlist, pin) === 'clk' ? clocks : read).add(netlist.pinNet[pin]);
    }
    const [column, row] = [tile % columns, Math.floor(tile / columns)];
    const fault = (code: string, needs: string): void => {
      const text = `The cluster at (${column}, ${row}) needs ${needs}.`;
      faults.push({ severity: 'error', code, text, cells, where: [column, row, column + 1, row + 1] });
    };
    const inputs = [...read].filter((net) => !driven.has(net)).length;
    if (inputs > clusterInputs) fault('check.cluster-inputs', `${inputs} inputs, and has ${clusterInputs}`);
    if (clocks.size > 1) fault('check.cluster-clocks', `${clocks.size} clocks, and has one`);
  }
  return faults;
}
