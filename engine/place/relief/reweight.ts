// Congestion-weighted re-placement (mPL-R: Li, Xie, Koh, Cong and Madden, TCAD 2007): a net's length counts for
// more the more congested its route is. Departure: global placement moves all cells under these weights, where the
// paper tries the bins around one cell or cluster at a time. Single cells of a finished placement gain nothing so.
import type { GlobalRouter } from '../../congestion/router.ts';
import type { NetId } from '../../model/ids.ts';
import type { Patient } from './patient.ts';

const ROUNDS = 3;
/** A net's weight grows to at most this many times its own. */
const MOST_WEIGHT = 3;
/** Edges below this load add nothing to a weight. */
const EASY_LOAD = 0.9;

function crowding({ grid }: Patient, router: GlobalRouter, net: NetId): number {
  let [sum, edges] = [0, 0];
  router.forEachEdge(net, (edge) => {
    sum += Math.max(1, grid.load(router.demand, edge) / EASY_LOAD);
    edges++;
  });
  return edges > 0 ? sum / edges : 1;
}

export function reweightByCongestion(patient: Patient): Promise<void> {
  const { netWeight } = patient.state;
  const limits = netWeight.map((weight) => MOST_WEIGHT * weight);
  for (let round = 0; round < ROUNDS; round++) {
    const router = patient.route();
    netWeight.set(
      netWeight.map((weight, net) => Math.min(limits[net], weight * crowding(patient, router, net))),
    );
    patient.spread();
  }
  return patient.settle();
}
