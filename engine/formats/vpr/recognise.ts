import { headOf, type Source } from '../text/source.ts';

/** Only comments may come first, since a line of Verilog can start with `.model` too. */
export const isBlif = (source: Source): boolean =>
  /^(?:[ \t]*(?:#.*)?\n)*[ \t]*\.model(\s|$)/.test(headOf(source));
export const isArchitecture = (source: Source): boolean => /<architecture[\s>]/.test(headOf(source));
