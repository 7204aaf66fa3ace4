// The five Bookshelf designs against easyPlace's wirelength. --peer is Coloquinte, for the time ratio.
import { join, resolve } from 'node:path';
import { floorwright, geometricMean, judge, mean, median, scratch, seedsUpTo, timePeer } from '../measure.ts';

export const DESIGNS = [
  { name: 'ispd04-ibm01', aux: 'ibm01.aux', easyPlace: 1_618_596 },
  { name: 'ispd04-ibm02', aux: 'ibm02.aux', easyPlace: 3_417_686 },
  { name: 'place2-ibm01', aux: 'ibm01-cu85.aux', easyPlace: 46_057_030 },
  { name: 'place2-ibm07', aux: 'ibm07-cu90.aux', easyPlace: 296_186_795, mostMegabytes: 400 },
  { name: 'mixed-ibm01', aux: 'ibm01.aux', mostHpwl: { default: 2.35e6, high: 2.14e6 } },
];
const MOST_MEAN_RATIO = { default: 0.995, high: 0.98 };

export const auxOf = (data, { name, aux }) => resolve(data, 'bookshelf', name, aux);

/** Places with each seed and has the judge score the result. */
export function placeAndJudge(data, aux, seeds, args) {
  const out = join(scratch, 'placed.pl');
  const runs = seedsUpTo(seeds).map((seed) => ({
    ...floorwright(['place', aux, '--out', out, '--seed', seed, ...args]),
    verdict: judge(data, 'bookshelf', [aux, out]),
  }));
  return {
    legal: runs.every(({ verdict }) => verdict.legal),
    hpwl: mean(runs.map(({ verdict }) => verdict.hpwl)),
    seconds: median(runs.map(({ seconds }) => seconds)),
    megabytes: Math.max(...runs.map(({ megabytes }) => megabytes)),
  };
}

export default function* bookshelf({ data, peer, threads, seeds = 3, wanted }) {
  const peerSeconds = new Map();
  for (const effort of ['default', 'fast', 'high']) {
    const ratios = [];
    for (const entry of DESIGNS.filter(({ name }) => wanted(`${name} ${effort}`))) {
      const aux = auxOf(data, entry);
      const design = `${entry.name} ${effort}`;
      const isDefault = effort === 'default';
      const { legal, hpwl, seconds, megabytes } = placeAndJudge(data, aux, seeds, [
        '--effort',
        effort,
        '--threads',
        threads,
      ]);
      yield { design, figure: 'legal', value: legal };
      yield { design, figure: 'HPWL', value: hpwl, atMost: entry.mostHpwl?.[effort] };
      if (entry.easyPlace) {
        ratios.push(hpwl / entry.easyPlace);
        yield {
          design,
          figure: 'HPWL / easyPlace',
          value: ratios.at(-1),
          atMost: isDefault ? 1.02 : undefined,
        };
      }
      yield { design, figure: 'seconds', value: seconds };
      if (isDefault) yield { design, figure: 'peak MB', value: megabytes, atMost: entry.mostMegabytes };
      if (!peer) continue;
      if (!peerSeconds.has(aux)) peerSeconds.set(aux, timePeer(peer, aux).seconds);
      yield {
        design,
        figure: 'time / peer',
        value: seconds / peerSeconds.get(aux),
        atMost: isDefault ? 0.4 : undefined,
      };
    }
    if (ratios.length === 4) {
      yield {
        design: `geometric mean, ${effort}`,
        figure: 'HPWL / easyPlace',
        value: geometricMean(ratios),
        atMost: MOST_MEAN_RATIO[effort],
      };
    }
  }
}
