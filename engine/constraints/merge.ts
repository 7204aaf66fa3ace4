import type { Constraints } from './schema.ts';

export function noConstraints(): Constraints {
  return {
    version: 1,
    pins: [],
    halos: [],
    regions: [],
    keepouts: [],
    clocks: [],
    inputDelays: [],
    outputDelays: [],
    inputSlews: [],
    outputLoads: [],
    falsePaths: [],
    multicyclePaths: [],
    maxDelays: [],
  };
}

function replacing<Item>(earlier: Item[], later: Item[], keyOf: (item: Item) => string): Item[] {
  const replaced = new Set(later.map(keyOf));
  return [...earlier.filter((item) => !replaced.has(keyOf(item))), ...later];
}

/** A later pin replaces an earlier one of the same cell, a later region or clock one of the same name. */
export function mergeConstraints(earlier: Constraints, later: Constraints): Constraints {
  return {
    version: 1,
    pins: replacing(earlier.pins, later.pins, (pin) => pin.cell),
    halos: [...earlier.halos, ...later.halos],
    regions: replacing(earlier.regions, later.regions, (region) => region.name),
    keepouts: [...earlier.keepouts, ...later.keepouts],
    clocks: replacing(earlier.clocks, later.clocks, (clock) => clock.name),
    inputDelays: [...earlier.inputDelays, ...later.inputDelays],
    outputDelays: [...earlier.outputDelays, ...later.outputDelays],
    inputSlews: [...earlier.inputSlews, ...later.inputSlews],
    outputLoads: [...earlier.outputLoads, ...later.outputLoads],
    falsePaths: [...earlier.falsePaths, ...later.falsePaths],
    multicyclePaths: [...earlier.multicyclePaths, ...later.multicyclePaths],
    maxDelays: [...earlier.maxDelays, ...later.maxDelays],
  };
}
