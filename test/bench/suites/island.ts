// The FPGA papers' tables, on the MCNC circuits in DATA/mcnc. Parts: estimators, diffusion, packing, links,
// regression, ultrascale, ice40. `--only` is matched against "PART CIRCUIT", as in 'links (tseng|ex5p)'.
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { leastChannelWidth } from '../../../engine/congestion/channels.ts';
import { PinMap, RoutingGrid } from '../../../engine/congestion/grid.ts';
import { ESTIMATORS } from '../../../engine/congestion/survey.ts';
import { noConstraints } from '../../../engine/constraints/merge.ts';
import { resolveConstraints } from '../../../engine/constraints/resolve.ts';
import { generateRowDesign } from '../../../engine/generate/row-design.ts';
import { Machine } from '../../../engine/kernels/machine.ts';
import { sumOf } from '../../../engine/model/arrays.ts';
import { netDegree } from '../../../engine/model/netlist.ts';
import { copyPlacement } from '../../../engine/model/placement.ts';
import { netLength } from '../../../engine/model/wirelength.ts';
import { flowsFor } from '../../../engine/place/flows/choose.ts';
import { diffuse } from '../../../engine/place/relief/diffusion.ts';
import { Patient } from '../../../engine/place/relief/patient.ts';
import { runPlacement, timerFor } from '../../../engine/place/run.ts';
import { createState } from '../../../engine/place/runner.ts';
import { settingsSchema } from '../../../engine/place/settings.ts';
import { forecastDesign } from '../../../engine/predict/forecast.ts';
import { toScore } from '../../../engine/predict/regression.ts';
import { pitchOf } from '../../../engine/predict/scale.ts';
import { netSpans } from '../../../engine/predict/spans.ts';
import { samplesOf } from '../../../engine/predict/training.ts';
import { importDesign, route } from '../../../src-main/jobs/operations.ts';
import byPins from '../length-by-pins.json' with { type: 'json' };
import { geometricMean, mean } from '../measure.ts';

/** Peak tracks in Kannan, Balachandran and Bhatia (DAC 2002): VPR's router, fGREP2, RISA and Lou(Max). */
const PUBLISHED = {
  alu4: [11, 9.8, 13.5, 13.9],
  apex2: [12, 10.9, 14.9, 15.8],
  apex4: [13, 12.1, 18.7, 18.9],
  bigkey: [9, 7.8, 12.1, 10.9],
  des: [8, 8.3, 12.1, 13],
  diffeq: [8, 8.9, 13, 12.5],
  dsip: [7, 7.6, 9.7, 11],
  ex5p: [14, 13.1, 17.6, 17.2],
  frisc: [14, 12.4, 16.1, 17.1],
  misex3: [11, 10.7, 13.6, 14.4],
  pdc: [16, 16.2, 20.4, 21.3],
  seq: [12, 11, 14.5, 15.6],
  spla: [15, 12.9, 17.7, 19.2],
  tseng: [6, 7.4, 11.4, 10.9],
};
const METHODS = ['fgrep', 'risa', 'lou'];
/** The exact pass takes seconds a step, so it runs on the smallest circuits. */
const SMALL = ['tseng', 'ex5p', 'apex4', 'diffeq'];
const SILENT = { log: () => undefined };
let machine;

const percent = (ratio) => 100 * (ratio - 1);
const listed = (values) => values.map((value) => Number(value.toFixed(1))).join(' / ');
const rms = (values) => Math.sqrt(mean(values.map((value) => value ** 2)));
const periodOf = ({ clocks }) => Math.max(...clocks.map(({ fmaxMhz }) => 1000 / (fmaxMhz ?? Infinity)));
const open = (paths, device) =>
  importDesign({ files: paths.map((path) => ({ path })), options: { device } }, SILENT);
const openCircuit = (data, name, device) => open([join(data, 'mcnc', `${name}.blif`)], device);

function timed(work) {
  const before = process.cpuUsage();
  const result = work();
  const { user, system } = process.cpuUsage(before);
  return [result, (user + system) / 1e6];
}

async function place({ design, constraints }, settings = {}, from = undefined) {
  const outcome = await runPlacement({
    design,
    constraints,
    settings: settingsSchema.parse(settings),
    from,
    machine,
  });
  if (!outcome.check.legal) throw new Error(`${design.name}: ${outcome.check.faults[0].text}`);
  return outcome;
}

/** The estimators work on edges between tiles, and a channel segment lies amid four of those. */
function channelErrors({ columns, rows, binCount }, estimate, tracks) {
  const errors = [];
  for (const [first, along, across] of [
    [0, 1, columns],
    [binCount, columns, 1],
  ]) {
    for (let tile = 0; tile < binCount; tile++) {
      const [x, y] = [tile % columns, Math.floor(tile / columns)];
      if (x === columns - 1 || y === rows - 1 || (along === 1 ? x : y) === 0) continue;
      const around = [0, -along, across, across - along].map((step) => estimate[first + tile + step]);
      errors.push(Math.abs(mean(around) - tracks[first + tile]));
    }
  }
  return errors;
}

