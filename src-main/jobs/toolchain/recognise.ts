import { partOf } from '../../../engine/formats/lefdef/recognise.ts';
import { extensionOf, type Source } from '../../../engine/formats/text/source.ts';
import { isBlif } from '../../../engine/formats/vpr/recognise.ts';

/** The language of a file that Yosys could synthesise. */
export function languageOf(source: Source): 'verilog' | 'blif' | undefined {
  if (isBlif(source)) return 'blif';
  return partOf(source) === 'verilog' || ['.sv', '.vh', '.svh'].includes(extensionOf(source.name))
    ? 'verilog'
    : undefined;
}
