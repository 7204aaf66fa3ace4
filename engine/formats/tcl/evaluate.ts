import type { Message } from '../../model/messages.ts';
import type { Source } from '../text/source.ts';
import { CONTROL_COMMANDS } from './control.ts';
import { DATA_COMMANDS } from './data.ts';
import { Interpreter, type Commands } from './interpreter.ts';

/** Runs a file with Tcl's own commands and these. The messages list what was left out. Throws `InputError`. */
export function evaluateTcl(source: Source, commands: Commands): Message[] {
  return new Interpreter(source, { ...CONTROL_COMMANDS, ...DATA_COMMANDS, ...commands }).runFile();
}
