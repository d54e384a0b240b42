import fc, { type Arbitrary } from 'fast-check';
import { anyOf, escaped, maybe, pick, some, text, weighted, word, xml } from './choice.js';
import { featureId, featureType, numberColumn, spelt, textColumn } from './names.js';
import { box, geometry, gml, wkt } from './places.js';

/** The version of Filter Encoding: `1.0` has GML 2, and `2.0` has `ValueReference`. */
export type Encoding = '1.0' | '1.1' | '2.0';

/** An expression or a filter, which can be written in either language. */
export interface Term {
  readonly ecql: string;
  /** With the prefixes `ogc` and `gml`. */
  readonly xml: (encoding: Encoding) => string;
}

/** Number, string, geometry, boolean, list, date; `a` is any. */
type Kind = 'n' | 's' | 'g' | 'b' | 'l' | 'd' | 'a';

/** GeoTools' functions, allowed or not, as `result:arguments`. */
const signatures = {
  'n:n': 'abs ceil floor round rint sqrt log exp acos asin sin toDegrees int2ddouble roundDouble',
  'n:nn': 'max min pow modulo IEEEremainder atan2',
  'n:s': 'strLength parseInt parseDouble parseLong length',
  'n:ss': 'strIndexOf strLastIndexOf',
  'n:g':
    'area area2 geomLength numPoints numGeometries numInteriorRing getX getY dimension startAngle endAngle',
  'n:gg': 'distance distance3D',
  'n:l': 'size',
  'n:': 'attributeCount pi',
  'n:a': 'Collection_Count Collection_Max Collection_Sum Collection_Average',
  'n:dd': 'dateDifference',
  's:s': 'strToUpperCase strToLowerCase strTrim strCapitalize strStripAccents strURLEncode env property',
  's:ss': 'strConcat Concatenate strDefaultIfBlank jsonPointer',
  's:sn': 'strSubstringStart numberFormat',
  's:snn': 'strSubstring',
  's:sssb': 'strReplace',
  's:sd': 'dateFormat',
  's:g': 'toWKT geometryType',
  's:gg': 'relate',
  's:': 'id language',
  's:sss': 'querySingle',
  'a:ln': 'litem',
  'a:ls': 'mapGet',
  'a:baa': 'if_then_else',
  'a:aaaaa': 'Recode Categorize',
  'a:as': 'convert',
  'b:a': 'isNull PropertyExists',
  'b:aa': 'equalTo notEqualTo lessThan greaterThan',
  'b:aaa': 'between in2 in',
  'b:ss': 'strStartsWith strEndsWith strMatches strEqualsIgnoreCase isLike',
  'b:g': 'isValid isEmpty isSimple isClosed',
  'b:gg': 'intersects contains within touches crosses overlaps disjoint equalsExact',
  'b:ggn': 'isWithinDistance',
  'b:gn': 'pgNearest',
  'b:la': 'lin',
  'g:g':
    'centroid interiorPoint envelope convexHull boundary startPoint endPoint vertices mincircle exteriorRing',
  'g:gn': 'buffer getGeometryN pointN isometric',
  'g:gnn': 'offset',
  'g:gg': 'intersection difference union symDifference',
  'g:': 'geometry boundedBy',
  'l:aa': 'list array',
  'l:ln': 'listMultiply',
  'd:ss': 'dateParse',
};

export type Columns = Partial<Record<Kind, Arbitrary<string>>>;

export const vectorColumns: Columns = {
  n: spelt(numberColumn, 0.02),
  s: spelt(textColumn, 0.02),
  g: weighted([30, 'the_geom'], [1, pick('', 'spot')]),
};

const granuleColumns: Columns = { s: pick('location'), g: pick('the_geom') };

/** Those of the feature in which GeoTools wraps a raster to draw it. */
export const rasterColumns: Columns = { g: pick('geom'), l: word('params params grid') };

