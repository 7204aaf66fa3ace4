// Writes resources/samples/dsp-tile. Run it with: node scripts/asic-sample/main.ts
import { mkdirSync, writeFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { asDefDesign } from '../../engine/formats/def/origin.ts';
import { readLefDef } from '../../engine/formats/lefdef/read.ts';
import { textOf, toSource } from '../../engine/formats/text/source.ts';
import { ORIENTATIONS } from '../../engine/model/orientation.ts';
import { lefText, libertyText } from './library.ts';
import { verilogText } from './netlist.ts';

const FOLDER = new URL('../../resources/samples/dsp-tile/', import.meta.url);
const DIE_MICRONS = [268.8, 224] as const;
const HALO = 3200;

const SDC = `set period 3.9
create_clock -name core -period $period [get_ports clk]
set_clock_uncertainty 0.05 [get_clocks core]

set io_delay [expr {$period * 0.25}]
foreach port {start write address* write_data*} {
  set_input_delay $io_delay -clock core [get_ports $port]
}
set_output_delay $io_delay -clock core [all_outputs]
set_load 0.01 [all_outputs]
`;

/** The floorplan that Floorwright makes, with a tap at each end of each row and a halo round each RAM. */
async function defText(lef: string, verilog: string): Promise<string> {
  const { design } = await readLefDef([toSource('a.lef', lef), toSource('a.v', verilog)], {
    dieSize: DIE_MICRONS,
  });
  const { device, origin } = asDefDesign(design).fabric;
  const taps = device.layout.rows.flatMap(({ x, y, siteWidth, siteCount, orientation }, row) =>
    [x, x + (siteCount - 1) * siteWidth].map(
      (at, end) =>
        `    - tap_${2 * row + end} TAP + SOURCE DIST + FIXED ( ${at} ${y} ) ${ORIENTATIONS[orientation]} ;\n`,
    ),
  );
  return textOf(origin.def.source)
    .replace(
      /^COMPONENTS (\d+) ;\n/m,
      (_, count) => `COMPONENTS ${Number(count) + taps.length} ;\n${taps.join('')}`,
    )
    .replace(/ RAM\w+/g, `$& + HALO ${HALO} ${HALO} ${HALO} ${HALO}`);
}

const [lef, verilog] = [lefText(), verilogText()];
const sample = {
  title: 'DSP tile (ASIC)',
  description: 'Four multiply-accumulate lanes and six RAM macros, as LEF, DEF, Liberty and SDC.',
  order: 2,
  inputs: ['cells.lef', 'cells.lib', 'dsp_tile.def.gz'],
  constraints: ['dsp_tile.sdc'],
};
mkdirSync(FOLDER, { recursive: true });
for (const [name, content] of Object.entries({
  'cells.lef': lef,
  'cells.lib': libertyText(),
  'dsp_tile.v': verilog,
  'dsp_tile.def.gz': gzipSync(await defText(lef, verilog)),
  'dsp_tile.sdc': SDC,
  'sample.json': `${JSON.stringify(sample, undefined, 2)}\n`,
})) {
  writeFileSync(new URL(name, FOLDER), content);
}
