import { afterAll, beforeAll, expect, test } from 'vitest';
import { accountAuthorization } from '../support/environment.js';
import { query, wfsDocument } from '../sweep/probes/wfs.js';
import { useJudge } from '../sweep/support.js';
import { breakLimit, expectCell } from './expect-cell.js';
import { probesByOperation, storedQueryId } from './reads.js';
import { cells } from './table.js';

const { live, examine, examineUnguarded } = useJudge(import.meta.url);
const reads = cells.filter(({ section }) => section !== 'Editing' && section !== 'WPS');

const id = `${storedQueryId}:parcels`;
const manage = (xml: string) =>
  live.direct('/wfs', { xml, headers: { authorization: accountAuthorization } });

beforeAll(async () => {
  const text = `<wfs:QueryExpressionText returnFeatureTypes="demo:parcels" language="urn:ogc:def:queryLanguage:OGC-WFS::WFS_QueryExpression" isPrivate="false">${query('2.0.0', 'demo:parcels')}</wfs:QueryExpressionText>`;
  await manage(
    wfsDocument(
      'CreateStoredQuery',
      '2.0.0',
      `<wfs:StoredQueryDefinition id="${id}">${text}</wfs:StoredQueryDefinition>`,
    ),
  );
});
afterAll(() => manage(wfsDocument('DropStoredQuery', '2.0.0', '', `id="${id}"`)));

test('the table and the requests name the same operations', () => {
  expect([...new Set(reads.map(({ operation }) => operation))]).toEqual(Object.keys(probesByOperation));
});

test.each(reads)('$operation, $column: $says', async (cell) => {
  const probes = probesByOperation[cell.operation];
  const each = async (judge) => {
    const findings = [];
    for (const probe of probes) findings.push(await judge(probe, cell.limit));
    return findings;
  };
  expectCell(cell, await each(examine));
  if (cell.says === 'refused') return;

  // GeoServer alone breaks the limit, or else the cell must say that it has no bearing. It has no OGC API, so WFS stands in.
  const isOwnService = cell.section === 'OGC API Features';
  const unguarded = (probe, limit) =>
    examineUnguarded(isOwnService ? { ...probe, request: probe.oracle({ name: 'none' }) } : probe, limit);
  expect(breakLimit(await each(unguarded))).toBe(cell.says !== '–');
});