/** The deviation in log length of the forecast and of a table by pin count, and the forecast's other errors. */
async function judgeForecast({ design, constraints }, { placement, check, timing }) {
  const forecast = await forecastDesign(design, constraints);
  const samples = samplesOf(design, [placement]);
  const pitch = pitchOf(design);
  const tabled = (net) =>
    (byPins.find(([pins]) => pins >= netDegree(design.netlist, net)) ?? byPins.at(-1))[1];
  return {
    ...forecast,
    deviation: rms(samples.map(({ net, scores }) => toScore(forecast.nets.typical[net] / pitch) - scores[0])),
    tableDeviation: rms(samples.map(({ net, scores }) => tabled(net) - scores[0])),
    lengthError: percent(forecast.length / check.hpwl),
    periodError: timing && percent(periodOf(forecast.timing) / periodOf(timing)),
  };
}

function spanError(design, placement) {
  const spans = netSpans(design);
  return percent(
    sumOf(spans) / sumOf(spans.map((span, net) => span && netLength(design, placement, net) + 2)),
  );
}

async function* estimators(data, circuits) {
  const all = [];
  for (const name of circuits) {
    const imported = await openCircuit(data, name, 'island:n=1');
    const { design } = imported;
    const outcome = await place(imported);
    const [{ width, tracks }, seconds] = timed(() => leastChannelWidth(design, outcome.placement));
    const grid = RoutingGrid.of(design, outcome.placement);
    const pins = new PinMap(design.netlist, grid, outcome.placement);
    const scores = METHODS.map((method) => {
      const [estimate, time] = timed(() => ESTIMATORS[method](grid, pins));
      const errors = channelErrors(grid, estimate, tracks);
      const error = mean(errors);
      return { peak: Math.max(...estimate), error, deviation: rms(errors.map((own) => own - error)), time };
    });
    const forecast = await judgeForecast(imported, outcome);
    const span = spanError(design, outcome.placement);
    all.push({ published: PUBLISHED[name]?.[0], width, seconds, scores, forecast, span });
    const value = `${listed([width, ...scores.map(({ peak }) => peak)])} (paper ${listed(PUBLISHED[name] ?? [])})`;
    yield { design: name, figure: 'tracks: routed / fGREP2 / RISA / Lou', value };
    const errors = [span, forecast.lengthError, percent(forecast.channelWidth / width), forecast.periodError];
    yield {
      design: name,
      figure: 'forecast error %: spans / length / width / period',
      value: listed(errors),
    };
  }
  const row = (figure, valueOf, target) => ({
    design: 'mean',
    figure,
    value: mean(all.map(valueOf)),
    ...target,
  });
  yield row('width search, s', ({ seconds }) => seconds);
  for (const [at, method] of METHODS.entries()) {
    const excess = ({ scores, width }) => percent(scores[at].peak / width);
    yield row(`${method}: peak above routed width, %`, excess, method === 'risa' && { atLeast: 0 });
    yield row(
      `${method}: size of peak error, %`,
      (one) => Math.abs(excess(one)),
      method === 'fgrep' && { atMost: 10 },
    );
    yield row(`${method}: size of peak error against the paper’s routed width, %`, ({ scores, published }) =>
      Math.abs(percent(scores[at].peak / published)),
    );
    for (const figure of ['error', 'deviation'])
      yield row(`${method}: ${figure} per channel, tracks`, ({ scores }) => scores[at][figure]);
    yield row(`${method}: time, s`, ({ scores }) => scores[at].time);
  }
  yield row('structure alone: size of error in total span, %', ({ span }) => Math.abs(span), { atMost: 20 });
  yield row('forecast: size of error in length, %', ({ forecast }) => Math.abs(forecast.lengthError), {
    atMost: 20,
  });
  yield row('forecast: size of error in width, %', ({ forecast, width }) =>
    Math.abs(percent(forecast.channelWidth / width)),
  );
  yield row('forecast: size of error in period, %', ({ forecast }) => Math.abs(forecast.periodError));
  yield row(
    'forecast: per-net deviation over the table’s',
    ({ forecast }) => forecast.deviation / forecast.tableDeviation,
    { atMost: 1 },
  );
}

/** The pass itself acts only where routing overflows, so its remedy is called directly. */
async function diffused({ design, constraints }, placement) {
  const { floorplan } = resolveConstraints(design, constraints);
  const timer = await timerFor(design, constraints);
  const state = createState({ design, floorplan, settings: settingsSchema.parse({}), timer, machine });
  copyPlacement(placement, state.placement);
  diffuse(new Patient(state, await flowsFor(design), RoutingGrid.of(design, placement)));
  timer.analyse(state.placement);
  return { placement: state.placement, timing: timer.summary() };
}

