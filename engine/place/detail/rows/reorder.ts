// Tries every order of three neighbours in a row (Caldwell, Kahng and Markov, TCAD 2000), and the mirror
// image of the first.

import { sweepingPass } from './trials.ts';

export const reorderRows = sweepingPass('reorder', 'Reordering neighbours', (trials) => (a) => {
  const { lanes, state } = trials;
  const level = lanes.index.levelAt(state.placement.y[a]);
  const after = (cell: number | undefined): number | undefined => {
    const next = cell === undefined ? undefined : lanes.cellNear(level, state.centreX[cell] + 0.5);
    return next === cell || next === a ? undefined : next;
  };
  const b = after(a);
  const c = after(b);
  const moves = [() => lanes.mirror(a)];
  if (b !== undefined) moves.push(() => lanes.exchange(a, b));
  if (b !== undefined && c !== undefined) {
    moves.push(
      () => lanes.exchange(b, c),
      () => lanes.exchange(a, c),
      () => lanes.exchange(a, b) && lanes.exchange(a, c),
      () => lanes.exchange(b, c) && lanes.exchange(a, c),
    );
  }
  trials.keepBest(moves);
});
