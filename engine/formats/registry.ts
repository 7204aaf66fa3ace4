import { bookshelf } from './bookshelf/index.ts';
import type { Format } from './format.ts';
import { ispd } from './ispd/index.ts';
import { json } from './json/index.ts';
import { lefdef } from './lefdef/index.ts';
import { picture } from './picture/index.ts';

/** Earlier formats are asked first. */
export const FORMATS: readonly Format[] = [json, ispd, bookshelf, lefdef, picture];
