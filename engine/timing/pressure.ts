// The gradient of a weighted sum of endpoint arrival times, with the latest arrival at each gate softened to a
// log-sum-exp (Guo and Lin, "Differentiable-timing-driven global placement", DAC 2022). Departure: arrival
// times stay exact, and only the split of a weight among a gate's inputs is soft.
import { ORIGIN, type SignalGraph } from './signal-graph.ts';

/** Shares this small are dropped, which keeps the sweep to the critical part of the design. */
const NEGLIGIBLE = 1e-3;

/** Passes the weights at nodes back along the late paths, and gives the weight through each pin. */
export function spreadBackwards(
  { nodePin, firstNode, edgeStart, edgeFrom, edgeSlot }: SignalGraph,
  arrival: Float64Array,
  delay: Float64Array,
  weight: Float32Array,
  softness: number,
): Float32Array {
  const through = new Float32Array(firstNode.length);
  const shareOf = (edge: number, node: number): number =>
    Math.exp((arrival[edgeFrom[edge]] + delay[edgeSlot[edge]] - arrival[node]) / softness);
  for (let node = nodePin.length - 1; node > ORIGIN; node--) {
    if (weight[node] < NEGLIGIBLE) continue;
    through[nodePin[node]] += weight[node];
    const first = edgeStart[node];
    const end = edgeStart[node + 1];
    let total = 0;
    for (let edge = first; edge < end; edge++) total += shareOf(edge, node);
    for (let edge = first; edge < end; edge++)
      weight[edgeFrom[edge]] += (weight[node] * shareOf(edge, node)) / total;
  }
  return through;
}
