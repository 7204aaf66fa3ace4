import { NONE, type CellId, type NetId } from '../model/ids.ts';
import {
  CellKind,
  Direction,
  driverOf,
  masterOf,
  pinsOfCell,
  portNameOf,
  type Master,
  type Netlist,
} from '../model/netlist.ts';
import { matchCells, matchNets, nameMatcher } from './match.ts';
import type { ClockConstraint } from './schema.ts';

const BUFFER_MASTER = /BUF|^SB_GB|CLKGATE|ICG|DLCLK/i;
const CLOCK_PORT = /^(CK|CP|(?!\w*EN)\w*CLK\w*)$/i;

/** `C` is the clock of an FPGA's flip-flop, but the third input of a standard cell. */
function isClockPort(master: Master, port: string): boolean {
  return CLOCK_PORT.test(port) || (port === 'C' && /^FD|DFF/i.test(master.name));
}

/** Buffers, inverters, clock gates and input pads pass a clock on. */
function passesClock(netlist: Netlist, cell: CellId): boolean {
  const pins = pinsOfCell(netlist, cell);
  const inputs = pins.filter((pin) => netlist.pinDirection[pin] !== Direction.output);
  if (inputs.length === pins.length) return false;
  if (BUFFER_MASTER.test(masterOf(netlist, cell).name)) return true;
  return inputs.length === 1 && !isClockPort(masterOf(netlist, cell), portNameOf(netlist, inputs[0]));
}

function netsOfPort(netlist: Netlist, port: string): NetId[] {
  // nextpnr names the IO cell of port `p` `p$sb_io`.
  return [...matchCells(netlist, port), ...matchCells(netlist, `${port}$sb_io`)]
    .filter((cell) => netlist.cellKind[cell] === CellKind.port)
    .flatMap((cell) => Array.from(pinsOfCell(netlist, cell), (pin) => netlist.pinNet[pin]));
}

function netsOfPin(netlist: Netlist, path: string): NetId[] {
  const divider = path.lastIndexOf('/');
  const isPort = nameMatcher(path.slice(divider + 1));
  return [...matchCells(netlist, path.slice(0, divider))]
    .flatMap((cell) => [...pinsOfCell(netlist, cell)])
    .filter((pin) => isPort(portNameOf(netlist, pin)))
    .map((pin) => netlist.pinNet[pin]);
}

/** The nets that a clock starts on. One that names no source is looked for under its own name. */
export function clockRoots(netlist: Netlist, { name, net, port, pins }: ClockConstraint): NetId[] {
  const names = [net, port].filter((source) => source !== undefined);
  if (names.length === 0 && !pins) names.push(name);
  return [
    ...names.flatMap((source) => [...matchNets(netlist, source), ...netsOfPort(netlist, source)]),
    ...(pins ?? []).flatMap((pin) => netsOfPin(netlist, pin)),
  ];
}

function loadsFrom(netlist: Netlist, roots: readonly NetId[]): Int32Array {
  const loads = new Set<CellId>();
  // A set's iteration takes in what is added on the way.
  const nets = new Set(roots);
  for (const net of nets) {
    for (let pin = netlist.netPinStart[net]; pin < netlist.netPinStart[net + 1]; pin++) {
      const cell = netlist.pinCell[pin];
      if (netlist.pinDirection[pin] === Direction.output) continue;
      if (!passesClock(netlist, cell)) {
        if (netlist.cellKind[cell] !== CellKind.port) loads.add(cell);
      } else {
        for (const output of pinsOfCell(netlist, cell)) {
          if (netlist.pinDirection[output] === Direction.output) nets.add(netlist.pinNet[output]);
        }
      }
    }
  }
  return Int32Array.from(loads).sort();
}

/** The cells that a clock reaches, through any buffers. Neither the buffers nor ports are among them. */
export function clockLoads(netlist: Netlist, clock: ClockConstraint): Int32Array {
  return loadsFrom(netlist, clockRoots(netlist, clock));
}

/** The net that feeds the buffers, if any, which drive this one. */
function rootOf(netlist: Netlist, leaf: NetId): NetId {
  const seen = new Set([leaf]);
  let root = leaf;
  for (const net of seen) {
    root = net;
    const driver = driverOf(netlist, net);
    if (driver === NONE || !passesClock(netlist, netlist.pinCell[driver])) break;
    const inputs = pinsOfCell(netlist, netlist.pinCell[driver]).filter(
      (pin) => netlist.pinDirection[pin] === Direction.input,
    );
    if (inputs.length === 1) seen.add(netlist.pinNet[inputs[0]]);
  }
  return root;
}

/** The nets that look like clocks, since they reach clock pins, those with most loads first. */
export function clockCandidates(netlist: Netlist): { net: NetId; name: string; loads: number }[] {
  const clockPorts = netlist.masters.map((master) =>
    master.portNames.map((port) => isClockPort(master, port)),
  );
  const leaves = new Set<NetId>();
  for (let pin = 0; pin < netlist.pinCount; pin++) {
    const isClock = clockPorts[netlist.cellMaster[netlist.pinCell[pin]]][netlist.pinPort[pin]];
    if (isClock && netlist.pinDirection[pin] === Direction.input) leaves.add(netlist.pinNet[pin]);
  }
  return [...new Set(Array.from(leaves, (net) => rootOf(netlist, net)))]
    .map((net) => ({ net, name: netlist.netNames[net], loads: loadsFrom(netlist, [net]).length }))
    .filter(({ loads }) => loads > 1)
    .sort((a, b) => b.loads - a.loads);
}
