import { groupByKey } from './arrays.ts';
import { CellKind, type Netlist } from './netlist.ts';
import { oncePer } from './once.ts';

const byKind = oncePer((netlist: Netlist) =>
  groupByKey(Int32Array.from(netlist.cellKind), Object.keys(CellKind).length),
);

/** In rising order. The list is shared: do not modify it. */
export function cellsOfKind(netlist: Netlist, kind: CellKind): Int32Array {
  const { start, members } = byKind(netlist);
  return members.subarray(start[kind], start[kind + 1]);
}
