// The forms of all commands. Each loads its own code only when it is chosen.

import { Command, Option } from 'commander';
import { VERSION } from '../jobs/installation.ts';
import * as flags from './flags.ts';

const MAX_THREADS = 256;
const MAX_GENERATED_CELLS = 5_000_000;
const EPILOGUE = `
Inputs are recognised by content, in any order, gzipped or not.
Exit codes: 0 done and legal, 1 illegal or infeasible, 2 bad input or usage, 3 internal fault.`;

const runNumber = flags.wholeNumber(1);

type Handler = (...args: never[]) => void | Promise<void>;

function lazily(load: () => Promise<Handler>): (...args: unknown[]) => Promise<void> {
  return async (...args) => (await load())(...(args as never[]));
}

function withFlags(command: Command, heading: string, list: readonly flags.Flag[]): Command {
  for (const flag of list) command.addOption(flags.optionOf(flag).helpGroup(heading));
  return command;
}

function withConstraints(command: Command): Command {
  return command.option(
    '--constraints <file>',
    '.json, .sdc, .xdc, .pcf or macro file (repeatable)',
    flags.repeated,
  );
}

function withImport(command: Command): Command {
  return withFlags(withConstraints(command), 'Reading the design:', flags.IMPORT_FLAGS);
}

function withThreads(command: Command): Command {
  return command.option(
    '--threads <n>',
    'the result does not depend on it',
    flags.wholeNumber(1, MAX_THREADS),
  );
}

function withPlacement(command: Command): Command {
  withThreads(command).option('--refine', 'with --from: also improve timing');
  withFlags(command, 'Placing:', flags.PLACE_FLAGS);
  withFlags(command, 'With --from:', flags.UPDATE_FLAGS);
  return withFlags(command, 'With --refine:', flags.REFINE_FLAGS);
}

function command(program: Command, syntax: string, summary: string): Command {
  return program
    .command(syntax)
    .description(summary)
    .option('--json', 'print one JSON object on standard output')
    .option('-q, --quiet', 'show no progress');
}

function addFileCommands(program: Command): void {
  program.commandsGroup('Without a project:');
  const place = command(program, 'place <input...>', 'place a design')
    .requiredOption('-o, --out <file>', 'the format follows the extension (repeatable)', flags.repeated)
    .option('--format <name>', 'the format of --out, where the extension does not tell')
    .option('--from <placement>', 'incremental: keep what can be kept');
  withPlacement(withImport(place)).action(lazily(async () => (await import('./place.ts')).placeCommand));

  withImport(command(program, 'check <input...>', 'check and measure a placement'))
    .requiredOption('--placement <file>', 'in any format that --out writes')
    .addOption(flags.optionOf(flags.HALO_FLAG))
    .action(lazily(async () => (await import('./place.ts')).checkCommand));

  command(program, 'generate', 'make a synthetic Bookshelf design')
    .requiredOption('--cells <n>', 'how many', flags.wholeNumber(1, MAX_GENERATED_CELLS))
    .requiredOption('-o, --out <file.aux>', 'the other files go beside it')
    .option('--seed <n>', 'the same seed gives the same design', flags.wholeNumber(0))
    .option('--utilisation <share>', 'how full the core is', flags.share)
    .option('--macros <n>', 'how many macros', flags.wholeNumber(0))
    .addOption(new Option('--known-optimum', 'build it around a known best wirelength').conflicts('macros'))
    .action(lazily(async () => (await import('./generate.ts')).generateCommand));
}

export function createProgram(): Command {
  const program = new Command('floorwright')
    .description('A workbench for floorplanning FPGAs and ASICs.')
    .version(VERSION)
    .exitOverride()
    .enablePositionalOptions()
    .showHelpAfterError('See --help.')
    .addHelpText('after', EPILOGUE);
  addFileCommands(program);
  return program;
}
