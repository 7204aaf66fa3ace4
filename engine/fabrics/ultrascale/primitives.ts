import { SliceResource } from '../../model/slices.ts';

/** What a cell type of the UltraScale library is, as far as placement cares. */
export interface Primitive {
  readonly role:
    | 'logic'
    | 'ram'
    | 'shift'
    | 'register'
    | 'carry'
    | 'mux'
    | 'block'
    | 'pad'
    | 'clockBuffer'
    | 'clockManager';
  readonly resource: SliceResource;
  /** The slots it covers. Infinity is all that its site has. */
  readonly span: number;
}

const { lut, flipFlop, carry, mux, dsp, blockRam, ultraRam, io, clockBuffer } = SliceResource;

const LIBRARY: readonly (readonly [RegExp, Primitive['role'], SliceResource, span: number])[] = [
  [/^(LUT[0-5]|INV|BUF)$/, 'logic', lut, 1],
  [/^LUT6(_2)?$/, 'logic', lut, 2],
  [/^(SRLC?(16|32)E|CFGLUT5)$/, 'shift', lut, 2],
  [/^RAM(16|32|64)X1S(_1)?$/, 'ram', lut, 2],
  [/^RAM((16|32|64)X1D|128X1S)(_1)?$/, 'ram', lut, 4],
  [/^RAM(32M|64M|128X1D|256X1S)$/, 'ram', lut, 8],
  [/^RAM(32M16|64M8|256X1D|512X1S|32X16DR8|64X8SW)$/, 'ram', lut, 16],
  [/^(FD[RSCP]E|LD[CP]E)(_1)?$/, 'register', flipFlop, 1],
  [/^CARRY4$/, 'carry', carry, 1],
  [/^CARRY8$/, 'carry', carry, Infinity],
  [/^MUXF[789]$/, 'mux', mux, 1],
  [/^DSP48E[12]$/, 'block', dsp, 1],
  [/^(RAMB|FIFO)18E[12]$/, 'block', blockRam, 1],
  [/^(RAMB|FIFO)36E[12]$/, 'block', blockRam, Infinity],
  [/^URAM288(_BASE)?$/, 'block', ultraRam, 1],
  [/^(I|O|IO)BUF(?!DS_GT)\w*$/, 'pad', io, 1],
  [/^BUFG\w*$/, 'clockBuffer', clockBuffer, 1],
  [/^(MMCM|PLL)E[2-4]_(ADV|BASE)$/, 'clockManager', clockBuffer, 1],
];

/** A hard block that the device tables have no site for, such as a transceiver, waits in an IO slot. */
export const STAND_IN: Primitive = { role: 'block', resource: io, span: 1 };

export function primitiveOf(type: string): Primitive | undefined {
  const entry = LIBRARY.find(([pattern]) => pattern.test(type));
  return entry && { role: entry[1], resource: entry[2], span: entry[3] };
}

export const CLOCK_PORT = /^(C|G|CLK|WCLK|CLKARDCLK|CLKBWRCLK|RDCLK|WRCLK)$/;
export const RESET_PORT = /^(R|S|CLR|PRE)$/;
export const ENABLE_PORT = /^(CE|GE)$/;

/** The signals that all the memories in one slice share: write clock, write enable and write address. */
export function sharedMemoryPorts(type: string): RegExp {
  if (!type.startsWith('RAM')) return /^(CLK|CE)$/;
  return type.endsWith('M') ? /^(WCLK|WE|ADDRD\[\d\])$/ : /^(WCLK|WE|A\d|A\[[0-5]\])$/;
}
