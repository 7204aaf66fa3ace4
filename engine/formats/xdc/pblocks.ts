import { literalPattern } from '../../constraints/match.ts';
import type { RegionConstraint } from '../../constraints/schema.ts';
import type { UltrascaleFabric } from '../../fabrics/ultrascale/fabric.ts';
import type { SiteNames } from '../../fabrics/ultrascale/site-names.ts';
import { areaCovers } from '../../model/area.ts';
import type { Design } from '../../model/design.ts';
import { NONE, type CellId } from '../../model/ids.ts';
import type { Message } from '../../model/messages.ts';
import { SiteArea } from './site-area.ts';

/** Cells given to a pblock at once, and how a constraints file says the same. */
export interface Assignment {
  readonly cells: readonly CellId[];
  readonly patterns: readonly string[];
  readonly module?: string;
}

export class Pblock {
  readonly name: string;
  readonly line: number;
  readonly area = new SiteArea();
  readonly assignments: Assignment[] = [];
  /** By upper-case name. */
  readonly flags = new Map<string, boolean>();
  parent?: string;

  constructor(name: string, line: number, parent?: string) {
    this.name = name;
    this.line = line;
    this.parent = parent;
  }
}

/** In Vivado a cell is in one pblock: that of the nearest module above it, unless it has one itself. */
function ownersOf(pblocks: readonly Pblock[], cellCount: number): Int32Array {
  const owners = new Int32Array(cellCount).fill(NONE);
  const all = pblocks.flatMap(({ assignments }, index) =>
    assignments.map((assignment) => ({ ...assignment, index })),
  );
  const breadth = ({ module, cells }: Assignment): number => (module === undefined ? 0 : cells.length);
  for (const { cells, index } of all.sort((a, b) => breadth(b) - breadth(a)))
    for (const cell of cells) owners[cell] = index;
  return owners;
}

export function regionsOf(
  file: string,
  pblocks: readonly Pblock[],
  design: Design<UltrascaleFabric>,
  names: SiteNames,
  messages: Message[],
): RegionConstraint[] {
  const { cellNames, cellCount } = design.netlist;
  const areas = pblocks.map(({ area }) => area.rects(names, design.fabric.device.layout, true));
  const owners = ownersOf(pblocks, cellCount);
  const withSites = new Set(pblocks.filter((_, index) => areas[index].length > 0).map(({ name }) => name));
  return pblocks.flatMap(({ name, line, area, assignments, flags, parent }, index) => {
    const note = (severity: Message['severity'], code: string, text: string): number =>
      messages.push({ severity, code, file, line, text });
    if (!withSites.has(name)) {
      note('warning', 'xdc.empty-pblock', `Pblock "${name}" has no sites on this device, and is left out.`);
      return [];
    }
    const holds = areas.map((other) => other.every((rect) => areaCovers(areas[index], rect)));
    const assigned = [...new Set(assignments.flatMap(({ cells }) => cells))];
    const isBound = (cell: CellId): boolean => {
      const kind = names.kindOf(cell);
      return !kind || area.hasRangeFor(kind.resource);
    };
    const free = assigned.filter((cell) => !isBound(cell));
    if (free.length > 0) {
      note(
        'info',
        'xdc.no-range',
        `Pblock "${name}" has no range for ${free.length} of its cells, such as "${cellNames[free[0]]}", so they may go anywhere.`,
      );
    }
    const kept = assigned.filter((cell) => holds[owners[cell]] && isBound(cell));
    const modules = assignments.flatMap(({ module }) => module ?? []);
    const members =
      kept.length < assigned.length
        ? { cells: kept.map((cell) => literalPattern(cellNames[cell])) }
        : { cells: assignments.flatMap(({ patterns }) => patterns), ...(modules.length > 0 && { modules }) };
    const exclusive = flags.get('EXCLUDE_PLACEMENT') === true;
    const soft = (flags.get('IS_SOFT') ?? true) && !exclusive && flags.get('CONTAIN_ROUTING') !== true;
    const nesting = parent !== undefined && withSites.has(parent) && { parent };
    return {
      name,
      rects: areas[index],
      ...members,
      ...(exclusive && { exclusive }),
      ...(soft && { soft }),
      ...nesting,
    };
  });
}
