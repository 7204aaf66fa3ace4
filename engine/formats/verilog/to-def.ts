// A gate-level netlist becomes an unplaced DEF, so that reading, making a floorplan and writing are done once.
import { Buffer } from 'node:buffer';
import { groupByKey } from '../../model/arrays.ts';
import { InputError } from '../../model/messages.ts';
import { escapeName } from '../def/names.ts';
import type { Library } from '../lef/library.ts';
import { baseNameOf, type Source } from '../text/source.ts';
import type { Warnings } from '../text/warnings.ts';
import { flatten, type FlatNetlist } from './flatten.ts';
import { Lexer } from './lexer.ts';
import { readModules, type Module } from './modules.ts';

const CONNECTIONS_PER_LINE = 6;
const CANDIDATES_SHOWN = 8;
const GROUND_PIN = /^(v|d|a)?(ss|gnd)|^vnb/i;

function chooseTop(
  modules: ReadonlyMap<string, Module>,
  library: Library,
  file: string,
  wanted?: string,
): Module {
  const own = [...modules.values()].filter(({ name }) => !library.macros.has(name));
  const used = new Set(own.flatMap(({ instances }) => instances.map(({ type }) => type)));
  const unused = own.filter(({ name }) => !used.has(name));
  const candidates = unused.length > 1 ? unused.filter(({ instances }) => instances.length > 0) : unused;
  // Synthesis may leave unused modules beside the top, which then usually gives the file its name.
  const stem = baseNameOf(file).replace(/\.[^.]*$/, '');
  const likely =
    candidates.length > 1
      ? candidates.filter(({ name }) => stem.startsWith(name) || name.startsWith(stem))
      : candidates;
  const chosen = wanted === undefined ? likely : own.filter(({ name }) => name === wanted);
  if (chosen.length === 1) return chosen[0];
  const names = (candidates.length > 0 ? candidates : own).slice(0, CANDIDATES_SHOWN).map(({ name }) => name);
  throw new InputError({
    code: 'verilog.no-top',
    file,
    text:
      wanted === undefined ? 'No one module is the top of the design.' : `There is no module "${wanted}".`,
    remedy:
      names.length > 0
        ? `Name the top with --top: ${names.join(', ')}.`
        : "Give the design's netlist, not only the library's.",
  });
}

const section = (name: string, items: readonly string[]): string[] => [
  `${name} ${items.length} ;\n`,
  items.join(''),
  `END ${name}\n`,
];

/** Nets of supply pins go to SPECIALNETS, where the power grid expects them. */
function netSections({ cells, bitNames, pinCell, pinPort, pinNet, ports }: FlatNetlist): string[] {
  const { start, members } = groupByKey(pinNet, bitNames.length);
  const portsOnNet = Map.groupBy(ports, (port) => port.net);
  const pins: string[] = [];
  const nets = { special: [] as string[], signal: [] as string[] };
  bitNames.forEach((name, net) => {
    const onPorts = portsOnNet.get(net) ?? [];
    if (start[net] === start[net + 1] && onPorts.length === 0) return;
    const connections = onPorts.map((port) => `( PIN ${port.name} )`);
    let use = 'SIGNAL';
    let allSupply = start[net] < start[net + 1];
    for (const pin of members.subarray(start[net], start[net + 1])) {
      const cell = cells[pinCell[pin]];
      const { name: port, supply } = cell.macro.pins[pinPort[pin]];
      connections.push(`( ${cell.name} ${port} )`);
      if (supply) use = GROUND_PIN.test(port) ? 'GROUND' : 'POWER';
      allSupply &&= supply;
    }
    // qrouter writes no wires for a net that ends on the line of its name.
    const listed = connections.map(
      (text, index) => (index % CONNECTIONS_PER_LINE === 0 ? '\n      ' : ' ') + text,
    );
    nets[allSupply ? 'special' : 'signal'].push(`    - ${name}${listed.join('')} + USE ${use} ;\n`);
    for (const port of onPorts) {
      pins.push(
        `    - ${port.name} + NET ${name}${allSupply ? ' + SPECIAL' : ''} + DIRECTION ${port.direction.toUpperCase()} + USE ${use} ;\n`,
      );
    }
  });
  return [
    ...section('PINS', pins),
    ...(nets.special.length > 0 ? section('SPECIALNETS', nets.special) : []),
    ...section('NETS', nets.signal),
  ];
}

export function verilogToDef(
  sources: readonly Source[],
  library: Library,
  units: number,
  top: string | undefined,
  warnings: Warnings,
): Source {
  const modules = new Map<string, Module>();
  const defined = new Set<string>();
  for (const source of sources)
    readModules(new Lexer(source, defined), modules, (name) => library.macros.has(name));
  const module = chooseTop(modules, library, sources[0].name, top);
  const netlist = flatten(module, modules, library, warnings);
  const parts = [
    `VERSION 5.8 ;\nDIVIDERCHAR "/" ;\nBUSBITCHARS "[]" ;\nDESIGN ${escapeName(module.name)} ;\nUNITS DISTANCE MICRONS ${units} ;\n`,
    ...section(
      'COMPONENTS',
      netlist.cells.map(({ name, macro }) => `    - ${name} ${macro.name} ;\n`),
    ),
    ...netSections(netlist),
    'END DESIGN\n',
  ];
  return { name: module.lexer.place(0).file, bytes: Buffer.concat(parts.map((part) => Buffer.from(part))) };
}
