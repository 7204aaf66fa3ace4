// An MCNC circuit in the OSU 0.18 µm library, placed by us and by graywolf, and routed by qrouter.
// It needs Debian's yosys, qflow, qflow-tech-osu018, graywolf and qrouter.
import { copyFileSync, existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { floorwright, measure, scratch } from '../measure.ts';

const TECH = '/usr/share/qflow/tech/osu018';
const SCRIPTS = '/usr/lib/qflow/scripts';
const [LEF, LIBERTY] = ['lef', 'lib'].map((extension) => `${TECH}/osu018_stdcells.${extension}`);
const UTILISATION = 0.85;

const read = (name) => readFileSync(join(scratch, name), 'utf8');
const write = (name, text) => writeFileSync(join(scratch, name), text);

function run(command, ...args) {
  const result = measure(command, args);
  if (result.status !== 0) throw new Error(`${command} failed:\n${result.stderr}`);
  return result;
}

function routedLength(def) {
  let length = 0;
  for (const path of /^NETS[^]*?^END NETS/m
    .exec(def)[0]
    .split(/\b(?:ROUTED|NEW)\b/)
    .slice(1)) {
    let last;
    for (const [, ...coordinates] of path.split(';')[0].matchAll(/\( (\S+) (\S+) \)/g)) {
      const point = coordinates.map((value, axis) => (value === '*' ? last[axis] : Number(value)));
      if (last) length += Math.abs(point[0] - last[0]) + Math.abs(point[1] - last[1]);
      last = point;
    }
  }
  return length / Number(/MICRONS (\d+)/.exec(def)[1]);
}

function route(name) {
  const commands = `layers 6\nvia stack all\nvdd vdd\ngnd gnd\nread_def ${name}.def\nqrouter::standard_route routed.def false\nquit`;
  write('route.cfg', `read_lef ${LEF}\n${commands}\n`);
  const final = /^Final: (?:No failed routes|Failed net routes: (\d+))/m.exec(
    run('qrouter', '-nog', '-noc', '-s', 'route.cfg').stdout,
  );
  return { failed: Number(final[1] ?? 0), length: routedLength(read('routed.def')) };
}

function placeWithGraywolf() {
  write('core.cfg', `read_lef ${LEF}\n`);
  measure('qrouter', ['-nog', '-noc', '-i', 'core.info', '-c', 'core.cfg']);
  write('gates.blif', read('core.blif').replace(/^(\.names.*|1)\n/gm, ''));
  run(`${SCRIPTS}/blif2cel.tcl`, '--blif', 'gates.blif', '--lef', LEF, '--cel', 'core.cel');
  copyFileSync(`${TECH}/osu018.par`, join(scratch, 'core.par'));
  const placed = run('graywolf', '-n', 'core');
  run(`${SCRIPTS}/place2def.tcl`, 'core', 'FILL', '6');
  return placed;
}

export function* osuRows(data, threads) {
  const row = (figure, value, target) => ({ design: 'tseng in osu018', figure, value, ...target });
  if (!existsSync(TECH) || !existsSync(SCRIPTS)) return yield row('not run', 'needs qflow');
  const script = `read_blif ${resolve(data, 'mcnc/tseng.blif')}; synth -auto-top -flatten; rename -top core;
    dfflibmap -liberty ${LIBERTY}; abc -liberty ${LIBERTY}; splitnets; opt_clean -purge; rename -hide; rename -enumerate;
    read_liberty -lib ${LIBERTY}; insbuf -buf BUFX2 A Y; write_verilog -noattr core.v; write_blif -gates core.blif`;
  run('yosys', '-q', '-p', script.replaceAll('\n', ' '));

  const placed = floorwright([
    'place',
    'core.v',
    LEF,
    '--utilisation',
    UTILISATION,
    '--threads',
    threads,
    '--out',
    'ours.def',
  ]);
  // qrouter takes its grid from all tracks, even those that run against their layer's direction.
  write('ours.def', read('ours.def').replace(/^TRACKS (X .* metal[135]|Y .* metal[246]) ;\n/gm, ''));
  const ours = route('ours');
  yield row('ours: failed nets', ours.failed, { atMost: 0 });
  yield row('ours: routed length, µm', ours.length);
  yield row('ours: CPU seconds', placed.cpuSeconds);
  const { cpuSeconds } = placeWithGraywolf();
  const { failed, length } = route('core');
  yield row('graywolf: failed nets', failed);
  yield row('graywolf: routed length, µm', length);
  yield row('graywolf: CPU seconds', cpuSeconds);
}
