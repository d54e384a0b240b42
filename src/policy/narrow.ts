import { allOf } from '../filter/build.js';
import type { Filter } from '../filter/model.js';
import { allowedArea, intersectAreas } from '../geometry/areas/combine.js';
import { withAccess } from './decide.js';
import { isNarrower } from './merge.js';
import type { Decision } from './model.js';
import { strictestMode } from './terms.js';

/** What is left when two decisions on one layer must both hold, as for two processes of a WPS chain. */
export function narrow(a: Decision, b: Decision): Decision {
  if (a === b || !a.readable) return a;
  if (!b.readable) return b;
  const limits = {
    grant: 'ALLOW',
    readFilter: both(a.readFilter, b.readFilter),
    writeFilter: both(a.writeFilter, b.writeFilter),
    ...narrowAreas(a, b),
    attributes: narrowAttributes(a.attributes, b.attributes),
    // An empty list would mean all styles, so two lists with none in common leave the first.
    allowedStyles:
      [a.allowedStyles.filter((style) => b.allowedStyles.includes(style)), a.allowedStyles].find(
        (styles) => styles.length > 0,
      ) ?? b.allowedStyles,
    defaultStyle: a.defaultStyle ?? b.defaultStyle,
    namedStyles: a.namedStyles.filter((style) => b.namedStyles.includes(style)),
    catalogMode: strictestMode([a.catalogMode, b.catalogMode]),
    ruleIds: [...new Set([...a.ruleIds, ...b.ruleIds])],
  } as const;
  return withAccess(limits, a.writable && b.writable, strictestMode([a.mode, b.mode]) ?? a.mode);
}

function both(a: Filter | null, b: Filter | null): Filter | null {
  return a && b && a !== b ? allOf(a, b) : (a ?? b);
}

/** Features stay whole only where both decisions leave them whole. */
function narrowAreas(a: Decision, b: Decision): Pick<Decision, 'area' | 'clipArea'> {
  const [first, second] = [allowedArea(a), allowedArea(b)];
  if (!first) return { area: b.area, clipArea: b.clipArea };
  if (!second) return { area: a.area, clipArea: a.clipArea };
  return {
    area: a.area && b.area && intersectAreas(a.area, b.area),
    clipArea: (a.clipArea ?? b.clipArea) && intersectAreas(first, second),
  };
}

function narrowAttributes(a: Decision['attributes'], b: Decision['attributes']): Decision['attributes'] {
  if (!a || !b) return a ?? b;
  return new Map(
    [...a.keys(), ...b.keys()].map((name) => {
      const [first = 'NONE', second = 'NONE'] = [a.get(name), b.get(name)];
      return [name, isNarrower(first, second) ? first : second];
    }),
  );
}
