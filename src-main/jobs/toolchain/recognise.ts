import { partOf } from '../../../engine/formats/lefdef/recognise.ts';
import { extensionOf, headOf, type Source } from '../../../engine/formats/text/source.ts';

/** The language of a file that Yosys could synthesise. */
export function languageOf(source: Source): 'verilog' | 'blif' | undefined {
  if (/^\.model\s/m.test(headOf(source))) return 'blif';
  return partOf(source) === 'verilog' || ['.sv', '.vh', '.svh'].includes(extensionOf(source.name))
    ? 'verilog'
    : undefined;
}
