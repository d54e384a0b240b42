import { expect, test } from 'vitest';
import { firstText, sectionsOf } from '../../../src/ogc/capabilities/sections.js';
import { Reply } from '../support/call.js';
import type { Ask } from '../sweep/judge.js';
import type { Probe } from '../sweep/probes/model.js';
import { getCoverage } from '../sweep/probes/wcs.js';
import { getFeature } from '../sweep/probes/wfs.js';
import { useJudge } from '../sweep/support.js';
import { execute, literal, reference, useWpsMock } from '../wps/mock.js';
import { expectCell } from './expect-cell.js';
import { cells } from './table.js';

const mock = useWpsMock(() => live.geoserver.url);
const { live, examine } = useJudge(import.meta.url, {
  env: {
    get FENCELINE_UPSTREAM() {
      return mock.url;
    },
  },
});

const executing = (probe: Probe, process: string, input: Record<string, string>): Probe => ({
  ...probe,
  request: { path: '/wps', xml: execute(process, input) },
});

function feeding(probe: Probe, process: string): Probe {
  const { path, params } = probe.request;
  const pairs = Object.entries(params).map((pair) => pair.join('='));
  const href = `http://geoserver${path}${path.includes('?') ? '&' : '?'}${pairs.join('&')}`;
  return executing(probe, process, { data: reference(href) });
}

const parcels = getFeature('demo:parcels', { version: '1.0.0' });
const probes = {
  'Execute on features': feeding(parcels, 'vec:Count'),
  'Execute on a coverage': feeding(getCoverage('demo:scenes', '2.0.1', 'image/tiff'), 'ras:Contour'),
  'Execute on a layer named in a literal': executing(parcels, 'gs:Download', {
    layerName: literal('demo:parcels'),
  }),
};

/** Answers with the data that the process was given, or would fetch from GeoServer. */
const inputOfProcess: Ask = async (request, { name }) => {
  mock.executed.length = 0;
  const reply = await live.fetch(request.path, { ...request, as: name });
  const [sent] = mock.executed;
  if (!sent) return reply;
  const asData = (type: string, body: Buffer) =>
    new Reply(200, { ...reply.headers, 'content-type': type }, body);
  const inline = firstText(sent, 'ComplexData');
  if (inline) {
    return inline.startsWith('{')
      ? asData('application/json', Buffer.from(inline))
      : asData('image/tiff', Buffer.from(inline, 'base64'));
  }
  const [xml] = sectionsOf(sent, 'GetFeature');
  const href = /href="http:\/\/geoserver([^"]*)/.exec(sent)?.[1].replaceAll('&amp;', '&');
  const typeName = firstText(sent, 'LiteralData');
  const { contentType, body } = await live.direct(
    href ?? '/wfs',
    href ? { xml } : { params: { ...parcels.request.params, typeName } },
  );
  // These links are for the process alone.
  return asData(
    contentType,
    xml || !href ? Buffer.from(String(body).replace(/schemaLocation="[^"]*"/, '')) : body,
  );
};

test.each(cells.filter(({ section }) => section === 'WPS'))('$operation, $column: $says', async (cell) => {
  expect(probes).toHaveProperty([cell.operation]);
  expectCell(cell, [await examine(probes[cell.operation], cell.limit, inputOfProcess)]);
});
