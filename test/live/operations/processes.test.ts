import { expect, test } from 'vitest';
import type { Probe, Request } from '../sweep/probes/model.js';
import { getCoverage } from '../sweep/probes/wcs.js';
import { getFeature } from '../sweep/probes/wfs.js';
import { useJudge } from '../sweep/support.js';
import { execute, literal, raw, reference } from '../wps/requests.js';
import { expectCell } from './expect-cell.js';
import { cells } from './table.js';

const { examine } = useJudge(import.meta.url, { service: 'WPS' });

/** Runs a process that gives its input back. The oracle is the same process, on the probe's oracle. */
function feeding(probe: Probe, executeOn: (input: string) => string): Probe {
  const through = ({ path, params }: Request): Request => ({
    path: '/wps',
    xml: executeOn(reference(path, params)),
  });
  return {
    ...probe,
    request: through(probe.request),
    oracle(limit) {
      const request = probe.oracle(limit);
      return request && through(request);
    },
  };
}

const scenes = getCoverage('demo:scenes', '1.0.0', 'GeoTIFF');
const [one, zero] = [literal(1), literal(0)];
const byName = {
  path: '/wps',
  xml: execute('gs:GetFullCoverage', { name: literal('demo:scenes') }, raw('image/tiff')),
};
const probes: Record<string, Probe> = {
  'Execute on features': feeding(getFeature('demo:parcels', { version: '1.0.0' }), (features) =>
    execute('gs:Query', { features }),
  ),
  'Execute on a coverage': feeding(scenes, (coverage) =>
    execute(
      'ras:ScaleCoverage',
      { coverage, xScale: one, yScale: one, xTranslate: zero, yTranslate: zero },
      raw('image/tiff'),
    ),
  ),
  'Execute on a layer named in a literal': {
    request: byName,
    shows: 'coverage',
    oracle: () => byName,
  },
};

// Only `gs:Download` takes a vector layer's name, and it is another extension. The proxy goes by the input's name.
const vectorByName = {
  request: { path: '/wps', xml: execute('gs:Count', { layerName: literal('demo:parcels') }) },
};

test.each(cells.filter(({ section }) => section === 'WPS'))('$operation, $column: $says', async (cell) => {
  expect(probes).toHaveProperty([cell.operation]);
  const probe = probes[cell.operation];
  const needsVector = probe.request === byName && cell.limit.hidden;
  expectCell(cell, [await examine(needsVector ? vectorByName : probe, cell.limit)]);
});
