import type { NetId, PinId } from '../model/ids.ts';
import { netDegree, type Netlist } from '../model/netlist.ts';
import { orientedX, orientedY } from '../model/orientation.ts';
import { SteinerTree } from '../model/steiner.ts';
import type { Positions } from './positions.ts';

/** Timing-driven routers give up a little length for shorter paths from the driver. */
const DIRECTNESS = 0.3;

/** The estimated wires of one net at a time, the same for the timer as for SPEF. */
export class NetWires {
  readonly tree: SteinerTree;
  /** The pin at each of the tree's first `pinCount` nodes. */
  readonly pins: Int32Array;
  pinCount = 0;
  readonly #netlist: Netlist;
  readonly #positions: Positions;

  constructor(netlist: Netlist, positions: Positions) {
    const most = netlist.netNames.reduce((degree, _, net) => Math.max(degree, netDegree(netlist, net)), 0);
    this.tree = new SteinerTree(most, DIRECTNESS);
    this.pins = new Int32Array(most);
    this.#netlist = netlist;
    this.#positions = positions;
  }

  route(net: NetId, driver: PinId): void {
    const { netPinStart } = this.#netlist;
    this.pinCount = 0;
    this.#add(driver);
    for (let pin = netPinStart[net]; pin < netPinStart[net + 1]; pin++) if (pin !== driver) this.#add(pin);
    this.tree.build(this.pinCount);
  }

  #add(pin: PinId): void {
    const { pinCell, pinOffsetX, pinOffsetY } = this.#netlist;
    const { x, y, orientation } = this.#positions;
    const cell = pinCell[pin];
    this.tree.x[this.pinCount] = x[cell] + orientedX(orientation[cell], pinOffsetX[pin], pinOffsetY[pin]);
    this.tree.y[this.pinCount] = y[cell] + orientedY(orientation[cell], pinOffsetX[pin], pinOffsetY[pin]);
    this.pins[this.pinCount++] = pin;
  }
}
