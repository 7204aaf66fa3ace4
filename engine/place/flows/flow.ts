import type { Pass, PlaceState } from '../state.ts';

/** How one kind of layout is placed. */
export interface Flows {
  /** A placement from nothing, at the state's effort. It honours `state.movable`. */
  full(state: PlaceState): Pass[];
  /** Every pass that an expert may name. */
  readonly passes: readonly Pass[];
}
