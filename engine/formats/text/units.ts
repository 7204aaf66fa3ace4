const EXPONENTS: Readonly<Record<string, number>> = { '': 0, m: -3, u: -6, n: -9, p: -12, f: -15 };

/** A unit such as `ns`, `10ps` or `1.0fF`: in ns for a time, in pF for a capacitance. */
export function parseUnit(text: string, base: 's' | 'f'): number | undefined {
  const match = /^(\d+(?:\.\d*)?)?\s*([munpf]?)([sf])$/.exec(text.trim().toLowerCase());
  if (match?.[3] !== base) return undefined;
  return Number(`${match.at(1) ?? 1}e${EXPONENTS[match[2]] + (base === 's' ? 9 : 12)}`);
}
