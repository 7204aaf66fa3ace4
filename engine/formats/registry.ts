import { bookshelf } from './bookshelf/index.ts';
import type { Format } from './format.ts';

/** Earlier formats are asked first. */
export const FORMATS: readonly Format[] = [bookshelf];
