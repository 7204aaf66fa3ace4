import { isDeepStrictEqual } from 'node:util';
import type { Enclosure, Floorplan } from '../../constraints/floorplan.ts';
import type { Constraints, KeepoutConstraint, RegionConstraint } from '../../constraints/schema.ts';
import { sizeOfArea } from '../../model/area.ts';
import { NONE } from '../../model/ids.ts';
import { Warnings } from '../text/warnings.ts';
import { keepoutOf, regionsOf } from './constraints.ts';
import { editSection, rectText, type Edit } from './edits.ts';
import { escapeName } from './names.ts';
import { defNameOf, type DefDesign } from './origin.ts';

const NAMES_PER_LINE = 8;

/**
 * DEF lets a component be in one group only. It goes to the smallest hard region that holds it, failing
 * that to its clock's area, and failing that to a soft region.
 */
function owners(enclosures: readonly Enclosure[], componentCount: number): Int32Array {
  const rank = ({ soft, source }: Enclosure): number => (soft ? 2 : source === 'clock' ? 1 : 0);
  const owner = new Int32Array(componentCount).fill(NONE);
  const weakestFirst = enclosures.toSorted(
    (a, b) => rank(b) - rank(a) || sizeOfArea(b.area) - sizeOfArea(a.area),
  );
  for (const enclosure of weakestFirst) {
    const index = enclosures.indexOf(enclosure);
    for (const cell of enclosure.cells) if (cell < componentCount) owner[cell] = index;
  }
  return owner;
}

function isSameRegion(a: RegionConstraint, b: RegionConstraint): boolean {
  const meaning = ({
    name,
    rects,
    cells,
    modules = [],
    exclusive = false,
    soft = false,
    parent,
  }: RegionConstraint) => [name, rects, cells, modules, exclusive, soft, parent] as const;
  return isDeepStrictEqual(meaning(a), meaning(b));
}

function unusedName(wanted: string, used: Set<string>): string {
  const stem = escapeName(wanted.replace(/[\0- ]+/g, '_'));
  let name = stem;
  for (let suffix = 2; used.has(name); suffix++) name = `${stem}_${suffix}`;
  used.add(name);
  return name;
}

function groupText(name: string, members: readonly string[]): string {
  const listed = members.map((member, index) => (index % NAMES_PER_LINE ? ' ' : '\n        ') + member);
  return `- ${name}${listed.join('')}\n        + REGION ${name} ;`;
}

/** Regions that are as the file had them keep their statements and their groups. */
export function regionEdits(
  design: DefDesign,
  constraints: Constraints,
  { enclosures }: Floorplan,
  warnings: Warnings,
): Edit[] {
  const { def } = design.fabric.origin;
  const original = regionsOf(def, design.netlist, new Warnings());
  const owner = owners(enclosures, def.components.names.length);
  const kept = new Set<string>();
  const fresh: { enclosure: Enclosure; members: string[]; whole: boolean }[] = [];
  enclosures.forEach((enclosure, index) => {
    const components = enclosure.cells.filter((cell) => cell < owner.length);
    const members = components.filter((cell) => owner[cell] === index);
    const whole = members.length === components.length;
    const now = constraints.regions.find(
      ({ name }) => enclosure.source === 'region' && name === enclosure.name,
    );
    const before = now ? original.findIndex((region) => isSameRegion(region, now)) : NONE;
    if (whole && before !== NONE) kept.add(def.regions[before].name);
    else
      fresh.push({
        enclosure,
        whole,
        members: Array.from(members, (cell) => defNameOf(design, cell).replace(/(?<!\\)\*/g, '\\*')),
      });
  });

  const groupStays = ({ region }: { region?: string }): boolean => region === undefined || kept.has(region);
  const used = new Set([...kept, ...def.groups.filter(groupStays).map((group) => group.name)]);
  const regions: string[] = [];
  const groups: string[] = [];
  for (const { enclosure, members, whole } of fresh) {
    const { source, area, soft, exclusive } = enclosure;
    if (area.length === 0) continue;
    if (!whole) {
      warnings.add('def.shared-members', () => ({
        constraint: enclosure.name,
        text: `Some members of "${enclosure.name}" are written under another region, since DEF allows each only one.${exclusive ? ' It is therefore not written as a fence.' : ''}`,
      }));
    }
    const name = unusedName(source === 'clock' ? `clock_${enclosure.name}` : enclosure.name, used);
    const type = soft ? ' + TYPE GUIDE' : exclusive && whole ? ' + TYPE FENCE' : '';
    regions.push(`- ${name} ${area.map(rectText).join(' ')}${type} ;`);
    if (members.length > 0) groups.push(groupText(name, members));
  }
  return [
    ...editSection(def, 'REGIONS', def.regions, ({ name }) => kept.has(name), regions),
    ...editSection(def, 'GROUPS', def.groups, groupStays, groups),
    ...[...def.components.regions.values()]
      .filter((clause) => !groupStays(clause))
      .map((clause) => ({ ...clause, text: '' })),
  ];
}

function blockageText({ rects, maxDensity }: KeepoutConstraint): string {
  const kind =
    maxDensity === undefined
      ? ''
      : maxDensity === 0
        ? ' + SOFT'
        : ` + PARTIAL ${Number((maxDensity * 100).toFixed(2))}`;
  return `- PLACEMENT${kind} ${rects.map((rect) => `RECT ${rectText(rect)}`).join(' ')} ;`;
}

export function blockageEdits({ fabric }: DefDesign, { keepouts }: Constraints): Edit[] {
  const { def } = fabric.origin;
  const wanted = new Set(keepouts.map(blockageText));
  const present = new Set(def.blockages.flatMap((blockage) => keepoutOf(blockage) ?? []).map(blockageText));
  const stays = (keepout?: KeepoutConstraint): boolean => !keepout || wanted.has(blockageText(keepout));
  return editSection(
    def,
    'BLOCKAGES',
    def.blockages,
    (blockage) => stays(keepoutOf(blockage)),
    [...wanted].filter((text) => !present.has(text)),
  );
}
