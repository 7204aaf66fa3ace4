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
  const pcfs = constraints.filter(isPcf);
  const furthest = designs.find(isPackedJson) ?? designs.find(isIce40Netlist);
  // A folder often holds the Verilog beside what was made from it.
  const superseded = furthest ? designs.filter(languageOf) : [];
  const used = designs.filter((source) => !superseded.includes(source));
  if (furthest && superseded.length > 0)
    watch.log(`Using ${furthest.name}, and not synthesising ${superseded[0].name} again`);
  const aimsAtIce40 = options.device ? ICE40_DEVICE.test(options.device) : pcfs.length > 0;
  const needsPacking = furthest
    ? used.length === 1 && !isPackedJson(furthest)
    : aimsAtIce40 && used.length > 0 && used.every(languageOf);
  if (!needsPacking) return sources.filter((source) => !superseded.includes(source));
  const { pack } = await import('./pack.ts');
  return [...(await pack(used, pcfs, options, watch)), ...constraints];
}
