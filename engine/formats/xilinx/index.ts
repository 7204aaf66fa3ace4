import type { Format } from '../format.ts';
import { isEdif, isXilinxJson } from './recognise.ts';

/** Netlists of UltraScale primitives, from Yosys as JSON or from Vivado or Yosys as EDIF. */
export const xilinx: Format = {
  design: {
    recognises: (sources) => sources.some((source) => isEdif(source) || isXilinxJson(source)),
    read: async (sources, options) => (await import('./read.ts')).readXilinxDesign(sources, options),
  },
};
