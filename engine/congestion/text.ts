import { formatFigure } from '../model/figures.ts';
import { ACE_SHARES } from './figures.ts';
import type { HotSpot } from './hot-spots.ts';
import { CONGESTION_METHODS } from './methods.ts';
import type { CongestionReport } from './survey.ts';

const CULPRITS_SHOWN = 3;

function spotLines({ rect, peak, overflow, direction, modules, nets }: HotSpot): string[] {
  const culprits = Object.entries({ modules, nets }).flatMap(([kind, list]) => {
    const names = list
      .slice(0, CULPRITS_SHOWN)
      .map(({ name, share }) => `${name} ${formatFigure(100 * share, '%')}`);
    return names.length > 0 ? [`    ${kind}: ${names.join(', ')}`] : [];
  });
  return [
    `  ${rect.join(',')}: ${formatFigure(peak, '%')} ${direction}, overflow ${formatFigure(overflow)}`,
    ...culprits,
  ];
}

export function congestionText({
  method,
  rc,
  ace,
  peak,
  overflow,
  length,
  unit,
  hotSpots,
}: CongestionReport): string {
  const worst = ace.map((load, index) => `${ACE_SHARES[index]}%: ${formatFigure(load, '%')}`);
  return [
    `Congestion (${CONGESTION_METHODS[method]}): ${formatFigure(rc, '%')} of supply, peak ${formatFigure(peak, '%')}`,
    `Worst ${worst.join(', ')}`,
    `Overflow ${formatFigure(overflow, 'tracks')}, wire ${formatFigure(length, unit)}`,
    hotSpots.length > 0 ? 'Hot spots:' : 'No hot spots.',
    ...hotSpots.flatMap(spotLines),
  ].join('\n');
}
