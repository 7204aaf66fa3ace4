import { kindOfPrimitive } from '../../fabrics/ultrascale/fabric.ts';
import { primitiveOf, type Primitive } from '../../fabrics/ultrascale/primitives.ts';
import { NONE } from '../../model/ids.ts';
import type { Message } from '../../model/messages.ts';
import { NetlistBuilder } from '../../model/netlist-builder.ts';
import { Direction, type Netlist } from '../../model/netlist.ts';
import { SliceResource } from '../../model/slices.ts';
import { NameTable } from '../text/name-table.ts';
import type { Source } from '../text/source.ts';
import type { ContestFiles } from './parts.ts';
import { ContestScanner, Tally } from './scanning.ts';
import type { SiteMap } from './site-map.ts';

const MAX_PORTS = 30_000;
const ROLES: Partial<Record<number, Primitive['role']>> = {
  [SliceResource.lut]: 'logic',
  [SliceResource.flipFlop]: 'register',
  [SliceResource.io]: 'pad',
};

interface CellType {
  readonly name: string;
  readonly ports: NameTable;
  readonly portNames: string[];
  readonly directions: Direction[];
}

function readCellType(lines: ContestScanner): CellType {
  const type: CellType = { name: lines.word(1), ports: new NameTable(), portNames: [], directions: [] };
  while (lines.nextInBlock(`CELL ${type.name}`)) {
    const direction = [/^input/i, /^output/i, /^inout/i].findIndex((keyword) => keyword.test(lines.word(2)));
    if (!lines.is(0, 'pin') || direction === NONE || type.ports.size === MAX_PORTS) {
      throw lines.unexpected('PIN name INPUT|OUTPUT');
    }
    if (lines.addTo(1, type.ports) === NONE) continue;
    type.portNames.push(lines.word(1));
    type.directions.push(direction as Direction);
  }
  return type;
}

class NetlistReader {
  readonly builder = new NetlistBuilder();
  readonly cells = new NameTable();
  /** By master, like `#used`. */
  readonly primitives: Primitive[] = [];
  readonly #used: CellType[] = [];
  readonly #library: CellType[] = [];
  readonly #typeNames = new NameTable();
  readonly #cellMaster: number[] = [];

  readLibrary(source: Source): void {
    const lines = new ContestScanner(source);
    while (lines.next()) {
      if (!lines.is(0, 'cell') || lines.count !== 2 || lines.addTo(1, this.#typeNames) === NONE) {
        throw lines.unexpected('CELL with a new name');
      }
      this.#library.push(readCellType(lines));
    }
  }

  readNodes(source: Source, siteMap: SiteMap): void {
    const lines = new ContestScanner(source);
    const masterOfType: number[] = [];
    while (lines.next()) {
      if (lines.count !== 2) throw lines.unexpected('instance type');
      const type = lines.find(1, this.#typeNames);
      if (type === NONE) {
        const text = `"${lines.word(0)}" is of type ${lines.word(1)}, which the library lacks.`;
        throw lines.error('unknown-type', text, 'Add the type to the .lib file.');
      }
      if (lines.addTo(0, this.cells) === NONE) {
        throw lines.error(
          'duplicate-node',
          `"${lines.word(0)}" is listed twice.`,
          'Give each instance its own name.',
        );
      }
      const master = (masterOfType[type] ??= this.#addMaster(this.#library[type], siteMap, lines));
      this.#cellMaster.push(master);
      this.builder.addCell(lines.word(0), master, kindOfPrimitive(this.primitives[master]));
    }
    if (this.cells.size === 0)
      throw lines.error('empty', 'The design has no instances.', 'List them in this file.');
  }

  readNets(source: Source, messages: Message[]): void {
    const lines = new ContestScanner(source);
    const strayPins = new Tally(lines, 'unknown-pin', 'Pins that the library lacks were left out');
    const miscounted = new Tally(lines, 'pin-count', 'Nets do not have as many pins as they declare');
    const cells: number[] = [];
    const ports: number[] = [];
    while (lines.next()) {
      if (!lines.is(0, 'net') || lines.count !== 3) throw lines.unexpected('net name pinCount');
      const name = lines.word(1);
      let unlisted = lines.number(2, 'the pin count');
      let count = 0;
      let dedicated = false;
      for (
        let cell = this.#nextPin(lines, name);
        cell !== NONE;
        cell = this.#nextPin(lines, name), unlisted--
      ) {
        const master = this.#cellMaster[cell];
        const port = lines.find(1, this.#used[master].ports);
        if (port === NONE) {
          strayPins.add(lines.words().join(' '));
          continue;
        }
        cells[count] = cell;
        ports[count++] = port;
        dedicated ||=
          this.primitives[master].role === 'clockBuffer' && this.#direction(cell, port) === Direction.output;
      }
      if (unlisted !== 0) miscounted.add(name);
      this.builder.addNet(name, 1, dedicated);
      for (let pin = 0; pin < count; pin++)
        this.builder.addPin(cells[pin], ports[pin], this.#direction(cells[pin], ports[pin]));
    }
    messages.push(...strayPins.warnings(), ...miscounted.warnings());
  }

  #direction(cell: number, port: number): Direction {
    return this.#used[this.#cellMaster[cell]].directions[port];
  }

  /** The cell of the net's next pin, or NONE at its end. */
  #nextPin(lines: ContestScanner, net: string): number {
    if (!lines.next()) throw lines.cutShort(`net "${net}"`);
    if (lines.count === 1 && lines.is(0, 'endnet')) return NONE;
    if (lines.count !== 2) throw lines.unexpected('instance pin" or "endnet');
    const cell = lines.find(0, this.cells);
    if (cell !== NONE) return cell;
    const text = `Net "${net}" connects "${lines.word(0)}", which is not an instance.`;
    throw lines.error('unknown-node', text, 'Add it to the .nodes file, or correct the name.');
  }

  #addMaster(type: CellType, { resourceOfType }: SiteMap, lines: ContestScanner): number {
    const resource = resourceOfType.get(type.name);
    const listed =
      resource === undefined ? undefined : { role: ROLES[resource] ?? 'block', resource, span: 1 };
    const primitive = primitiveOf(type.name) ?? listed;
    if (!primitive) {
      const text = `No resource holds ${type.name}, the type of "${lines.word(0)}".`;
      throw lines.error('unknown-type', text, 'Add the type to RESOURCES in the .scl file.');
    }
    this.primitives.push(primitive);
    this.#used.push(type);
    return this.builder.addMaster({ name: type.name, portNames: type.portNames, orientations: 1 });
  }
}

/** `cells` finds a cell by the bytes of its name. `primitives` is by master. */
export function readContestNetlist(
  files: ContestFiles,
  siteMap: SiteMap,
  messages: Message[],
): { netlist: Netlist; cells: NameTable; primitives: Primitive[] } {
  const reader = new NetlistReader();
  reader.readLibrary(files.lib);
  reader.readNodes(files.nodes, siteMap);
  reader.readNets(files.nets, messages);
  return { netlist: reader.builder.build(), cells: reader.cells, primitives: reader.primitives };
}
