import { headOf, type Source } from '../text/source.ts';

/** Whether this is a netlist in Yosys's JSON form, which nextpnr writes too. */
export function isYosysJson(source: Source): boolean {
  const head = headOf(source);
  return /^\s*\{/.test(head) && /"creator"\s*:\s*"(Yosys|Next Generation)|"modules"\s*:\s*\{/.test(head);
}

/** Whether some cell's type starts with one of these, without parsing the file. */
export function mentionsCellType({ bytes }: Source, prefixes: readonly string[]): boolean {
  return prefixes.some(
    (prefix) => bytes.includes(`"type": "${prefix}`) || bytes.includes(`"type":"${prefix}`),
  );
}
