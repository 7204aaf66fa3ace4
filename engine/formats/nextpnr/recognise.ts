import { headOf, type Source } from '../text/source.ts';
import { isYosysJson, mentionsCellType } from '../yosys/recognise.ts';

/** The first line of the placement script. */
export const SCRIPT_HEADING = '# A placement by Floorwright, for nextpnr-ice40 --pre-place.';

/** Whether nextpnr wrote this netlist, be it packed, placed or routed. */
export function isPackedJson(source: Source): boolean {
  return isYosysJson(source) && /"creator"\s*:\s*"Next Generation|"arch\.type"\s*:/.test(headOf(source));
}

/** Whether this is the result of Yosys's `synth_ice40`, not yet packed. */
export function isIce40Netlist(source: Source): boolean {
  if (!isYosysJson(source) || isPackedJson(source)) return false;
  return mentionsCellType(source, ['SB_', 'ICESTORM_']) || /"ICESTORM_LC"\s*:/.test(headOf(source));
}
