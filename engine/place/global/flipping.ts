import { indicesWhere } from '../../model/arrays.ts';
import type { CellId } from '../../model/ids.ts';
import { CellKind, masterOf, netDegree, pinsOfCell } from '../../model/netlist.ts';
import { MIRROR_X, MIRROR_Y, orientedX, orientedY } from '../../model/orientation.ts';
import type { PlaceState } from '../state.ts';
import type { Steering } from './steering.ts';

const FIRST_OVERFLOW = 0.6;
const OVERFLOW_BETWEEN_ROUNDS = 0.1;
/** Standard cells are many and small, so flipping them pays only once they have nearly settled. */
const LOGIC_OVERFLOW = 0.25;
const LARGEST_NET = 32;

/** The weighted span of a cell's nets along one axis, with the cells at their centres. */
function spanAround(state: PlaceState, cell: CellId, mirror: number): number {
  const { netlist } = state.design;
  const { netPinStart, pinCell, pinOffsetX, pinOffsetY } = netlist;
  const centres = mirror === MIRROR_X ? state.centreX : state.centreY;
  const oriented = mirror === MIRROR_X ? orientedX : orientedY;
  let total = 0;
  for (let own = netlist.cellPinStart[cell]; own < netlist.cellPinStart[cell + 1]; own++) {
    const net = netlist.pinNet[netlist.cellPins[own]];
    if (netDegree(netlist, net) > LARGEST_NET) continue;
    let low = Infinity;
    let high = -Infinity;
    for (let pin = netPinStart[net]; pin < netPinStart[net + 1]; pin++) {
      const at =
        centres[pinCell[pin]] +
        oriented(state.placement.orientation[pinCell[pin]], pinOffsetX[pin], pinOffsetY[pin]);
      if (at < low) low = at;
      if (at > high) high = at;
    }
    total += state.netWeight[net] * (high - low);
  }
  return total;
}

/** Mirrors each cell where that shortens its nets. Only macros are turned upside down. */
function flipCells(state: PlaceState, cells: Int32Array): void {
  const { netlist } = state.design;
  const { orientation } = state.placement;
  for (const cell of cells) {
    for (
      let mirror = MIRROR_X;
      mirror <= (netlist.cellKind[cell] === CellKind.macro ? MIRROR_Y : MIRROR_X);
      mirror++
    ) {
      if (!(masterOf(netlist, cell).orientations & (1 << (orientation[cell] ^ mirror)))) continue;
      const before = spanAround(state, cell, mirror);
      orientation[cell] ^= mirror;
      if (spanAround(state, cell, mirror) >= before) orientation[cell] ^= mirror;
    }
  }
}

/** Flips cells a few times while they spread, so that their neighbours settle around the right pins. */
export function flipSteering(state: PlaceState): Steering {
  const { netlist } = state.design;
  const lopsided = (pin: number): boolean => netlist.pinOffsetX[pin] !== 0 || netlist.pinOffsetY[pin] !== 0;
  const cells = indicesWhere(
    netlist.cellCount,
    (cell) => state.movable[cell] === 1 && pinsOfCell(netlist, cell).some(lopsided),
  );
  const macros = cells.filter((cell) => netlist.cellKind[cell] === CellKind.macro);
  let due = FIRST_OVERFLOW;
  return {
    afterStep(spreading) {
      const flipped = spreading.overflow > LOGIC_OVERFLOW ? macros : cells;
      if (flipped.length === 0 || spreading.overflow > due) return;
      due = spreading.overflow - OVERFLOW_BETWEEN_ROUNDS;
      spreading.publish();
      flipCells(state, flipped);
      spreading.reorient();
    },
  };
}
