/**
 * Designs whose least wirelength is known: PEKO (Chang, Cong, Romesis and Xie, 2004).
 *
 * Equal square cells are laid on a grid, and every net joins cells of a smallest box that can hold that
 * many. Each net is then as short as in any legal placement. Where PEKO copies the net degrees of a real
 * design, we draw them from a power law. Cells are numbered at random, so their order gives nothing away.
 */
import type { Design } from '../model/design.ts';
import { clamp } from '../model/geometry.ts';
import { NONE } from '../model/ids.ts';
import { NetlistBuilder } from '../model/netlist-builder.ts';
import { CellKind, Direction } from '../model/netlist.ts';
import { emptyPlacement, type Placement } from '../model/placement.ts';
import { Random } from '../model/random.ts';
import { ANY_MIRRORING, designOnRows, ROW_HEIGHT } from './row-chip.ts';
import type { RowDesignOptions } from './row-design.ts';

export interface KnownOptimum {
  readonly design: Design;
  /** A legal placement with the least wirelength. */
  readonly optimal: Placement;
  readonly optimalLength: number;
}

const DEFAULT_UTILISATION = 0.85;
const FANOUT_TAIL = 1.15;
const LARGEST_DEGREE = 40;

/** Grid positions for a net that includes `home`: some of a box with the least half-perimeter. */
function drawNet(home: number, side: number, random: Random): { positions: number[]; span: number } {
  const degree = Math.min(
    LARGEST_DEGREE,
    side * side,
    1 + Math.floor((1 - random.fraction()) ** (-1 / FANOUT_TAIL)),
  );
  const long = Math.ceil(Math.sqrt(degree));
  const short = Math.ceil(degree / long);
  const [width, height] = random.below(2) ? [long, short] : [short, long];
  const left = clamp((home % side) - random.below(width), 0, side - width);
  const bottom = clamp(Math.floor(home / side) - random.below(height), 0, side - height);
  const box = Array.from(
    { length: width * height },
    (_, at) => (bottom + Math.floor(at / width)) * side + left + (at % width),
  );
  const others = box.filter((position) => position !== home);
  random.shuffle(others);
  return { positions: [home, ...others.slice(0, degree - 1)], span: width + height - 2 };
}

/** The number of cells is rounded to a square. */
export function generateKnownOptimum(
  options: Pick<RowDesignOptions, 'cells' | 'seed' | 'name' | 'utilisation'>,
): KnownOptimum {
  const { seed = 1, name = 'optimum', utilisation = DEFAULT_UTILISATION } = options;
  const random = new Random(seed);
  const side = Math.max(2, Math.round(Math.sqrt(options.cells)));
  const cellAt = new Int32Array(side * side).map((_, cell) => cell);
  random.shuffle(cellAt);

  const builder = new NetlistBuilder();
  const master = builder.addMaster({ name: 'gate', portNames: [], orientations: ANY_MIRRORING });
  const optimal = emptyPlacement(cellAt.length);
  let optimalLength = 0;
  cellAt.forEach((cell, position) => {
    builder.addCell(`g${position}`, master, CellKind.logic, ROW_HEIGHT, ROW_HEIGHT);
    optimal.x[cell] = (position % side) * ROW_HEIGHT;
    optimal.y[cell] = Math.floor(position / side) * ROW_HEIGHT;
  });
  const homes = cellAt.slice();
  random.shuffle(homes);
  homes.forEach((home, net) => {
    const { positions, span } = drawNet(home, side, random);
    builder.addNet(`n${net}`);
    for (const at of positions)
      builder.addPin(cellAt[at], NONE, at === home ? Direction.output : Direction.input);
    optimalLength += span * ROW_HEIGHT;
  });

  const rowCount = Math.floor(side / Math.sqrt(utilisation));
  const siteCount = Math.ceil((side * side * ROW_HEIGHT) / utilisation / rowCount);
  return { design: designOnRows(name, builder.build(), { rowCount, siteCount }, 0), optimal, optimalLength };
}
