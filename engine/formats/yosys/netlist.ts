import { InputError } from '../../model/messages.ts';
import type { Source } from '../text/source.ts';
import {
  bitNameOf,
  malformedNetlist,
  numberOf,
  parseYosysDocument,
  type YosysBit,
  type YosysDirection,
  type YosysDocument,
  type YosysModule,
  type YosysProperties,
} from './document.ts';

/** Limits on flattening, since a small file can describe an enormous hierarchy. */
const MAX_DEPTH = 256;
const MAX_INSTANCES = 8_000_000;

export interface YosysCell {
  /** Instance names from the top down, joined by `/`. */
  readonly name: string;
  /** The path of the module that holds it; empty in the top module. */
  readonly scope: string;
  readonly type: string;
  readonly parameters: YosysProperties;
  readonly attributes: YosysProperties;
  /** From the cell, or else from its type's black box. */
  readonly directions: Readonly<Record<string, YosysDirection | undefined>>;
  readonly connections: Readonly<Record<string, readonly YosysBit[]>>;
}

/** The top module with all below it flattened. Nets are numbered from 0. */
export interface YosysNetlist {
  readonly name: string;
  readonly settings: YosysProperties;
  /** One for each bit, named as `bitNameOf` does. */
  readonly ports: readonly {
    readonly name: string;
    readonly direction: YosysDirection;
    readonly bit: YosysBit;
  }[];
  readonly cells: readonly YosysCell[];
  /** A net that was merged into another keeps its number, and nothing refers to it. */
  readonly netNames: readonly string[];
}

function isLeaf({ attributes }: YosysModule): boolean {
  return numberOf(attributes?.blackbox) !== 0 || numberOf(attributes?.whitebox) !== 0;
}

function chooseTop(
  source: Source,
  modules: ReadonlyMap<string, YosysModule>,
  wanted?: string,
): [string, YosysModule] {
  const own = [...modules].filter(([, module]) => !isLeaf(module));
  const used = new Set(
    own.flatMap(([, module]) => Object.values(module.cells ?? {}).map((cell) => cell.type)),
  );
  const marked = own.filter(([, module]) => numberOf(module.attributes?.top) !== 0);
  const implied = marked.length > 0 ? marked : own.filter(([name]) => !used.has(name));
  const candidates = wanted === undefined ? implied : own.filter(([name]) => name === wanted);
  if (candidates.length === 1) return candidates[0];
  if (own.length === 0) throw malformedNetlist(source, 'The file holds no module with contents.');
  throw new InputError({
    code: 'yosys.no-top',
    file: source.name,
    text:
      wanted === undefined ? 'It is not clear which module is the top.' : `There is no module "${wanted}".`,
    remedy: `Give --top with one of: ${own
      .slice(0, 20)
      .map(([name]) => name)
      .join(', ')}.`,
  });
}

class Flattener {
  readonly cells: (Omit<YosysCell, 'connections'> & { connections: Record<string, YosysBit[]> })[] = [];
  readonly netNames: string[] = [];
  /** What each net turned out to be: itself, an earlier net or a constant. */
  readonly #alias: YosysBit[] = [];
  readonly #directions = new Map<string, YosysCell['directions']>();
  readonly #source: Source;
  readonly #modules: ReadonlyMap<string, YosysModule>;

  constructor(source: Source, modules: ReadonlyMap<string, YosysModule>) {
    this.#source = source;
    this.#modules = modules;
  }

