import { bookshelf } from './bookshelf/index.ts';
import type { Format } from './format.ts';
import { ispd } from './ispd/index.ts';
import { json } from './json/index.ts';
import { lefdef } from './lefdef/index.ts';
import { macroFiles } from './macros/index.ts';
import { nextpnr } from './nextpnr/index.ts';
import { pcf } from './pcf/index.ts';
import { picture } from './picture/index.ts';
import { sdc } from './sdc/index.ts';
import { spef } from './spef/index.ts';
import { vpr } from './vpr/index.ts';
import { xdc } from './xdc/index.ts';
import { xilinx } from './xilinx/index.ts';

/** Earlier formats are asked first. */
export const FORMATS: readonly Format[] = [
  json,
  nextpnr,
  vpr,
  xilinx,
  pcf,
  ispd,
  bookshelf,
  lefdef,
  xdc,
  macroFiles,
  sdc,
  spef,
  picture,
];
