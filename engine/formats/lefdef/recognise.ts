import { extensionOf, headOf, type Source } from '../text/source.ts';

export type Part = 'lef' | 'def' | 'verilog';

const FIRST_STATEMENT =
  /^\s*(VERSION|NAMESCASESENSITIVE|DIVIDERCHAR|BUSBITCHARS|UNITS|DESIGN|MACRO|LAYER|SITE|VIA|PROPERTYDEFINITIONS|MANUFACTURINGGRID|NOWIREEXTENSIONATPIN)\s/i;
const DEF_ONLY = /(^|;)\s*(DESIGN\s+\S+\s*;|DIEAREA\s*\(|COMPONENTS\s+\d+\s*;|UNITS\s+DISTANCE)/im;
const LEF_ONLY = /^[ \t]*(MACRO|LAYER|SITE|VIA|UNITS|END\s+LIBRARY)\b/im;
const VERILOG_PREAMBLE = /\/\/.*|\/\*[^]*?(\*\/|$)|\(\*[^]*?(\*\)|$)|`.*/g;
const BY_EXTENSION = new Map<string, Part>([
  ['.lef', 'lef'],
  ['.tlef', 'lef'],
  ['.def', 'def'],
  ['.v', 'verilog'],
  ['.vg', 'verilog'],
]);

/** By content. The extension decides only where the start of the file is all comment, or damaged. */
export function partOf(source: Source): Part | undefined {
  if (source.bytes.length === 0) return undefined;
  const head = headOf(source);
  const statements = head.replace(/#.*/g, '').replace(/\s+/g, (gap) => (gap.includes('\n') ? '\n' : ' '));
  if (FIRST_STATEMENT.test(statements)) {
    if (DEF_ONLY.test(statements)) return 'def';
    if (LEF_ONLY.test(statements)) return 'lef';
  }
  if (/^\s*module\s/.test(head.replace(VERILOG_PREAMBLE, ' '))) return 'verilog';
  return BY_EXTENSION.get(extensionOf(source.name));
}
