import type { ImportOptions } from '../../../engine/formats/format.ts';
import { isIce40Netlist, isPackedJson } from '../../../engine/formats/nextpnr/recognise.ts';
import { isPcf } from '../../../engine/formats/pcf/index.ts';
import { isConstraintsFile } from '../../../engine/formats/read.ts';
import type { Source } from '../../../engine/formats/text/source.ts';
import type { LoadedFile } from '../inputs.ts';
import { languageOf } from './recognise.ts';
import type { ToolWatch } from './tools.ts';

const ICE40_DEVICE = /^(ice40-?)?(lp|hx|up)\d/i;

/**
 * The sources that `readDesign` takes. An iCE40 design that is not packed yet is synthesised and packed, and
 * gives way to its Yosys and nextpnr netlists, so that opening it again needs no tool. Others pass unchanged.
 */
export async function prepareSources(
  sources: readonly LoadedFile[],
  options: ImportOptions,
  watch: ToolWatch,
): Promise<readonly Source[]> {
  const constraints = sources.filter(isConstraintsFile);
  const designs = sources.filter((source) => !constraints.includes(source));
  // A folder often holds the Verilog beside what was made from it.
  if (designs.some(isPackedJson)) return sources.filter((source) => languageOf(source) === undefined);
  const pcfs = constraints.filter(isPcf);
  const aimsAtIce40 = options.device ? ICE40_DEVICE.test(options.device) : pcfs.length > 0;
  const isSynthesised = designs.length === 1 && isIce40Netlist(designs[0]);
  const isSource = designs.length > 0 && aimsAtIce40 && designs.every(languageOf);
  if (!isSynthesised && !isSource) return sources;
  const { pack } = await import('./pack.ts');
  return [...(await pack(designs, pcfs, options, watch)), ...constraints];
}
