// Diffusion-based relief (International Journal of Reconfigurable Computing, 2015, article 756014): the cells that
// use most routing repel each other while the placement is annealed again. Departures: a cell's use follows from its
// pins and the routed load around it, and the repulsion is a potential by site that is renewed between rounds.
import type { SiteLayout } from '../../model/device.ts';
import { InputError } from '../../model/messages.ts';
import { pinsOfCell } from '../../model/netlist.ts';
import type { Placement } from '../../model/placement.ts';
import { totalLength } from '../../model/wirelength.ts';
import { anneal } from '../detail/sites/anneal.ts';
import type { Move } from '../site-board.ts';
import type { Patient } from './patient.ts';

/** The share of the cost that is repulsion. */
const WEIGHT = 0.15;
/** Timing gets far less wire than in a first placement, since wire is what is short. */
const SCHEDULE = { movesPerCell: 1200, rounds: 60, hot: 1.3, cold: 0.12, exchangeRate: 0.3 };
/** In units of wirelength: the most that repulsion can pay for a move. */
const REBATE = 2;

/** Each cell's use of routing, for those more than one deviation above the mean, and 0 for the rest. */
function hotCharges(patient: Patient): Float32Array {
  const { state, cells } = patient;
  const { netlist } = state.design;
  const loads = patient.loads(patient.route().demand);
  const use = new Float32Array(netlist.cellCount);
  for (const cell of cells)
    use[cell] = loads[patient.binOf(cell)] * Math.sqrt(pinsOfCell(netlist, cell).length);
  const mean = cells.reduce((sum, cell) => sum + use[cell], 0) / cells.length;
  const deviation = Math.sqrt(cells.reduce((sum, cell) => sum + (use[cell] - mean) ** 2, 0) / cells.length);
  return use.map((value) => (value > mean + deviation ? value : 0));
}

/** By site: the sum of all charges over their distances. */
function potentialOf({ columns, rows }: SiteLayout, { x, y }: Placement, charge: Float32Array): Float32Array {
  const onSite = new Float32Array(columns * rows);
  charge.forEach((amount, cell) => (onSite[y[cell] * columns + x[cell]] += amount));
  const potential = new Float32Array(columns * rows);
  onSite.forEach((amount, site) => {
    const [fromX, fromY] = [site % columns, Math.floor(site / columns)];
    for (let row = 0; row < rows && amount > 0; row++) {
      for (let column = 0; column < columns; column++) {
        potential[row * columns + column] += amount / (1 + Math.abs(column - fromX) + Math.abs(row - fromY));
      }
    }
  });
  return potential;
}

export function diffuse(patient: Patient): void {
  const { state, cells } = patient;
  const { design, placement } = state;
  const { layout } = design.fabric.device;
  if (layout.type !== 'sites') {
    throw new InputError({
      code: 'congestion.needs-sites',
      text: 'The pass "diffuse" works only on an FPGA.',
      remedy: 'Use "relieve" or "inflate".',
    });
  }
  const charge = hotCharges(patient);
  let potential = potentialOf(layout, placement, charge);
  const energyAt = (cell: number, x = placement.x[cell], y = placement.y[cell]): number =>
    charge[cell] * potential[y * layout.columns + x];
  const energy = cells.reduce((sum, cell) => sum + energyAt(cell) / 2, 0);
  if (energy === 0) return;
  const scale = ((WEIGHT / (1 - WEIGHT)) * totalLength(design, placement)) / energy;
  const of = (move: Move): number => {
    let change = 0;
    for (let at = 0; at < move.count; at++)
      change += energyAt(move.cells[at], move.x[at], move.y[at]) - energyAt(move.cells[at]);
    return scale * change;
  };
  // The annealer reports once a round. Annealing anew for each potential would lose its timing weights.
  const report: typeof state.report = (step) => {
    potential = potentialOf(layout, placement, charge);
    state.report(step);
  };
  anneal({ ...state, report }, { ...SCHEDULE, surcharge: { of, rebate: REBATE } });
}
