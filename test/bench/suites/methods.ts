// The other global and detailed placers on rows, each in place of the default's, on one thread. Times are
// those of the pass alone. The congestion, FPGA and forecast methods are in the suites routability and island.
import { join, resolve } from 'node:path';
import { floorwright, mean, scratch, seedsUpTo } from '../measure.ts';
import { auxOf, DESIGNS } from './bookshelf.ts';

/** APlace2's published lengths. */
const PUBLISHED = { 'ispd04-ibm01': 1.63e6, 'ispd04-ibm02': 3.48e6 };
/** With this share of the tracks, mPG's wirelength mode overflows on ispd04-ibm01. */
const TIGHT_TRACK_SHARE = 0.45;
const MACRO_PASSES = 'legalize-macros,refine-macros,global-around-macros,place-ports';

export default function* methods({ data, seeds = 1, wanted }) {
  const file = (name) =>
    auxOf(
      data,
      DESIGNS.find((entry) => entry.name === name),
    );
  const out = join(scratch, 'method.json');
  const place = (files, passes, ...options) => {
    const results = seedsUpTo(seeds).map(
      (seed) =>
        floorwright([
          'place',
          ...[files].flat(),
          '--out',
          out,
          '--passes',
          passes,
          '--seed',
          seed,
          '--threads',
          1,
          ...options,
        ]).result,
    );
    if (!results.every(({ legal }) => legal)) throw new Error(`${passes} gave an illegal placement.`);
    const secondsOf = (index) => mean(results.map((result) => result.passes.at(index).seconds));
    return {
      hpwl: mean(results.map(({ hpwl }) => hpwl)),
      first: secondsOf(0),
      last: secondsOf(-1),
      total: mean(results.map(({ seconds }) => seconds)),
    };
  };
  const row = (design, method) => (figure, value, target) => ({
    design,
    figure: `${method}: ${figure}`,
    value,
    ...target,
  });

  for (const name of Object.keys(PUBLISHED)) {
    const finished = (method, ...options) => place(file(name), `${method},legalize,anneal`, ...options);
    const usual = wanted(`quick/${name}`) || wanted(`dynamic/${name}`) ? finished('global') : undefined;
    for (const method of wanted(`quick/${name}`) ? ['polar', 'global'] : []) {
      const { hpwl, total } = finished(method, '--effort', 'fast');
      const of = row(name, `${method}, fast`);
      yield of('HPWL / default', hpwl / usual.hpwl, { atMost: 1.06 });
      yield of('time / default', total / usual.total, { atMost: 0.5 });
    }
    if (wanted(`multilevel/${name}`)) {
      const runs = Object.fromEntries(
        ['aplace2', 'aplace3', 'ntuplace3'].map((method) => [method, finished(method)]),
      );
      for (const [method, { hpwl, first }] of Object.entries(runs)) {
        yield row(name, method)('HPWL / published', hpwl / PUBLISHED[name], { atMost: 1.03 });
        yield row(name, method)('seconds', first);
      }
      yield row(name, 'aplace3')('speed / aplace2', runs.aplace2.first / runs.aplace3.first, {
        atLeast: 1.5,
      });
    }
    if (wanted(`dynamic/${name}`)) {
      const high = finished('global', '--effort', 'high');
      const dynamic = finished('global-dynamic', '--effort', 'high');
      yield row(name, 'global, high')('HPWL / default', high.hpwl / usual.hpwl);
      yield row(name, 'global-dynamic, high')('HPWL / default', dynamic.hpwl / usual.hpwl, { atMost: 0.99 });
      yield row(name, 'global-dynamic, high')('time / steady schedule', dynamic.first / high.first);
    }
  }

  if (wanted('detail/ispd04-ibm01')) {
    const legal = place(file('ispd04-ibm01'), 'global,legalize');
    for (const pass of ['swap', 'match', 'reorder', 'space', 'anneal']) {
      const { hpwl, last } = place(file('ispd04-ibm01'), `global,legalize,${pass}`);
      yield row('ispd04-ibm01', pass)('HPWL saved, %', 100 * (1 - hpwl / legal.hpwl));
      yield row('ispd04-ibm01', pass)('seconds', last);
    }
  }

  if (wanted('mpg/ispd04-ibm01')) {
    const tracks = ['--track-share', TIGHT_TRACK_SHARE];
    const [plain, priced] = ['mpg', 'mpg-congestion'].map((method) => ({
      ...place(file('ispd04-ibm01'), `${method},legalize`, ...tracks),
      ...floorwright(['check', file('ispd04-ibm01'), '--placement', out, '--congestion', ...tracks]).result
        .congestion,
    }));
    const of = row('ispd04-ibm01', 'mpg-congestion');
    yield row('ispd04-ibm01', 'mpg')(
      'HPWL before detail / published',
      plain.hpwl / PUBLISHED['ispd04-ibm01'],
    );
    yield of('overflow removed, %', 100 * (1 - priced.overflow / plain.overflow), { atLeast: 45 });
    yield of('HPWL / mpg', priced.hpwl / plain.hpwl);
  }

  const mixed = {
    'mixed-ibm01': file('mixed-ibm01'),
    ariane: ['lef', 'def'].map((kind) => resolve(data, 'lefdef/ariane', `ariane.${kind}`)),
  };
  for (const [name, files] of Object.entries(mixed).filter(([design]) => wanted(`local/${design}`))) {
    const [usual, local] = ['global', 'global-local-density'].map((method) =>
      place(files, `${method},${MACRO_PASSES},legalize,anneal`),
    );
    yield row(name, 'global-local-density')('HPWL / default', local.hpwl / usual.hpwl);
  }
}
