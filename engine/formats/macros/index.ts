import type { Design } from '../../model/design.ts';
import { asDefDesign, isDefDesign } from '../def/origin.ts';
import type { Format } from '../format.ts';
import { extensionOf, headOf, type Source } from '../text/source.ts';
import type { MacroList } from './macro-list.ts';

const OPENROAD_COMMAND =
  /^[ \t]*(place_macro|place_inst|set_macro_halo|create_blockage)\s|^# Macro placement from Floorwright/m;
const MACROS_KEY = /"MACROS"\s*:|^MACROS[ \t]*:/m;
const CFG_LINE = /^\S+[ \t]+[-\d.]+[ \t]+[-\d.]+[ \t]+(F?[NSEW]|R\d+|M[XY](R90)?)[ \t]*$/i;

function kindOf(source: Source): 'openroad' | 'librelane' | 'openlane' | undefined {
  const head = headOf(source);
  if (head === '') return undefined;
  if (OPENROAD_COMMAND.test(head)) return 'openroad';
  if (MACROS_KEY.test(head)) return 'librelane';
  const [firstLine] = head.replace(/#.*/g, '').trim().split('\n', 1);
  return CFG_LINE.test(firstLine) || extensionOf(source.name) === '.cfg' ? 'openlane' : undefined;
}

async function read(source: Source, design: Design): Promise<MacroList> {
  const kind = kindOf(source);
  if (kind === 'openroad') return (await import('./openroad.ts')).readOpenRoadTcl(source, design);
  if (kind === 'librelane') return (await import('./librelane.ts')).readLibreLane(source, design);
  return (await import('./openlane.ts')).readMacroCfg(source, design);
}

/** The macro placement files of OpenROAD, LibreLane and OpenLane: pins as constraints, or a placement to start from. */
export const macroFiles: Format = {
  constraints: { recognises: (source) => kindOf(source) !== undefined, read },
  placement: { recognises: (source, design) => isDefDesign(design) && kindOf(source) !== undefined, read },
  exporters: [
    {
      name: 'openroad',
      title: 'OpenROAD macro placement',
      extension: '.tcl',
      suits: isDefDesign,
      write: async ({ design, constraints, placement }) =>
        (await import('./openroad.ts')).writeOpenRoadTcl(asDefDesign(design), constraints, placement),
    },
    {
      name: 'librelane',
      title: 'LibreLane MACROS',
      extension: '.json',
      suits: isDefDesign,
      write: async ({ design, constraints, placement }) =>
        (await import('./librelane.ts')).writeLibreLane(asDefDesign(design), constraints, placement),
    },
    {
      name: 'openlane',
      title: 'OpenLane macro.cfg',
      extension: '.cfg',
      suits: isDefDesign,
      write: async ({ design, constraints, placement }) =>
        (await import('./openlane.ts')).writeMacroCfg(asDefDesign(design), constraints, placement),
    },
  ],
};