  resolve(bit: YosysBit): YosysBit {
    let found = bit;
    while (typeof found === 'number' && this.#alias[found] !== found) found = this.#alias[found];
    if (typeof bit === 'number') this.#alias[bit] = found;
    return found;
  }

  /** Adds one instance of a module, and gives the function that turns its bits into the design's. */
  add(module: YosysModule, scope: string): (bit: YosysBit) => YosysBit {
    const prefix = scope && `${scope}/`;
    const nets = this.#nameNets(module, prefix);
    const flat = (bit: YosysBit): YosysBit =>
      typeof bit === 'number' ? (nets.get(bit) ?? this.#addNet(nets, bit, `${prefix}$${bit}`)) : bit;
    for (const [name, cell] of Object.entries(module.cells ?? {})) {
      const { type, parameters = {}, attributes = {} } = cell;
      const connections = Object.fromEntries(
        Object.entries(cell.connections ?? {}).map(([port, bits]) => [port, bits.map(flat)]),
      );
      const child = this.#modules.get(type);
      if (child && !isLeaf(child)) this.#addChild(child, prefix + name, connections);
      else {
        const directions = cell.port_directions ?? this.#directionsOf(type);
        this.cells.push({
          name: prefix + name,
          scope,
          type,
          parameters,
          attributes,
          directions,
          connections,
        });
      }
    }
    return flat;
  }

  #addChild(child: YosysModule, path: string, connections: Record<string, YosysBit[]>): void {
    const flat = this.add(child, path);
    for (const [name, outer] of Object.entries(connections)) {
      const inner = child.ports?.[name]?.bits;
      if (!inner)
        throw malformedNetlist(this.#source, `"${path}" connects "${name}", which is not a port of it.`);
      outer.slice(0, inner.length).forEach((bit, index) => this.#join(bit, flat(inner[index])));
    }
  }

  /** The net nearer the top survives, and so gives its name. */
  #join(one: YosysBit, other: YosysBit): void {
    const [a, b] = [this.resolve(one), this.resolve(other)];
    if (typeof a === 'number' && (typeof b !== 'number' || b < a)) this.#alias[a] = b;
    else if (typeof b === 'number') this.#alias[b] = a;
  }

  #addNet(nets: Map<number, number>, bit: number, name: string): number {
    const net = this.netNames.push(name) - 1;
    this.#alias.push(net);
    nets.set(bit, net);
    return net;
  }

  /** Ports name a net first, then the user's wires, then those that synthesis made up. */
  #nameNets(module: YosysModule, prefix: string): Map<number, number> {
    const nets = new Map<number, number>();
    const wires = Object.entries(module.netnames ?? {});
    const shown = wires.filter(([, wire]) => !wire.hide_name);
    const hidden = wires.filter(([, wire]) => wire.hide_name);
    for (const [name, wire] of [...Object.entries(module.ports ?? {}), ...shown, ...hidden]) {
      wire.bits.forEach((bit, index) => {
        if (typeof bit === 'number' && !nets.has(bit))
          this.#addNet(nets, bit, prefix + bitNameOf(name, wire, index));
      });
    }
    return nets;
  }

  #directionsOf(type: string): YosysCell['directions'] {
    const ports = Object.entries(this.#modules.get(type)?.ports ?? {});
    const directions =
      this.#directions.get(type) ?? Object.fromEntries(ports.map(([name, port]) => [name, port.direction]));
    this.#directions.set(type, directions);
    return directions;
  }
}

/** Refuses a hierarchy that is too deep, recursive or too large, before any of it is built. */
function checkSize(source: Source, modules: ReadonlyMap<string, YosysModule>, top: YosysModule): void {
  const sizes = new Map<YosysModule, number>();
  const tooLarge = (text: string): InputError =>
    new InputError({
      code: 'yosys.too-large',
      file: source.name,
      text,
      remedy: 'Check the module hierarchy.',
    });
  const sizeOf = (module: YosysModule | undefined, depth: number): number => {
    if (!module || isLeaf(module)) return 1;
    if (depth > MAX_DEPTH) throw tooLarge(`Modules contain themselves, or nest more than ${MAX_DEPTH} deep.`);
    const size =
      sizes.get(module) ??
      Object.values(module.cells ?? {}).reduce(
        (sum, cell) => sum + sizeOf(modules.get(cell.type), depth + 1),
        1,
      );
    sizes.set(module, size);
    return size;
  };
  if (sizeOf(top, 0) > MAX_INSTANCES) throw tooLarge(`The design has more than ${MAX_INSTANCES} instances.`);
}

export function flattenYosysDocument(source: Source, document: YosysDocument, top?: string): YosysNetlist {
  const modules = new Map(Object.entries(document.modules));
  const [name, module] = chooseTop(source, modules, top);
  checkSize(source, modules, module);
  const flattener = new Flattener(source, modules);
  const flat = flattener.add(module, '');
  for (const cell of flattener.cells) {
    for (const bits of Object.values(cell.connections)) {
      for (let index = 0; index < bits.length; index++) bits[index] = flattener.resolve(bits[index]);
    }
  }
  const ports = Object.entries(module.ports ?? {}).flatMap(([portName, port]) =>
    port.bits.map((bit, index) => ({
      name: bitNameOf(portName, port, index),
      direction: port.direction ?? 'inout',
      bit: flattener.resolve(flat(bit)),
    })),
  );
  return {
    name,
    settings: module.settings ?? {},
    ports,
    cells: flattener.cells,
    netNames: flattener.netNames,
  };
}

export function readYosysNetlist(source: Source, top?: string): YosysNetlist {
  return flattenYosysDocument(source, parseYosysDocument(source), top);
}
