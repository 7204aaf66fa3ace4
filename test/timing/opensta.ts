import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { sdcLines } from '../../engine/formats/sdc/write.ts';
import { writeSpef } from '../../engine/formats/spef/write.ts';
import { CellKind, Direction, masterOf, pinsOfCell, portNameOf } from '../../engine/model/netlist.ts';
import { pinNameOf } from '../../engine/timing/pin-names.ts';

export const hasOpenSta = !spawnSync('sta', ['-version']).error;

const REPORT = `
foreach end [find_timing_paths -path_delay max -group_count 1000000 -endpoint_count 1] {
  puts "slack [get_full_name [[$end vertex] pin]] [expr {[$end slack] * 1e9}]"
}`;

/** For a design that came without Verilog: the same under plain names, and its netlist as Verilog. */
export function asVerilog(design) {
  const { netlist: given } = design;
  const isPort = (cell) => given.cellKind[cell] === CellKind.port;
  const cellNames = given.cellNames.map((name, cell) => (isPort(cell) ? name : `c${cell}`));
  const netNames = given.netNames.map((_, net) => `n${net}`);
  const wires = new Set(netNames);
  const buses = new Map();
  const body = [];
  cellNames.forEach((name, cell) => {
    const pins = [...pinsOfCell(given, cell)].filter((pin) => !given.netDedicated[given.pinNet[pin]]);
    if (!isPort(cell)) return pins.length > 0 && body.push([cell, pins]);
    const [, bus, bit = -1] = /^(.*?)(?:\[(\d+)\])?$/.exec(name);
    const direction = given.pinDirection[pins[0]] === Direction.input ? 'output' : 'input';
    buses.set(bus, { direction, top: Math.max(Number(bit), buses.get(bus)?.top ?? -1) });
    if (pins.length > 0 && wires.delete(netNames[given.pinNet[pins[0]]]))
      netNames[given.pinNet[pins[0]]] = name;
  });
  const connection = (pin) => `.${portNameOf(given, pin)}(${netNames[given.pinNet[pin]]})`;
  const verilog = [
    `module ${design.name} (${[...buses.keys()].join(', ')});`,
    ...Array.from(
      buses,
      ([bus, { direction, top }]) => `${direction} ${top < 0 ? '' : `[${top}:0] `}${bus};`,
    ),
    ...Array.from(wires, (wire) => `wire ${wire};`),
    ...body.map(
      ([cell, pins]) => `${masterOf(given, cell).name} c${cell} (${pins.map(connection).join(', ')});`,
    ),
    'endmodule\n',
  ].join('\n');
  const fabric = { ...design.fabric };
  delete fabric.origin;
  return { design: { ...design, fabric, netlist: { ...given, cellNames, netNames } }, verilog };
}

/** OpenSTA's slack at each endpoint, by pin, from our SDC and SPEF. `libraries` and `verilog` are contents. */
export function openStaSlacks({ design, verilog, libraries, constraints, placement, report = REPORT }) {
  const folder = mkdtempSync(join(tmpdir(), 'floorwright-sta-'));
  const files = {
    ...Object.fromEntries(libraries.map((content, index) => [`${index}.lib`, content])),
    'design.v': verilog,
    'design.sdc': `${sdcLines(design, constraints).lines.join('\n')}\n`,
    'design.spef': writeSpef(design, placement).content,
    'run.tcl': `${libraries.map((_, index) => `read_liberty ${index}.lib`).join('\n')}
      read_verilog design.v
      link_design ${design.name}
      read_sdc design.sdc
      read_spef design.spef${report}\n`,
  };
  try {
    for (const [name, content] of Object.entries(files)) writeFileSync(join(folder, name), content);
    const options = { cwd: folder, encoding: 'utf8', input: '', maxBuffer: 2 ** 28 };
    const run = spawnSync('sta', ['-no_splash', '-no_init', '-exit', 'run.tcl'], options);
    const lines = (run.stdout + run.stderr).split('\n');
    const { netlist } = design;
    const pins = new Map(Array.from(netlist.pinCell, (_, pin) => [pinNameOf(netlist, pin), pin]));
    const slacks = new Map();
    for (const [, name, slack] of lines
      .filter((line) => line.startsWith('slack '))
      .map((line) => line.split(' '))) {
      const pin = pins.get(name.replaceAll('\\', ''));
      slacks.set(pin ?? name, Math.min(Number(slack), slacks.get(pin) ?? Infinity));
    }
    return { slacks, complaints: lines.filter((line) => line && !line.startsWith('slack ')) };
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** For each endpoint that either timer has, the difference in ns. Infinity if the other lacks it. */
export function slackErrors(timer, slacks) {
  const ours = timer.endpointSlacks();
  const pins = new Set([...ours.keys(), ...slacks.keys()]);
  return Array.from(pins, (pin) =>
    ours.has(pin) && slacks.has(pin) ? ours.get(pin) - slacks.get(pin) : Infinity,
  );
}

export const withPeriod = (constraints, periodNs) => ({
  ...constraints,
  clocks: [{ ...constraints.clocks[0], periodNs, waveformNs: undefined }],
});
