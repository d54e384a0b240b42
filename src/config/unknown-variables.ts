import { nearest } from '../text/nearest.js';
import { printable } from '../text/printable.js';
import { settingKeys, variableOf } from './settings.js';

const prefix = 'FENCELINE_';
const known = settingKeys.map(variableOf);

/** Variables that look like settings and are none. They stop nothing: Kubernetes, for one, sets such names itself. */
export function unknownVariables(env: Readonly<Record<string, string | undefined>>): string[] {
  return Object.keys(env).filter(
    (name) => !known.includes(name) && (name.startsWith(prefix) || meantVariable(name) !== undefined),
  );
}

/** The variable that a name is most likely a slip for. */
export function meantVariable(name: string): string | undefined {
  // Two edits turn any short word into another.
  const maxEdits = name.length > prefix.length + 5 ? 2 : 1;
  return nearest(name, known, maxEdits) ?? nearest(name.replace(/_UR[LI]S?$/, ''), known, 0);
}

export function unknownVariableWarning(name: string): string {
  const meant = meantVariable(name);
  return `${printable(name)} is not a setting, and is ignored${meant ? `. Did you mean ${meant}?` : ''}`;
}
