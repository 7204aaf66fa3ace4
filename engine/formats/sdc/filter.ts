import { globMatcher } from '../tcl/patterns.ts';
import { LimitExceeded, MAX_NESTING, TclError } from '../tcl/values.ts';

type Test = (property: (name: string) => string) => boolean;

const TOKEN = /"[^"]*"|\{[^}]*\}|&&|\|\||[=!][=~]|[()!]|[^\s()!=&|]+|\S/g;
const SYNONYMS = new Map(Object.entries({ true: '1', false: '0', input: 'in', output: 'out' }));

const canonical = (value: string): string => SYNONYMS.get(value.toLowerCase()) ?? value.toLowerCase();

/** Compiles a `-filter` expression, such as `NAME =~ *sync* && !(REF_NAME == LUT6)`. `matcher` serves `=~`. */
export function compileFilter(
  text: string,
  matcher: (pattern: string) => (text: string) => boolean = globMatcher,
): Test {
  const tokens = (text.replaceAll('\\\n', ' ').match(TOKEN) ?? []).reverse();
  const malformed = (): TclError => new TclError(`The filter "${text.slice(0, 80)}" is malformed.`);
  const accept = (...words: string[]): string | undefined =>
    words.includes(tokens.at(-1) ?? '') ? tokens.pop() : undefined;
  const word = (): string => {
    const token = tokens.pop();
    if (token === undefined) throw malformed();
    return /^["{]./s.test(token) ? token.slice(1, -1) : token;
  };

  function either(depth: number): Test {
    const alternatives: Test[][] = [];
    do {
      const terms = [term(depth)];
      while (accept('&&', 'AND', 'and')) terms.push(term(depth));
      alternatives.push(terms);
    } while (accept('||', 'OR', 'or'));
    return (property) => alternatives.some((terms) => terms.every((test) => test(property)));
  }

  function term(depth: number): Test {
    if (depth > MAX_NESTING) throw new LimitExceeded(`${MAX_NESTING} levels in a filter`);
    if (accept('!')) {
      const inner = term(depth + 1);
      return (property) => !inner(property);
    }
    if (accept('(')) {
      const inner = either(depth + 1);
      if (!accept(')')) throw malformed();
      return inner;
    }
    const name = word().replace(/^@/, '');
    const operator = accept('==', '!=', '=~', '!~');
    const wanted = operator ? word() : '1';
    const holds = operator?.endsWith('~')
      ? matcher(wanted)
      : (value: string) => canonical(value) === canonical(wanted);
    return (property) => holds(property(name)) !== Boolean(operator?.startsWith('!'));
  }

  const test = either(0);
  if (tokens.length > 0) throw malformed();
  return test;
}
