const MOST_DIGITS = 8;

/** Labels for the ticks of an axis, with as few digits as state them all exactly: `1.25M`. */
export function axisLabels(ticks: readonly number[]): string[] {
  const isExact = (digits: number): boolean =>
    ticks.every((tick) => Number(tick.toPrecision(digits)) === Number(tick.toPrecision(MOST_DIGITS)));
  let digits = 1;
  while (!isExact(digits)) digits++;
  const format = new Intl.NumberFormat('en', { notation: 'compact', maximumSignificantDigits: digits });
  return ticks.map((tick) => format.format(tick + 0));
}
