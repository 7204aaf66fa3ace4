/** Draws the cells of a generated UltraScale design, with the wires that are not left to chance. */
import type { CellId } from '../model/ids.ts';
import type { Random } from '../model/random.ts';
import type { Module } from './modules.ts';

/** `inputs` and `outputs` are the ports that the random wiring may use. */
export interface Shape {
  readonly type: string;
  readonly inputs: readonly string[];
  readonly outputs: readonly string[];
}

export interface PlannedNet {
  readonly dedicated: boolean;
  /** The driver comes first. */
  readonly pins: [cell: CellId, port: string][];
}

/** The share of all cells in each kind of structure. Plain LUTs take the rest. */
export interface CellMix {
  readonly flipFlops: number;
  readonly carryChains: number;
  readonly shiftRegisters: number;
  readonly distributedRams: number;
  readonly dsps: number;
  readonly blockRams: number;
}

const bus = (name: string, width: number): string[] =>
  Array.from({ length: width }, (_, bit) => `${name}[${bit}]`);
const lutOf = (size: number): Shape => ({
  type: `LUT${size}`,
  inputs: Array.from({ length: size }, (_, bit) => `I${bit}`),
  outputs: ['O'],
});
const LUTS = [2, 3, 3, 4, 4, 4, 5, 5, 6, 6].map(lutOf);
const SUM_LUT: Shape = { ...lutOf(2), outputs: [] };
const CONTROL_LUT: Shape = { ...lutOf(3), outputs: [] };
const FLIP_FLOP: Shape = { type: 'FDRE', inputs: ['D'], outputs: ['Q'] };
const CARRY: Shape = { type: 'CARRY8', inputs: [], outputs: bus('O', 8) };
const SHIFT_REGISTER: Shape = { type: 'SRLC32E', inputs: ['D'], outputs: ['Q'] };
const RAM: Shape = {
  type: 'RAM64M',
  inputs: ['DIA', 'DIB', 'DIC', ...bus('ADDRD', 6)],
  outputs: ['DOA', 'DOB', 'DOC'],
};
const DSP: Shape = { type: 'DSP48E2', inputs: [...bus('A', 12), ...bus('B', 12)], outputs: bus('P', 16) };
const BLOCK_RAM: Shape = {
  type: 'RAMB36E2',
  inputs: [...bus('ADDRARDADDR', 10), ...bus('DINADIN', 16)],
  outputs: bus('DOUTADOUT', 16),
};
const INPUT_PAD: Shape = { type: 'IBUF', inputs: [], outputs: ['O'] };
const OUTPUT_PAD: Shape = { type: 'OBUF', inputs: ['I'], outputs: [] };
const CLOCK_PAD: Shape = { type: 'IBUF', inputs: [], outputs: [] };
const CLOCK_BUFFER: Shape = { type: 'BUFGCE', inputs: [], outputs: [] };

/** Kept short, as in a design that was pipelined to meet timing. */
const LOGIC_DEPTH = 4;
const LONGEST_RUN = 4;
const CARRY_CELLS = 9;
const REGISTERS_PER_ENABLE = 48;

export class CellDrawer {
  readonly shapes: Shape[] = [];
  readonly names: string[] = [];
  readonly depths: number[] = [];
  readonly nets = new Map<string, PlannedNet>();
  readonly #random: Random;
  #leaf: Module = { prefix: '', first: 0, end: 0, children: [] };

  constructor(random: Random) {
    this.#random = random;
  }

