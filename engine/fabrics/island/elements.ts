import { NONE, type CellId, type NetId } from '../../model/ids.ts';
import { CellKind, Direction, pinsOfCell, type Master, type Netlist } from '../../model/netlist.ts';

export const IslandResource = { element: 0, pad: 1 } as const;
/** Indices into `mastersFor`. */
export const IslandMaster = { lut: 0, rising: 1, falling: 2, input: 3, output: 4 } as const;
/** Indices into the ports of an element. A pad has only port 0. */
export const ElementPort = { output: 0, clock: 1, firstInput: 2 } as const;

export function mastersFor(lutInputs: number): Master[] {
  const ports = ['out', 'clk', ...Array.from({ length: lutInputs }, (_, index) => `in${index}`)];
  return [
    ...['LUT', 'LUT_FF', 'LUT_FFN'].map((name) => ({ name, portNames: ports, orientations: 1 })),
    { name: 'INPUT', portNames: ['inpad'], orientations: 1 },
    { name: 'OUTPUT', portNames: ['outpad'], orientations: 1 },
  ];
}

/** Tells whether logic elements can share a cluster. */
export class ClusterRules {
  /** By cell: the net of its flip-flop's clock, or NONE. */
  readonly clockOf: Int32Array;
  /** By cell: the nets of its output and its LUT's inputs, each once. None for a pad. */
  readonly netsOf: readonly (readonly NetId[])[];
  readonly #limit: number;
  readonly #users: Uint8Array;

  constructor(netlist: Netlist, clusterInputs: number) {
    const { cellCount, cellKind, pinPort, pinNet, pinDirection } = netlist;
    this.clockOf = new Int32Array(cellCount).fill(NONE);
    this.netsOf = Array.from({ length: cellCount }, (_, cell) => {
      const nets = new Set<NetId>();
      for (const pin of cellKind[cell] === CellKind.logic ? pinsOfCell(netlist, cell) : []) {
        if (pinPort[pin] === ElementPort.clock && pinDirection[pin] === Direction.input)
          this.clockOf[cell] = pinNet[pin];
        else nets.add(pinNet[pin]);
      }
      return [...nets];
    });
    this.#limit = clusterInputs;
    this.#users = new Uint8Array(netlist.netCount);
  }

  /** One of the cells whose clock differs from this one's, or NONE. */
  clockRival(cells: readonly CellId[], cell: CellId): CellId {
    const { clockOf } = this;
    if (clockOf[cell] === NONE) return NONE;
    return cells.find((other) => clockOf[other] !== NONE && clockOf[other] !== clockOf[cell]) ?? NONE;
  }

  /**
   * The inputs that a cluster keeps for these cells: one for each of their nets, less those driven inside. A
   * cell with no net to itself saves none, since the others would need an input if it left. So the count never
   * rises when a cell leaves, and a move need be checked only where it ends.
   */
  inputsKept(cells: readonly CellId[]): number {
    const users = this.#users;
    let count = 0;
    for (const cell of cells) for (const net of this.netsOf[cell]) if (users[net]++ === 0) count++;
    for (const cell of cells) {
      let hasOwn = false;
      for (const net of this.netsOf[cell]) hasOwn ||= users[net] === 1;
      if (hasOwn) count--;
    }
    for (const cell of cells) for (const net of this.netsOf[cell]) users[net] = 0;
    return count;
  }

  /** Whether a cell may join others, if there is a slot for it. */
  admits(cells: CellId[], cell: CellId): boolean {
    if (cells.length === 0) return true;
    if (this.clockRival(cells, cell) !== NONE) return false;
    cells.push(cell);
    const inputs = this.inputsKept(cells);
    cells.pop();
    return inputs <= this.#limit;
  }
}
