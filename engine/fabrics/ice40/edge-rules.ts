// The rules for all that is not a logic cell: pads, global buffers, PLLs, DSP cascades and hard IP.
import { NONE, type CellId } from '../../model/ids.ts';
import { portNameOf } from '../../model/netlist.ts';
import { Ice40Resource, type Bel, type Chip } from './chip.ts';
import { netAt, pinsBeyond, typeOf, type Packed } from './packed.ts';

/** A DSP takes a cascade only from one that lies this many rows below it. */
const CASCADE_ROWS = 5;
const RESET_PORT = /^(SR|[IO]RST(TOP|BOT))$/;
const SHARED_PAD_PORTS = ['INPUT_CLK', 'OUTPUT_CLK', 'CLOCK_ENABLE'];
const SHARED_PAD_SIGNALS = ['input clock', 'output clock', 'clock enable'];

/** What the rules need to know of a cell. A field is false or empty for the types it does not concern. */
interface Traits {
  readonly type: string;
  readonly differential: boolean;
  readonly readsPad: boolean;
  /** For each of `SHARED_PAD_PORTS`: its net, and whether the pad's registers use it. */
  readonly padSignals: readonly { readonly net: number; readonly used: boolean }[];
  readonly drivesReset: boolean;
  readonly drivesEnable: boolean;
  readonly hasSecondOutput: boolean;
  readonly referencePad: string;
  readonly takesCascade: boolean;
}

function traitsOf({ netlist, settings }: Packed, cell: CellId): Traits {
  const own = settings[cell];
  const pinType = own.number('PIN_TYPE');
  const clocksIn = (pinType & 1) === 0;
  const clocksOut = pinType >> 4 === 0b11 || (pinType >> 2 !== 0 && (pinType & 0b1100) !== 0b1000);
  const uses = [clocksIn, clocksOut, clocksIn || clocksOut];
  const fedByPad = own.text('FOR_PAD_IN').includes('1');
  const loads = fedByPad
    ? []
    : pinsBeyond(netlist, cell, 'GLOBAL_BUFFER_OUTPUT').map((pin) => portNameOf(netlist, pin));
  return {
    type: typeOf(netlist, cell),
    differential: own.text('IO_STANDARD') === 'SB_LVDS_INPUT',
    readsPad: ['D_IN_0', 'D_IN_1'].some((port) => netAt(netlist, cell, port) !== NONE),
    padSignals: SHARED_PAD_PORTS.map((port, index) => ({
      net: netAt(netlist, cell, port),
      used: uses[index],
    })),
    drivesReset: loads.some((port) => RESET_PORT.test(port)),
    drivesEnable: loads.includes('CEN'),
    hasSecondOutput: own.text('TYPE').startsWith('SB_PLL40_2'),
    referencePad: own.text('BEL_PAD_INPUT'),
    takesCascade: ['ACCUMCI', 'SIGNEXTIN'].some((port) => pinsBeyond(netlist, cell, port).length > 0),
  };
}

function pairConflict(own: Traits, other: Traits): string | undefined {
  if (own.differential || other.differential) return 'A differential input needs both pads of its tile.';
  const clash = own.padSignals.findIndex((mine, index) => {
    const theirs = other.padSignals[index];
    const needed = (mine.used && (theirs.used || theirs.net !== NONE)) || (theirs.used && mine.net !== NONE);
    return needed && mine.net !== theirs.net;
  });
  return clash < 0 ? undefined : `The two pads of a tile share one ${SHARED_PAD_SIGNALS[clash]}.`;
}

function takesOver(pll: Traits, pllBel: Bel, pad: Traits, padBel: Bel): boolean {
  const output = pllBel.pads?.indexOf(padBel.name) ?? -1;
  return (
    pad.readsPad &&
    (output === 0 || (output === 1 && pll.hasSecondOutput)) &&
    pll.referencePad !== padBel.name
  );
}

export class EdgeRules {
  readonly #chip: Chip;
  readonly #packed: Packed;
  readonly #traits = new Map<CellId, Traits>();
  readonly #plls: readonly Bel[];

  constructor(chip: Chip, packed: Packed) {
    this.#chip = chip;
    this.#packed = packed;
    this.#plls = chip.bels.filter((bel) => bel.resource === Ice40Resource.pll);
  }

  /** Why the cell may not take this free bel. `occupants` is by index in the chip's bels. */
  refusal(cell: CellId, bel: Bel, occupants: Int32Array): string | undefined {
    const own = this.#traitsOf(cell);
    if (own.type !== bel.cellType) return `This place is for ${bel.cellType}, not for ${own.type}.`;
    switch (bel.resource) {
      case Ice40Resource.io:
        return this.#padRefusal(own, bel, occupants);
      case Ice40Resource.pll:
        return this.#pllRefusal(own, bel, occupants);
      case Ice40Resource.globalBuffer:
        if (own.drivesReset && (bel.network ?? 0) % 2 === 1) return 'Only even global networks reach resets.';
        return own.drivesEnable && (bel.network ?? 0) % 2 === 0
          ? 'Only odd global networks reach enables.'
          : undefined;
      default:
        if (!own.takesCascade || this.#chip.belAt(bel.resource, bel.x, bel.y - CASCADE_ROWS, 0))
          return undefined;
        return 'No cascade leads into this DSP.';
    }
  }

  #padRefusal(own: Traits, bel: Bel, occupants: Int32Array): string | undefined {
    const partner = this.#chip.belAt(bel.resource, bel.x, bel.y, 1 - bel.slot);
    if (own.differential && (bel.z !== 0 || !partner)) {
      return 'A differential input must take the first pad of a tile whose two pads both have pins.';
    }
    if (own.differential && bel.x !== 0 && this.#chip.part.speedName !== 'up') {
      return 'Only the bank on the left edge has differential inputs.';
    }
    for (const pllBel of this.#plls) {
      const pll = this.#traitsIn(pllBel, occupants);
      if (pll && takesOver(pll, pllBel, own, bel))
        return `The PLL's output uses the input path of pin ${bel.pin}.`;
    }
    const other = this.#traitsIn(partner, occupants);
    return other && pairConflict(own, other);
  }

  #pllRefusal(own: Traits, bel: Bel, occupants: Int32Array): string | undefined {
    if (own.referencePad && own.referencePad !== bel.pads?.[0])
      return 'Its reference pin leads to another PLL.';
    for (const padBel of (bel.pads ?? []).map((name) => this.#chip.belNamed(name))) {
      const pad = this.#traitsIn(padBel, occupants);
      if (pad && padBel && takesOver(own, bel, pad, padBel))
        return `Its output needs the input path of pin ${padBel.pin}.`;
    }
    return undefined;
  }

  #traitsIn(bel: Bel | undefined, occupants: Int32Array): Traits | undefined {
    const cell = bel ? occupants[this.#chip.indexAt(bel.resource, bel.x, bel.y, bel.slot)] : NONE;
    return cell === NONE ? undefined : this.#traitsOf(cell);
  }

  #traitsOf(cell: CellId): Traits {
    const traits = this.#traits.get(cell) ?? traitsOf(this.#packed, cell);
    this.#traits.set(cell, traits);
    return traits;
  }
}
