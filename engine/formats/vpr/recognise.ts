import { headOf, type Source } from '../text/source.ts';

export const isBlif = (source: Source): boolean => /^[ \t]*\.model(\s|$)/m.test(headOf(source));
export const isArchitecture = (source: Source): boolean => /<architecture[\s>]/.test(headOf(source));
