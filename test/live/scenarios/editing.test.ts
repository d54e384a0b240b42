import { expect, onTestFinished, test } from 'vitest';
import { allow } from '../support/rules.js';
import { point, requestsFor, useEditing, versions } from '../transaction/support.js';
import { forRole, overHttp } from './support.js';

const { live, rows, post, expectRefused } = useEditing(import.meta.url);
const { given } = overHttp(live);

test.each(['edit:wells', 'edit:springs'].flatMap((layer) => versions.map((version) => [layer, version])))(
  'a row of %s cannot be put outside the write filter, or moved out of it, in WFS %s',
  async (layer, version) => {
    await live.geoserver.restore(layer);
    onTestFinished(() => live.geoserver.restore(layer));
    await given({ ann: ['EDITOR'] }, ...forRole('EDITOR', allow(layer, { cqlFilterWrite: 'zone = 1' })));
    const { transaction, insert, update, where } = requestsFor(layer, version);
    const wellIn = (zone: number) => transaction(insert({ geom: point(10.5, 45.5), name: 'New', zone }));

    expect(await expectRefused(layer, wellIn(2), 'write filter')).not.toContain('zone');
    expect(await post(wellIn(1))).toMatch(/[fr]id="(new0|\w+\.9)"/);
    expect(await post(transaction(update({ name: 'Renamed' }, where('name', 'New'))))).not.toContain(
      'Exception',
    );
    await expectRefused(layer, transaction(update({ zone: 2 }, where('name', 'Renamed'))), 'write filter');
    expect(Object.values(await rows(layer))).toContainEqual(
      expect.objectContaining({ name: 'Renamed', zone: 1, at: [10.5, 45.5] }),
    );
  },
);
