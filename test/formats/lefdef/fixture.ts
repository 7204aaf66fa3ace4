import { readFileSync } from 'node:fs';
import { readDesign } from '../../../engine/formats/read.ts';
import { toSource } from '../../../engine/formats/text/source.ts';
import { chooseExporter } from '../../../engine/formats/write.ts';

const layer = (name, direction) => `LAYER ${name}
  TYPE ROUTING ; DIRECTION ${direction} ; PITCH 0.4 ; WIDTH 0.2 ; AREA 0.1 ;
  RESISTANCE RPERSQ 0.1 ; CAPACITANCE CPERSQDIST 5e-5 ; EDGECAPACITANCE 4e-5 ;
END ${name}
`;
const pin = (name, direction, layer, rect) => `  PIN ${name}
    DIRECTION ${direction} ;
    PORT LAYER ${layer} ; RECT ${rect} ; END
  END ${name}
`;

export const LEF = `VERSION 5.8 ;
UNITS DATABASE MICRONS 1000 ; END UNITS
MANUFACTURINGGRID 0.005 ;
${layer('M1', 'HORIZONTAL')}${layer('M2', 'VERTICAL')}${layer('M3', 'HORIZONTAL')}${layer('M4', 'VERTICAL')}
SITE core
  CLASS CORE ; SIZE 0.4 BY 2 ;
END core
MACRO INV
  CLASS CORE ; SIZE 0.8 BY 2 ; SYMMETRY Y ; SITE core ;
${pin('A', 'INPUT', 'M1', '0.1 0.4 0.3 0.8')}${pin('Y', 'OUTPUT', 'M1', '0.5 0.4 0.7 1.6')}  PIN VDD
    USE POWER ; DIRECTION INOUT ;
  END VDD
END INV
MACRO RAM
  CLASS BLOCK ; SIZE 12 BY 10 ; SYMMETRY X Y ;
${pin('D[0]', 'INPUT', 'M3', '0 1.0 0.2 1.2')}${pin('D[1]', 'INPUT', 'M3', '0 1.8 0.2 2.0')}${pin('Q', 'OUTPUT', 'M3', '0 2.6 0.2 2.8')}  OBS LAYER M2 ; RECT 0 0 12 10 ; END
END RAM
END LIBRARY
`;

export const DEF = `VERSION 5.8 ;
# A comment that must survive.
DESIGN top ;
UNITS DISTANCE MICRONS 1000 ;
DIEAREA ( 0 0 ) ( 60000 48000 ) ;
${Array.from({ length: 20 }, (_, row) => `ROW r${row} core 4000 ${4000 + 2000 * row} ${row % 2 ? 'FS' : 'N'} DO 130 BY 1 STEP 400 0 ;`).join('\n')}
TRACKS Y 200 DO 120 STEP 400 LAYER M1 M3 ;
TRACKS X 200 DO 150 STEP 400 LAYER M2 M3 M4 ;
REGIONS 1 ;
- left ( 4000 4000 ) ( 20000 12000 ) + TYPE FENCE ;
END REGIONS
COMPONENTS 5 ;
- a/u\\[0\\] INV + SOURCE NETLIST + PLACED ( 4000 4000 ) N + WEIGHT 2 ;
- a/u1 INV ;
- u2 INV + FIXED ( 40000 6000 ) FS ;
- ram0 RAM + HALO 100 200 300 400 + PLACED ( 30000 20000 ) FN ;
- ram1 RAM ;
END COMPONENTS
PINS 3 ;
- in + NET in + DIRECTION INPUT + LAYER M3 ( -100 0 ) ( 100 400 ) + FIXED ( 0 5000 ) E ;
- out + NET out + DIRECTION OUTPUT + USE SIGNAL ;
- VDD + NET VDD + SPECIAL + USE POWER ;
END PINS
BLOCKAGES 3 ;
- PLACEMENT RECT ( 50000 40000 ) ( 56000 44000 ) ;
- PLACEMENT + PARTIAL 40 RECT ( 4000 40000 ) ( 10000 44000 ) ;
- LAYER M3 RECT ( 0 0 ) ( 3000 6000 ) ;
END BLOCKAGES
SPECIALNETS 1 ;
- VDD ( * VDD ) + USE POWER + ROUTED M4 3000 + SHAPE STRIPE ( 15000 0 ) ( * 48000 ) ;
END SPECIALNETS
NETS 4 ;
- in ( PIN in ) ( a/u\\[0\\] A ) ;
- n1 ( a/u\\[0\\] Y ) ( a/u1 A ) ( ram0 D[0] ) + WEIGHT 3 ;
- n2 ( a/u1 Y ) ( u2 A ) ( ram1 D[1] ) + USE SIGNAL ;
- out ( PIN out ) ( ram0 Q ) ;
END NETS
GROUPS 1 ;
- g a/* + REGION left ;
END GROUPS
END DESIGN
`;

export const readDef = (def = DEF, lef = LEF, options = {}) =>
  readDesign([toSource('top.def', def), toSource('cells.lef', lef)], options);

export const readVerilog = (verilog, options = {}) =>
  readDesign([toSource('cells.lef', LEF), toSource('top.v', verilog)], options);

export const SAMPLE = new URL('../../../resources/samples/dsp-tile/', import.meta.url);

export const readSample = (files = ['cells.lef', 'dsp_tile.def.gz'], options = {}) =>
  readDesign(
    files.map((name) => toSource(name, readFileSync(new URL(name, SAMPLE)))),
    options,
  );

export async function exported(format, design, constraints, placement) {
  const { content, messages } = await chooseExporter(design, '', format).write({
    design,
    sources: [],
    constraints,
    placement,
  });
  return { text: Buffer.from(content).toString(), messages };
}

export const codesOf = ({ messages }) => messages.map(({ code }) => code);