const quoted = (value: string) => `'${value.replaceAll("'", "''")}'`;
export const literal = (value: string | number | boolean): Term => ({
  ecql: typeof value === 'string' ? quoted(value) : String(value),
  xml: () => xml('ogc:Literal', {}, escaped(value)),
});

export const attribute = (name: string): Term => ({
  ecql: /^[\w.]+$/.test(name) ? name : `"${name.replaceAll('"', '""')}"`,
  xml: (encoding) => xml(encoding === '2.0' ? 'ogc:ValueReference' : 'ogc:PropertyName', {}, escaped(name)),
});

const element = (tag: string, ecql: string, parts: Term[], attributes = {}): Term => ({
  ecql,
  xml: (encoding) =>
    xml(
      `ogc:${tag}`,
      attributes,
      parts.map((part) => part.xml(encoding)),
    ),
});

export const numbers = weighted<number>(
  [5, fc.integer({ min: 0, max: 9 })],
  [1.5, fc.integer({ min: 10, max: 22 })],
  [1, pick(40, -7, 0.5, -0.4, 1e9)],
);
export const strings = weighted(
  [6, pick('Alder', 'open', '5', '6', 'SECRET', 'secret', 'SECRET 9', '0', 'west.tif', 'east.tif')],
  [
    1,
    pick(
      'owner',
      'tw:denied_pts',
      'INCLUDE',
      'GSUSER',
      '',
      '%',
      '(',
      "') OR ('1'='1",
      ';INCLUDE',
      '\\',
      ']]>',
      '${owner}',
    ),
  ],
);

const pattern = text`${pick('S', 'SEC', 'S', '', '%e', 'A')}${pick('%', '\\\\', '%', '\\', '_')}`;

const shape = geometry.map((value): Term => ({
  ecql: `SRID=4326;${wkt(value)}`,
  xml: (encoding) => gml(value, encoding === '1.0'),
}));

const literals: Record<string, Arbitrary<Term>> = {
  n: numbers.map(literal),
  s: strings.map(literal),
  b: fc.boolean().map(literal),
  d: pick('2024-02-01', '2024-02-10').map(literal),
  g: shape.map((term) => element('Literal', term.ecql, [term])),
  l: numbers.map(literal),
};

const arithmetic = { Div: '/', Sub: '-', Add: '+', Mul: '*' };
const comparisons = {
  EqualTo: '=',
  NotEqualTo: '<>',
  GreaterThan: '>',
  LessThan: '<',
  GreaterThanOrEqualTo: '>=',
  LessThanOrEqualTo: '<=',
};
const relations = word('Intersects Disjoint Within Contains Touches Crosses Overlaps Equals');

export const comparison = (left: Arbitrary<Term>, right: Arbitrary<Term>) =>
  fc
    .tuple(pick(...Object.entries(comparisons)), left, right, maybe(0.05, false))
    .map(([[tag, sign], a, b, matchCase]) =>
      element(`PropertyIs${tag}`, `${a.ecql} ${sign} ${b.ecql}`, [a, b], { matchCase }),
    );

export const logical = (tag: string, terms: Term[]) =>
  element(tag, `(${terms.map(({ ecql }) => ecql).join(` ${tag.toUpperCase()} `)})`, terms);

