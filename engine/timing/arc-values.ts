import type { ArcValue, CellArc, DelayTable } from '../model/delays.ts';

/** Whether a signal can leave the arc in one phase, having entered it in another. */
export function arcJoins({ kind, delay, sense }: CellArc, fromPhase: number, toPhase: number): boolean {
  if (typeof delay !== 'number' && !(toPhase === 0 ? delay.rise : delay.fall)) return false;
  if (kind !== 'through') return fromPhase === 0;
  return sense === 'positive' ? fromPhase === toPhase : sense === 'negative' ? fromPhase !== toPhase : true;
}

/** The lower end of the interval to interpolate in, or to extrapolate from. */
function intervalOf(axis: readonly number[], value: number): number {
  let low = 0;
  while (low < axis.length - 2 && value >= axis[low + 1]) low++;
  return low;
}

function lookUp({ first, second, values }: DelayTable, a: number, b: number): number {
  const i = intervalOf(first, a);
  const j = intervalOf(second, b);
  const down = first.length > 1 ? second.length : 0;
  const across = second.length > 1 ? 1 : 0;
  const s = down ? (a - first[i]) / (first[i + 1] - first[i]) : 0;
  const t = across ? (b - second[j]) / (second[j + 1] - second[j]) : 0;
  const at = i * second.length + j;
  const near = values[at] + t * (values[at + across] - values[at]);
  const far = values[at + down] + t * (values[at + down + across] - values[at + down]);
  return near + s * (far - near);
}

/** 0 where the value has no table for the phase. */
export function valueAt(value: ArcValue | undefined, phase: number, a: number, b: number): number {
  if (typeof value === 'number') return value;
  const table = phase === 0 ? value?.rise : value?.fall;
  return table ? lookUp(table, a, b) : 0;
}
