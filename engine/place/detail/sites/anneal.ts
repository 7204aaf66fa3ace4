// Simulated annealing on any fabric of sites, from a legal placement to a better one.
import { clonePlacement, copyPlacement } from '../../../model/placement.ts';
import { SiteBoard } from '../../site-board.ts';
import type { PlaceState } from '../../state.ts';
import { PathWeights } from './path-weights.ts';
import { SiteSearch, type Homes, type Surcharge } from './search.ts';
import { T } from './tune.ts';

export interface AnnealOptions {
  readonly movesPerCell: number;
  /** Each round has one temperature, and one timing analysis. */
  readonly rounds: number;
  /** In units of wirelength. */
  readonly hot: number;
  readonly cold: number;
  readonly homes?: Homes;
  readonly surcharge?: Surcharge;
}

export function anneal(state: PlaceState, options: AnnealOptions): void {
  if (!state.movable.includes(1)) return;
  state.machine.scoped(() => {
    const { timer, design, placement } = state;
    const { rounds, movesPerCell, hot, cold } = options;
    const weights =
      timer && design.fabric.delays && new PathWeights(design.netlist, design.fabric.delays, timer);
    const search = new SiteSearch(state, SiteBoard.filled(state), weights?.netDriver, options.homes);
    const best = clonePlacement(placement);
    let lowest = Infinity;
    const tries = Math.ceil((movesPerCell * search.units.length) / rounds);
    for (let round = 0; round <= rounds; round++) {
      const progress = round / rounds;
      const temperature = hot * (cold / hot) ** (progress ** T('shape', 1));
      if (timer && weights) {
        timer.analyse(placement);
        const shortfall = timer.shortfall();
        if (progress > 0.7 && shortfall < lowest) {
          lowest = shortfall;
          copyPlacement(placement, best);
        }
        const ramp = (a: number, b: number): number => a * (b / a) ** progress;
        weights.update(
          Math.max(1 / (round + 1), ramp(T('r0', 0.1), T('r1', 0.05))),
          ramp(T('s0', 0.05), T('s1', 0.02)),
          [timer.endpoints],
        );
        let along = 0;
        for (let pin = 0; pin < weights.weight.length; pin++)
          along += weights.weight[pin] * timer.wireDelay[pin];
        const length = search.wirelength();
        search.links.choose(weights, along > 0 ? (ramp(T('l0', 1), T('l1', 1)) * length) / along : 0);
        if (T('trace', 0) && round % T('trace', 0) === 0)
          console.log(
            round,
            temperature.toFixed(2),
            length.toFixed(0),
            shortfall.toFixed(2),
            search.links.criticalCount,
          );
      }
      if (round < rounds)
        search.sweep({
          tries,
          temperature,
          awayPrice: 0,
          criticalShare: T('pc', 0.1),
          surcharge: options.surcharge,
        });
      state.report({ fraction: progress });
    }
    if (lowest < Infinity) copyPlacement(best, placement);
  });
}