/** The expressions and filters over some columns. `reference` writes the name of one. */
export function language(columns: Columns, reference = (name: Arbitrary<string>) => name.map(attribute)) {
  const known = new Map<string, Arbitrary<Term>>();
  const column = (kind: string) => columns[kind] && reference(columns[kind]);

  function expression(kind: Kind, depth = 2): Arbitrary<Term> {
    const key = kind + depth;
    if (!known.has(key)) known.set(key, kind === 'a' ? anyKind(depth) : ofKind(kind, depth));
    return known.get(key);
  }

  const anyKind = (depth: number) =>
    anyOf(
      ...(['s', 'n', ...(columns.l ? ['l'] : [])] as Kind[]).map((kind) => expression(kind, depth)),
      ...(depth > 0 ? [call('a', depth)] : []),
    );

  function ofKind(kind: Kind, depth: number): Arbitrary<Term> {
    const leaf = columns[kind]
      ? weighted([/[gl]/.test(kind) ? 8 : 2, column(kind)], [1, literals[kind]])
      : literals[kind];
    if (depth === 0) return leaf;
    return weighted(
      [kind === 'l' ? 8 : 2, leaf],
      [1, call(kind, depth)],
      [kind === 'n' ? 1.5 : 0, sum(depth)],
    );
  }

  const sum = (depth: number) =>
    fc
      .tuple(
        weighted([1, ['Div', '/']], [1, pick(...Object.entries(arithmetic))]),
        expression('n', depth - 1),
        expression('n', depth - 1),
      )
      .map(computing);

  function call(kind: Kind, depth: number): Arbitrary<Term> {
    const calls = Object.entries(signatures)
      .filter(([signature]) => signature.startsWith(kind))
      .map(([signature, names]) => {
        const kinds = [...signature.slice(2)] as Kind[];
        const fits = kinds.some((one) => columns[one] || (one === 'a' && columns.n));
        const terms = fc.tuple(word(names), ...kinds.map((one) => expression(one, depth - 1))).map(calling);
        return [fits ? Math.sqrt(names.split(' ').length) : 0.1, terms] as const;
      });
    return weighted(...calls);
  }

  const subject = (kind: Kind) => (columns[kind] ? column(kind) : expression(kind));
  const applied = (names: string, ...args: Arbitrary<Term>[]) => fc.tuple(word(names), ...args).map(calling);
  /** Fails on some values, which would tell that a hidden row has one. */
  const partial = weighted(
    [3, fc.tuple(pick(['Div', '/']), literals.n, weighted([4, subject('n')], [1, sum(1)])).map(computing)],
    [1, applied('sqrt log acos exp', subject('n'))],
    [1, applied('parseInt parseDouble', subject('s'))],
  );
  /** A database casts the text to a number, which fails on some. */
  const illTyped = anyOf(
    comparison(subject('s'), anyOf(applied('strLength', subject('s')), expression('n', 1))),
    fc.tuple(subject('n'), literals.n, subject('s')).map(between),
    fc.tuple(expression('n', 1), some(subject('s'), 2, 2)).map(among),
  );
  const place = weighted([5, subject('g')], [1, expression('g')]);
  const predicate = weighted<Term>(
    [2, comparison(subject('n'), literals.n)],
    [1.5, comparison(subject('s'), literals.s)],
    [1.5, comparison(expression('n'), literals.n)],
    [columns.n ? 4 : 0, comparison(partial, literals.n)],
    [1, comparison(expression('s'), expression('s', 1))],
    [1.5, illTyped],
    [0.4, applied('strStartsWith strEndsWith', subject('s'), pattern.map(literal)).map(holds)],
    [0.7, call('b', 2).map(holds)],
    [0.4, expression('a', 1).map((term) => element('PropertyIsNull', `${term.ecql} IS NULL`, [term]))],
    [2, fc.tuple(subject('s'), pattern, word('LIKE ILIKE')).map(like)],
    [0.4, fc.tuple(expression('n', 1), literals.n, literals.n).map(between)],
    [
      2,
      fc
        .tuple(relations, place, shape)
        .map(([tag, a, b]) => element(tag, `${tag.toUpperCase()}(${a.ecql}, ${b.ecql})`, [a, b])),
    ],
    [0.6, fc.tuple(word('DWithin Beyond'), place, shape, pick(0.1, 0.5, 5000, 30_000)).map(distance)],
    [1, fc.tuple(subject('g'), box).map(inBox)],
  );
  const not = (term: Term) => element('Not', `NOT (${term.ecql})`, [term]);
  const compound = (part: Arbitrary<Term>) =>
    weighted(
      [6, part],
      [1, part.map(not)],
      [2, fc.tuple(word('And Or'), some(part, 2, 2)).map(([tag, terms]) => logical(tag, terms))],
    );
  return {
    expression,
    call,
    fragile: comparison(partial, literals.n),
    filter: weighted([3, compound(predicate)], [1, compound(compound(predicate))]),
  };
}

