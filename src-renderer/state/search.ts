import { nameMatcher } from '../../engine/constraints/match.ts';

/** With a `*` the text is a pattern, as in a constraint. Without, it is any part of a name, in any case. */
export function searchFor(text: string): (name: string) => boolean {
  if (text.includes('*')) return nameMatcher(text);
  const expression = new RegExp(text.replace(/[^\w]/g, '\\$&'), 'i');
  return (name) => expression.test(name);
}

/** The indices of the first few names that match. An exact match comes first. */
export function firstMatches(names: readonly string[], text: string, limit: number): number[] {
  const matches = searchFor(text);
  const exact = names.indexOf(text);
  const found = exact < 0 ? [] : [exact];
  for (let index = 0; index < names.length && found.length < limit; index++) {
    if (index !== exact && matches(names[index])) found.push(index);
  }
  return found;
}
