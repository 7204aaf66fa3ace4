import { risa } from '../../congestion/boxes.ts';
import { overflowOf } from '../../congestion/figures.ts';
import { PinMap, RoutingGrid } from '../../congestion/grid.ts';
import { GlobalRouter } from '../../congestion/router.ts';
import { sumOf } from '../../model/arrays.ts';
import { formatFigure } from '../../model/figures.ts';
import { InfeasibleError, InputError } from '../../model/messages.ts';
import { clonePlacement, copyPlacement, isPlaced } from '../../model/placement.ts';
import type { Flows } from '../flows/flow.ts';
import { centreOnPlacement, MoveReason, type Pass, type PlaceState } from '../state.ts';
import { diffuse } from './diffusion.ts';
import { inflateWithHistory, spreadBySupply, spreadByWireDensity } from './inflation.ts';
import { Patient } from './patient.ts';
import { reweightByCongestion } from './reweight.ts';
import { allocateWhiteSpace } from './white-space.ts';

/** Overflow below this share of all demand is left to the detailed router. */
const TOLERATED_OVERFLOW = 0.0005;

/** Relief costs wire, so it is undone unless it removes this share of the overflow. */
const LEAST_GAIN = 0.05;

type Remedy = (patient: Patient) => void | Promise<void>;

function routed(state: PlaceState, grid: RoutingGrid, fraction: number): GlobalRouter {
  const pins = new PinMap(state.design.netlist, grid, state.placement);
  return new GlobalRouter(grid, pins).negotiate(() => state.report({ fraction }));
}

/** Keeps what a remedy does only if the router then overflows less. */
async function treat(
  state: PlaceState,
  flows: Flows,
  grid: RoutingGrid,
  before: number,
  remedy: Remedy,
): Promise<void> {
  const start = clonePlacement(state.placement);
  const patient = new Patient(state, flows, grid);
  let after = Infinity;
  try {
    if (patient.cells.length > 0) await remedy(patient);
    after = routed(state, grid, 1).overflow;
  } catch (error) {
    if (!(error instanceof InfeasibleError)) throw error;
  }
  if (after > (1 - LEAST_GAIN) * before) after = before;
  if (after === before) copyPlacement(start, state.placement);
  for (const cell of patient.cells) {
    centreOnPlacement(state, cell);
    const moved = start.x[cell] !== state.placement.x[cell] || start.y[cell] !== state.placement.y[cell];
    if (moved && state.moveReason[cell] === MoveReason.kept) state.moveReason[cell] = MoveReason.displaced;
  }
  state.figures.overflowBefore ??= before;
  state.figures.overflowAfter = after;
  state.messages.push({
    severity: after > 0 ? 'warning' : 'info',
    code: 'congestion.relief',
    text:
      after < before
        ? `Relief lowered the routing overflow from ${formatFigure(before)} to ${formatFigure(after, 'tracks')}.`
        : `Relief found nothing better than the routing overflow of ${formatFigure(before, 'tracks')}.`,
    remedy:
      after > 0
        ? 'Look at the hot spots. A larger die, a lower density or wider channels may be needed.'
        : undefined,
  });
}

const gridOf = ({ design, placement, settings }: PlaceState): RoutingGrid | undefined =>
  RoutingGrid.of(design, placement, settings.routing?.trackShare);

function reliefPass(flows: Flows, name: string, title: string, remedy: Remedy): Pass {
  const run = async (state: PlaceState): Promise<void> => {
    if (state.movable.some((movable, cell) => movable === 1 && !isPlaced(state.placement, cell))) {
      throw new InputError({
        code: 'congestion.no-placement',
        text: `The pass "${name}" improves a finished placement.`,
        remedy: 'Start from one with --from, or name it after the passes that place and legalize.',
      });
    }
    const grid = gridOf(state);
    const before = grid ? routed(state, grid, 0).overflow : 0;
    if (grid && before > 0) return treat(state, flows, grid, before, remedy);
    state.messages.push({
      severity: 'info',
      code: 'congestion.none',
      text: 'No routing overflows, so there is nothing to relieve.',
    });
  };
  return { name, title, cost: 8, run };
}

function defaultRemedy(patient: Patient): void | Promise<void> {
  return patient.state.design.fabric.occupancy && !patient.state.design.fabric.slices
    ? diffuse(patient)
    : inflateWithHistory(patient);
}

/** The passes that an expert may name. Each takes a legal placement and leaves a legal one. */
export function reliefPasses(flows: Flows): Pass[] {
  return [
    reliefPass(flows, 'relieve', 'Relieving congestion', defaultRemedy),
    reliefPass(flows, 'inflate', 'Inflating congested cells', inflateWithHistory),
    reliefPass(flows, 'spread-by-supply', 'Spreading cells over free tracks', spreadBySupply),
    reliefPass(flows, 'spread-by-wire-density', 'Spreading cells by wire density', spreadByWireDensity),
    reliefPass(flows, 'reweight-congested', 'Shortening congested nets', reweightByCongestion),
    reliefPass(flows, 'allocate-white-space', 'Moving white space to hot spots', allocateWhiteSpace),
    reliefPass(flows, 'diffuse', 'Pushing busy cells apart', diffuse),
  ];
}

/** The last pass of a full run. A quick estimate decides whether to route, and the router whether to relieve. */
export function relieveIfNeeded(flows: Flows): Pass {
  const run = async (state: PlaceState): Promise<void> => {
    const grid = state.settings.routing?.relieve === false ? undefined : gridOf(state);
    if (!grid) return;
    const estimate = risa(grid, new PinMap(state.design.netlist, grid, state.placement));
    if (overflowOf(grid, estimate) <= TOLERATED_OVERFLOW * sumOf(estimate)) return;
    const { overflow, demand } = routed(state, grid, 0);
    if (overflow > TOLERATED_OVERFLOW * sumOf(demand))
      await treat(state, flows, grid, overflow, defaultRemedy);
  };
  return { name: 'relieve-if-needed', title: 'Checking congestion', cost: 0.5, run };
}
