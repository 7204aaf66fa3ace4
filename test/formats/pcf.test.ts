import { describe, expect, it } from 'vitest';
import { writePcf } from '../../engine/formats/pcf/write.ts';
import { readConstraints } from '../../engine/formats/read.ts';
import { toSource } from '../../engine/formats/text/source.ts';
import { lut, pad, place, readCells } from '../support/ice40.ts';
import { expectClearRefusals } from '../support/mutation.ts';

const imported = await readCells({
  clk$sb_io: pad({ D_IN_0: 'clk$SB_IO_IN' }, {}, { BEL: 'X0/Y8/io1' }),
  'led[0]$sb_io': pad({ D_OUT_0: 'slow' }),
  buffer: pad({ PACKAGE_PIN: 'data' }),
  divider: lut({ I0: 'clk$SB_IO_IN', O: 'slow' }),
});
const read = (text) => readConstraints([toSource('pins.pcf', text)], imported.design, imported.constraints);
const PCF = `# A board
set_io clk 21 // 12 MHz
set_io -nowarn led[0] 99 # red
set_io -nowarn led[1] 98
set_io data 1 -io_std SB_LVCMOS
set_frequency clk 12.5
set_frequency slow 2#MHz
`;

describe('a PCF', () => {
  it('pins the pads that are free, and gives unrelated clocks', async () => {
    const { constraints, messages } = await read(PCF);
    expect(messages).toEqual([]);
    expect(constraints.pins).toEqual([
      { cell: 'led[0]$sb_io', x: 13, y: 12, slot: 1 },
      { cell: 'buffer', x: 0, y: 14, slot: 1 },
    ]);
    expect(constraints.clocks).toEqual([
      { name: 'clk', port: 'clk', periodNs: 80, group: 'clk' },
      { name: 'slow', net: 'slow', periodNs: 500, group: 'slow' },
    ]);
  });

  it('is written with the pins that a run chose', async () => {
    const { constraints } = await read(PCF);
    const { placement } = await place({ ...imported, constraints });
    expect(writePcf(imported.design, placement).content).toBe(
      '# iCE40 HX1K TQ144\nset_io clk 21\nset_io data 1\nset_io led[0] 99\n',
    );
  });

  it.each([
    ['set_io leb[0] 99', /no port "leb\[0\]"/],
    ['set_io data 1 red', /"red" after the pin/],
    ['set_frequency clock 1', /no net "clock"/],
    ['set_io -pullup yes data 1', /pull-up of "data"/],
  ])('warns of %s', async (text, message) => expect((await read(text)).messages[0].text).toMatch(message));

  it.each([
    ['set_io data Z9', /pins.pcf:1: .*no IO pin Z9/],
    ['set_io clk 1', /packed at pin 21/],
    ['set_io data 1\nset_io led[0] 1', /pins.pcf:2: .*both "data" and "led\[0\]"/],
    ['set_io data 1\nset_io data 2', /from line 1/],
    ['set_io data', /Expected a port and a pin/],
    ['set_io -pullup maybe data 1', /cannot be "maybe"/],
    ['set_frequency clk fast', /frequency in MHz/],
  ])('is refused with %j', (text, message) => expect(read(text)).rejects.toThrow(message));

  it('is refused clearly when damaged', () => expectClearRefusals(PCF, read));
});
