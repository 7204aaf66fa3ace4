import { mkdirSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { writeBookshelfDesign } from '../../engine/formats/bookshelf/write.ts';
import { generateKnownOptimum } from '../../engine/generate/known-optimum.ts';
import { generateRowDesign } from '../../engine/generate/row-design.ts';
import { onFile, writeWhole } from '../store/files.ts';
import { usageError, type Options } from './options.ts';
import { figure, Terminal } from './terminal.ts';

interface GenerateOptions extends Options {
  readonly cells: number;
  readonly out: string;
  readonly seed?: number;
  readonly utilisation?: number;
  readonly macros?: number;
  readonly knownOptimum?: boolean;
}

export function generateCommand(options: GenerateOptions): void {
  const { cells, out, seed, utilisation, macros } = options;
  const name = /^(\S+)\.aux$/.exec(basename(out))?.[1];
  if (!name) throw usageError('--out names a Bookshelf .aux file, without spaces.', 'Give FOLDER/NAME.aux.');
  if (utilisation !== undefined && !(utilisation >= 0.01 && utilisation <= 1)) {
    throw usageError('--utilisation is a share.', 'Give one from 0.01 to 1.');
  }
  const optimum = options.knownOptimum ? generateKnownOptimum({ cells, seed, utilisation, name }) : undefined;
  const design = optimum?.design ?? generateRowDesign({ cells, seed, utilisation, macros, name });
  onFile(out, 'written', () => mkdirSync(dirname(out), { recursive: true }));
  for (const [file, content] of Object.entries(writeBookshelfDesign(design))) {
    writeWhole(join(dirname(out), file), content);
  }
  const { cellCount, netCount } = design.netlist;
  const best = optimum ? `, optimal wirelength ${figure(optimum.optimalLength)}` : '';
  new Terminal(options).result(
    { path: out, cells: cellCount, nets: netCount, optimalLength: optimum?.optimalLength },
    `${out}: ${figure(cellCount)} cells, ${figure(netCount)} nets${best}`,
  );
}