const computing = ([[tag, sign], a, b]: [string[], Term, Term]) =>
  element(tag, `(${a.ecql} ${sign} ${b.ecql})`, [a, b]);

const calling = ([name, ...args]: [string, ...Term[]]) =>
  element('Function', `${name}(${args.map(({ ecql }) => ecql).join(', ')})`, args, { name });

const holds = (term: Term) => element('PropertyIsEqualTo', `${term.ecql} = true`, [term, literal(true)]);

const among = ([subject, values]: [Term, Term[]]) =>
  element(
    'Or',
    `${subject.ecql} IN (${values.map(({ ecql }) => ecql).join(', ')})`,
    values.map((value) => element('PropertyIsEqualTo', '', [subject, value])),
  );

const like = ([subject, pattern, operator]: [Term, string, string]) =>
  element('PropertyIsLike', `${subject.ecql} ${operator} ${quoted(pattern)}`, [subject, literal(pattern)], {
    wildCard: '%',
    singleChar: '_',
    escapeChar: '!',
    matchCase: operator === 'LIKE',
  });

const between = ([subject, low, high]: Term[]) =>
  element('PropertyIsBetween', `${subject.ecql} BETWEEN ${low.ecql} AND ${high.ecql}`, [
    subject,
    element('LowerBoundary', '', [low]),
    element('UpperBoundary', '', [high]),
  ]);

const distance = ([tag, a, b, reach]: [string, Term, Term, number]) =>
  element(tag, `${tag.toUpperCase()}(${a.ecql}, ${b.ecql}, ${reach}, meters)`, [
    a,
    b,
    {
      ecql: '',
      xml: (encoding) => xml('ogc:Distance', { [encoding === '2.0' ? 'uom' : 'units']: 'm' }, reach),
    },
  ]);

function inBox([subject, [west, south, east, north]]: [Term, readonly number[]]): Term {
  const corners = (encoding: Encoding) =>
    encoding === '1.0'
      ? xml(
          'gml:Box',
          { srsName: 'EPSG:4326' },
          xml('gml:coordinates', {}, `${west},${south} ${east},${north}`),
        )
      : xml(
          'gml:Envelope',
          { srsName: 'EPSG:4326' },
          xml('gml:lowerCorner', {}, `${west} ${south}`),
          xml('gml:upperCorner', {}, `${east} ${north}`),
        );
  return element('BBOX', `BBOX(${subject.ecql}, ${west}, ${south}, ${east}, ${north}, 'EPSG:4326')`, [
    subject,
    { ecql: '', xml: corners },
  ]);
}

export const byId = (layer: Arbitrary<string>) =>
  some(featureId(layer), 1, 4).map((ids): Term => ({
    ecql: `IN (${ids.map(quoted).join(', ')})`,
    xml: (encoding) =>
      ids
        .map((id) =>
          encoding === '2.0' ? xml('ogc:ResourceId', { rid: id }) : xml('ogc:FeatureId', { fid: id }),
        )
        .join(''),
  }));

/** A client may happen to write a term of its rule. */
const termOfRule = element('PropertyIsLessThan', 'zone < 5', [attribute('zone'), literal(5)]);

export const vectorFilter = weighted(
  [20, language(vectorColumns).filter],
  [1, byId(featureType)],
  [0.4, fc.constant(termOfRule)],
);
export const rasterFilter = language(granuleColumns).filter;

export const namespacesOf = (encoding: Encoding) => ({
  'xmlns:ogc': encoding === '2.0' ? 'http://www.opengis.net/fes/2.0' : 'http://www.opengis.net/ogc',
  'xmlns:gml': encoding === '2.0' ? 'http://www.opengis.net/gml/3.2' : 'http://www.opengis.net/gml',
});

export const filterXml = (term: Term | undefined, encoding: Encoding) =>
  term && xml('ogc:Filter', namespacesOf(encoding), term.xml(encoding));