async function* diffusion(data, circuits) {
  const all = [];
  for (const name of circuits) {
    const imported = await openCircuit(data, name, 'island:n=4');
    const before = await place(imported);
    const after = await diffused(imported, before.placement);
    const widths = [before, after].map(
      ({ placement }) => leastChannelWidth(imported.design, placement).width,
    );
    all.push({ change: widths[1] - widths[0], delay: periodOf(after.timing) / periodOf(before.timing) });
    yield {
      design: name,
      figure: 'diffusion: width before / after / delay %',
      value: listed([...widths, percent(all.at(-1).delay)]),
    };
  }
  const count = (sign) => all.filter(({ change }) => Math.sign(change) === sign).length;
  yield { design: 'all', figure: 'diffusion: circuits narrower', value: count(-1), atLeast: all.length / 2 };
  yield { design: 'all', figure: 'diffusion: circuits wider', value: count(1) };
  yield {
    design: 'mean',
    figure: 'diffusion: delay, %',
    value: percent(geometricMean(all.map(({ delay }) => delay))),
  };
}

async function* packing(data, circuits) {
  for (const name of circuits.filter((circuit) => SMALL.includes(circuit))) {
    const imported = await openCircuit(data, name, 'island:n=4');
    const changes = [];
    for (const later of [[], ['anneal', 'paths']]) {
      const packed = await place(imported, { passes: ['global', 'pack', ...later] });
      const seated = await place(imported, { passes: ['global', 'legalize', ...later] });
      changes.push(percent(packed.check.hpwl / seated.check.hpwl));
    }
    yield {
      design: name,
      figure: 'pack against legalize, length %: at once / annealed',
      value: listed(changes),
    };
  }
}

async function* links(data, circuits) {
  const ratios = [];
  for (const name of circuits.filter((circuit) => SMALL.includes(circuit))) {
    const imported = await openCircuit(data, name, 'island:n=10,i=40,links=14');
    const before = await place(imported, { passes: ['global', 'pack', 'anneal', 'paths'] });
    const after = await place(imported, { passes: ['exact'] }, before.placement);
    const periods = [before, after].map(({ timing }) => periodOf(timing));
    ratios.push(periods[1] / periods[0]);
    yield {
      design: name,
      figure: 'exact: critical delay before / after, ns',
      value: periods.map((ns) => ns.toFixed(2)).join(' / '),
    };
  }
  yield {
    design: 'mean',
    figure: 'exact: gain in delay, %',
    value: -percent(geometricMean(ratios)),
    atLeast: 2,
  };
}

async function* regression(data) {
  const folder = join(data, 'bookshelf');
  const designs = [
    {
      design: generateRowDesign({ cells: 7000, seed: 101, name: 'generated' }),
      constraints: noConstraints(),
    },
    await open([join(folder, 'place2-ibm01')]),
    await open([join(folder, 'ispd04-ibm02')]),
  ];
  for (const imported of designs) {
    const { deviation, tableDeviation, lengthError } = await judgeForecast(imported, await place(imported));
    const design = imported.design.name;
    yield {
      design,
      figure: 'per-net deviation in log length, below the table’s',
      value: deviation,
      atMost: tableDeviation,
    };
    yield { design, figure: 'error in total length, %', value: lengthError };
  }
}

async function* ultrascale(data) {
  const imported = await open([join(data, 'ultrascale', 'FPGA02')]);
  const lengths = [];
  for (const pass of ['legalize', 'pack'])
    lengths.push((await place(imported, { passes: ['global', pass, 'anneal'] })).check.hpwl);
  yield {
    design: 'FPGA02',
    figure: 'pack above direct legalization, %',
    value: percent(lengths[1] / lengths[0]),
    atMost: 6,
  };
}

async function* ice40(data, circuits) {
  for (const name of circuits.filter((circuit) => ['tseng', 'diffeq'].includes(circuit))) {
    const imported = await openCircuit(data, name, 'hx8k');
    const before = await place(imported);
    const after = await place(imported, { effort: 'high', passes: ['exact'] }, before.placement);
    const routed = [];
    for (const { placement } of [before, after])
      routed.push((await route({ ...imported, placement }, SILENT)).routed);
    const gains = [[before.timing, after.timing], routed].map(([one, other]) =>
      percent(periodOf(one) / periodOf(other)),
    );
    yield {
      design: name,
      figure: 'exact on iCE40, gain in frequency %: estimated / routed',
      value: listed(gains),
    };
  }
}

export default async function* island({ data, wanted, threads }) {
  if (!data) throw new Error('This suite needs --data.');
  const names = readdirSync(join(data, 'mcnc')).flatMap((file) => /^(.*)\.blif$/.exec(file)?.[1] ?? []);
  machine = new Machine(threads);
  try {
    for (const part of [estimators, diffusion, packing, links, regression, ultrascale, ice40]) {
      const circuits = names.filter((name) => wanted(`${part.name} ${name}`));
      if (circuits.length > 0) yield* part(data, circuits);
    }
  } finally {
    machine.close();
  }
}
