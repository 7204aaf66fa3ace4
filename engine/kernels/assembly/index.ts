export { gatherField, scatterCharges } from './density';
export { advanceBodies, combineGradients } from './descent';
export { solveField } from './poisson';
export { dismissHelpers, help, reportFailure } from './pool';
export { annealRowsOnce } from './row-anneal';
export { annealSlices } from './slice-anneal';
export { offerSlices } from './slice-offers';
export { wirelengthGradient } from './wirelength';
