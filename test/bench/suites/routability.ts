// --only matches PART/DESIGN, where the parts are map, relief, passes and route.
import { readdirSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { surveyCongestion } from '../../../engine/congestion/survey.ts';
import { loadInputs } from '../../../src-main/jobs/inputs.ts';
import { readDesign, readPlacement } from '../../../engine/formats/read.ts';
import { DESIGNS, prepare } from '../ice40/designs.ts';
import { floorwright, scratch } from '../measure.ts';
import { correlation, usedWires } from '../routability/nextpnr-wires.ts';
import { osuRows } from '../routability/osu018.ts';

const PASSES = [
  'inflate',
  'spread-by-supply',
  'spread-by-wire-density',
  'allocate-white-space',
  'reweight-congested',
];
/** Supply is tightened until the router's RC reaches this. */
const TIGHT_RC = 110;

const load = (paths) => loadInputs(paths.map((path) => ({ path })));

async function readPlaced(files, placementFile) {
  const { design } = await readDesign(load(files));
  return { design, placement: (await readPlacement(load([placementFile])[0], design)).placement };
}

async function* mapRows(prepared) {
  const { json } = prepared.routedByNextpnr();
  const { design, placement } = await readPlaced([prepared.packed], json);
  for (const method of ['risa', 'router', 'wire-density', 'lou', 'fgrep', 'pin-density']) {
    const { columns, rows, horizontal, vertical } = surveyCongestion(design, placement, { method }).maps;
    const used = [...usedWires(json, columns, rows)];
    const estimate = used.map((_, tile) => horizontal[tile] + vertical[tile]);
    const row = (figure, value, atLeast) => ({
      design: prepared.name,
      figure: `${method}: ${figure}`,
      value,
      atLeast,
    });
    const isDefault = method === 'risa' || method === 'router';
    yield row('correlation', correlation(used, estimate), isDefault ? 0.8 : undefined);
    if (isDefault)
      yield row(
        'over used tiles',
        correlation(
          used.filter(Boolean),
          estimate.filter((_, tile) => used[tile]),
        ),
      );
  }
}

function tightShare(design, placement) {
  let [tight, loose] = [0.05, 1];
  for (let step = 0; step < 7; step++) {
    const trackShare = Math.sqrt(tight * loose);
    if (surveyCongestion(design, placement, { trackShare }).rc >= TIGHT_RC) tight = trackShare;
    else loose = trackShare;
  }
  return Number(tight.toFixed(4));
}

async function* reliefRows(name, files, threads, passes) {
  const start = join(scratch, 'start.json');
  const place = (...options) => floorwright(['place', ...files, '--threads', threads, ...options]).result;
  const before = place('--no-relief', '--out', start);
  const { design, placement } = await readPlaced(files, start);
  const share = tightShare(design, placement);
  yield { design: name, figure: 'share of tracks', value: share };
  for (const pass of passes) {
    const alone = pass === 'default flow' ? [] : ['--from', start, '--passes', pass];
    const { legal, hpwl, figures } = place(
      '--track-share',
      share,
      '--out',
      join(scratch, 'after.json'),
      ...alone,
    );
    const row = (figure, value, target) => ({
      design: name,
      figure: `${pass}: ${figure}`,
      value,
      ...(alone.length === 0 && target),
    });
    if (pass === passes[0]) yield { design: name, figure: 'overflow before', value: figures.overflowBefore };
    if (!legal) yield row('legal', false);
    yield row('overflow removed, %', 100 * (1 - figures.overflowAfter / figures.overflowBefore), {
      atLeast: 60,
    });
    yield row('HPWL added, %', 100 * (hpwl / before.hpwl - 1), { atMost: 5 });
  }
}

export default async function* routability({ data, extra, threads, wanted }) {
  if (!data || !extra) throw new Error('This suite needs --data and --extra.');
  for (const design of DESIGNS)
    if (wanted(`map/${design.name}`)) yield* mapRows(prepare(design, { data, extra }));

  const aux = (name) => {
    const folder = resolve(data, 'bookshelf', name);
    return [
      join(
        folder,
        readdirSync(folder).find((file) => file.endsWith('.aux')),
      ),
    ];
  };
  for (const [name, files] of Object.entries({
    'place2-ibm01': aux('place2-ibm01'),
    'place2-ibm07': aux('place2-ibm07'),
    'aes-nangate45': [
      resolve(data, 'lefdef/aes-nangate45/aes.def'),
      resolve(extra, 'nangate45/Nangate45.lef'),
    ],
  })) {
    const passes = [
      ...(wanted(`relief/${name}`) ? ['default flow'] : []),
      ...(wanted(`passes/${name}`) ? PASSES : []),
    ];
    if (passes.length > 0) yield* reliefRows(name, files, threads, passes);
  }
  if (wanted('route/tseng')) yield* osuRows(data, threads);
}
