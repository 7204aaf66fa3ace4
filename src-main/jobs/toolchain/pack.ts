import type { Part } from '../../../engine/fabrics/ice40/parts.ts';
import type { ImportOptions } from '../../../engine/formats/format.ts';
import { isIce40Netlist } from '../../../engine/formats/nextpnr/recognise.ts';
import { parsePcf } from '../../../engine/formats/pcf/parse.ts';
import { formatPcf } from '../../../engine/formats/pcf/write.ts';
import { baseNameOf, toSource, type Source } from '../../../engine/formats/text/source.ts';
import { readYosysNetlist } from '../../../engine/formats/yosys/netlist.ts';
import { InputError } from '../../../engine/model/messages.ts';
import type { LoadedFile } from '../inputs.ts';
import { choosePart } from './choose-part.ts';
import { synthesise } from './synthesise.ts';
import { complaintOf, findTool, missingTool, type ToolWatch } from './tools.ts';

/** For a netlist staged as netlist.json. Ports that the PCF leaves out stay free. */
export function nextpnrArguments(part: Part, withPcf: boolean): string[] {
  const pcf = withPcf ? ['--pcf', 'pins.pcf', '--pcf-allow-unconstrained'] : [];
  return [`--${part.name}`, '--package', part.package, '--json', 'netlist.json', ...pcf];
}

/** Gives the packed netlist, and the Yosys netlist that it was made from. */
export async function pack(
  designs: readonly LoadedFile[],
  pcfs: readonly Source[],
  options: ImportOptions,
  watch: ToolWatch,
): Promise<Source[]> {
  const part = choosePart(designs, pcfs, options);
  const pins = pcfs.flatMap((source) => parsePcf(source).pins);
  const nextpnr = await findTool('nextpnr-ice40');
  if (!nextpnr) throw missingTool('nextpnr-ice40');
  if (!options.device || !options.package) {
    watch.log(`Assuming an iCE40 ${part.name} in ${part.package}; --device and --package choose another`);
  }
  const { bytes } = isIce40Netlist(designs[0])
    ? designs[0]
    : toSource('', await synthesise(designs, part, options.top, watch));
  const { name: top } = readYosysNetlist({ name: designs[0].name, bytes }, options.top);
  const name = baseNameOf(top).replace(/[^\w.-]/g, '_');
  watch.log(`Packing with ${nextpnr.title}`);
  const outcome = await nextpnr.run({
    args: [
      ...nextpnrArguments(part, pins.length > 0),
      `--top=${top}`,
      '--pack-only',
      '--write',
      'packed.json',
    ],
    files: { 'netlist.json': bytes, 'pins.pcf': formatPcf(pins, []) },
    outputs: ['packed.json'],
    signal: watch.signal,
  });
  if (outcome.outputs)
    return [toSource(`${name}.packed.json`, outcome.outputs[0]), { name: `${name}.synth.json`, bytes }];
  const pinAtFault = pins.at(Number(/on line (\d+)/.exec(complaintOf(outcome))?.[1] ?? Infinity) - 1);
  throw new InputError({
    code: 'toolchain.packing-failed',
    file: pinAtFault && pcfs.length === 1 ? pcfs[0].name : designs[0].name,
    line: pcfs.length === 1 ? pinAtFault?.line : undefined,
    text: `nextpnr could not pack the design for the ${part.name} in ${part.package}: ${complaintOf(outcome).replace(/ \(on line \d+\)/, '')}`,
    remedy: 'Correct the design or the PCF, or name another part with --device and --package.',
  });
}