  get #room(): number {
    return this.#leaf.end - this.shapes.length;
  }

  /** Fills a leaf module. Each bank of registers has an enable and draws a clock. */
  fill(leaf: Module, drawClock: () => number, pads: number, mix: CellMix): void {
    const random = this.#random;
    this.#leaf = leaf;
    for (let pad = 0; pad < pads && this.#room > 0; pad++)
      this.#add(random.below(2) ? INPUT_PAD : OUTPUT_PAD, 'pad', 0);
    const reset = this.#room > 2 && random.below(2) ? this.#addControl('reset') : undefined;
    let enable: string | undefined;
    let clock = drawClock();
    const meanRun = (1 + LONGEST_RUN) / 2;
    const makers: [chance: number, make: () => void][] = [
      [
        mix.flipFlops,
        () => {
          if (this.#room > 2 && random.below(REGISTERS_PER_ENABLE) === 0) {
            enable = this.#addControl('enable');
            clock = drawClock();
          }
          const cell = this.#addClocked(FLIP_FLOP, 'reg', 'C', clock);
          if (reset) this.#join(reset, cell, 'R');
          if (enable) this.#join(enable, cell, 'CE');
        },
      ],
      [mix.carryChains / (meanRun * CARRY_CELLS), () => this.#addCarryChain()],
      [mix.shiftRegisters, () => this.#addClocked(SHIFT_REGISTER, 'srl', 'CLK', clock)],
      [mix.distributedRams, () => this.#addClocked(RAM, 'ram', 'WCLK', clock)],
      [mix.dsps / meanRun, () => this.#addCascade(DSP, 'mac', ['CLK', 'PCOUT[0]', 'PCIN[0]'], clock)],
      [
        mix.blockRams / meanRun,
        () => this.#addCascade(BLOCK_RAM, 'mem', ['CLKARDCLK', 'CASDOUTA[0]', 'CASDINA[0]'], clock),
      ],
    ];
    while (this.#room > 0) {
      let draw = random.fraction();
      const maker = makers.find(([chance]) => (draw -= chance) < 0);
      if (maker) maker[1]();
      else this.#add(LUTS[random.below(LUTS.length)], 'lut', 1 + random.below(LOGIC_DEPTH));
    }
  }

  /** Adds the pad and the buffer of each clock that has loads, after all modules. */
  addClockSources(clocks: number): void {
    for (let clock = 0; clock < clocks; clock++) {
      const net = this.nets.get(`clk${clock}`);
      if (!net) continue;
      const pad = this.#addNamed(CLOCK_PAD, `clk${clock}_pad`, 0);
      const buffer = this.#addNamed(CLOCK_BUFFER, `clk${clock}_buffer`, 0);
      this.#join(`clk${clock}_in`, pad, 'O');
      this.#join(`clk${clock}_in`, buffer, 'I');
      net.pins.unshift([buffer, 'O']);
    }
  }

  #addNamed(shape: Shape, name: string, depth: number): CellId {
    this.names.push(name);
    this.depths.push(depth);
    return this.shapes.push(shape) - 1;
  }

  #add(shape: Shape, stem: string, depth: number): CellId {
    return this.#addNamed(
      shape,
      `${this.#leaf.prefix}${stem}${this.shapes.length - this.#leaf.first}`,
      depth,
    );
  }

  #join(name: string, cell: CellId, port: string, dedicated = false): void {
    const net = this.nets.get(name) ?? { dedicated, pins: [] };
    this.nets.set(name, net);
    net.pins.push([cell, port]);
  }

  #link(from: CellId, output: string, to: CellId, input: string): void {
    const name = `${this.names[from]}_out`;
    this.#join(name, from, output);
    this.#join(name, to, input);
  }

  #addControl(stem: string): string {
    const cell = this.#add(CONTROL_LUT, stem, 1);
    const name = `${this.names[cell]}_out`;
    this.#join(name, cell, 'O');
    return name;
  }

  #addClocked(shape: Shape, stem: string, port: string, clock: number): CellId {
    // A distributed RAM is read without a clock, and so counts as logic.
    const cell = this.#add(shape, stem, shape === RAM ? 1 : 0);
    this.#join(`clk${clock}`, cell, port, true);
    return cell;
  }

  #addCascade(shape: Shape, stem: string, [clockPort, output, input]: string[], clock: number): void {
    const length = Math.min(this.#room, 1 + this.#random.below(LONGEST_RUN));
    for (let member = 0; member < length; member++) {
      const cell = this.#addClocked(shape, stem, clockPort, clock);
      if (member > 0) this.#link(cell - 1, output, cell, input);
    }
  }

  #addCarryChain(): void {
    const length = Math.min(Math.floor(this.#room / CARRY_CELLS), 1 + this.#random.below(LONGEST_RUN));
    for (let member = 0; member < length; member++) {
      const carry = this.#add(CARRY, 'carry', 2);
      for (const port of bus('S', CARRY_CELLS - 1))
        this.#link(this.#add(SUM_LUT, 'sum', 1), 'O', carry, port);
      if (member > 0) this.#link(carry - CARRY_CELLS, 'CO[7]', carry, 'CI');
    }
  }
}
