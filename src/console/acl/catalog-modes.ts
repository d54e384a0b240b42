import type { CatalogMode } from '../api/types.js';
import type { Choice } from '../ui/field.js';

export const catalogModes: Choice<CatalogMode>[] = [
  ['HIDE', 'Hide', 'It is not listed, and looks as if it did not exist'],
  ['MIXED', 'Mixed', 'It is not listed, and asking for it by name prompts for a login'],
  ['CHALLENGE', 'Challenge', 'It is listed, and asking for its data prompts for a login'],
];
