import type { CellId } from '../../model/ids.ts';
import { NetlistBuilder } from '../../model/netlist-builder.ts';
import type { Direction, Netlist } from '../../model/netlist.ts';
import { kindOfPrimitive } from './fabric.ts';
import { primitiveOf, STAND_IN, type Primitive } from './primitives.ts';

interface CellType {
  readonly master: number;
  readonly primitive: Primitive;
  readonly portNames: string[];
  readonly ports: Map<string, number>;
}

/** Collects a netlist of primitives without a library: a master has the ports that its cells connect. */
export class PrimitiveNetlistBuilder {
  readonly #builder = new NetlistBuilder();
  readonly #types = new Map<string, CellType>();
  readonly #cellTypes: CellType[] = [];

  addCell(name: string, typeName: string): CellId {
    let type = this.#types.get(typeName);
    if (!type) {
      const portNames: string[] = [];
      const master = this.#builder.addMaster({ name: typeName, portNames, orientations: 1 });
      type = { master, primitive: primitiveOf(typeName) ?? STAND_IN, portNames, ports: new Map() };
      this.#types.set(typeName, type);
    }
    this.#cellTypes.push(type);
    return this.#builder.addCell(name, type.master, kindOfPrimitive(type.primitive));
  }

  primitiveOf(cell: CellId): Primitive {
    return this.#cellTypes[cell].primitive;
  }

  addNet(name: string, dedicated: boolean): void {
    this.#builder.addNet(name, 1, dedicated);
  }

  /** Joins the net that was added last. */
  addPin(cell: CellId, portName: string, direction: Direction): void {
    const { ports, portNames } = this.#cellTypes[cell];
    const port = ports.get(portName) ?? portNames.push(portName) - 1;
    ports.set(portName, port);
    this.#builder.addPin(cell, port, direction);
  }

  build(): Netlist {
    return this.#builder.build();
  }
}
