import { readdirSync } from 'node:fs';
import { parseArgs } from 'node:util';
import { printTable } from './table.ts';

const suites = readdirSync(new URL('./suites', import.meta.url))
  .filter((file) => file.endsWith('.ts'))
  .map((file) => file.replace(/\.ts$/, ''));

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    data: { type: 'string' },
    extra: { type: 'string' },
    peer: { type: 'string' },
    only: { type: 'string' },
    seeds: { type: 'string' },
    threads: { type: 'string', default: '2' },
  },
});

if (!suites.includes(positionals[0])) {
  console.error(`Usage: npm run bench -- SUITE [options]        suites: ${suites.join(', ')}

  --data DIR        the benchmark designs, with the judges in DIR/../judge
  --extra DIR       designs and libraries that a suite needs besides those
  --peer 'COMMAND'  another placer to time in the same run; {} stands for the design's main file
  --only PATTERN    only the designs or parts whose name matches
  --seeds N         how many seeds to average over
  --threads N       2 by default`);
  process.exit(2);
}

const { default: suite } = await import(`./suites/${positionals[0]}.ts`);
const rows = [];
for await (const row of suite({
  ...values,
  seeds: values.seeds === undefined ? undefined : Number(values.seeds),
  threads: Number(values.threads),
  wanted: (name) => new RegExp(values.only ?? '').test(name),
})) {
  rows.push(row);
  console.error(`${row.design}: ${row.figure} = ${row.value}`);
}
process.exitCode = printTable(rows) ? 0 : 1;
