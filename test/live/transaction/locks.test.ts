import { describe, expect, test } from 'vitest';
import { ownerMarkerPrefix } from '../support/index.js';
import { attributeRules, requestsFor, useEditing, versions } from './support.js';

const { live, rows, post, start } = useEditing(import.meta.url);

const lockIdOf = (answer) => /(?:lockId="|LockId>)([0-9a-f-]{36})/.exec(answer)?.[1];
const idsOf = (answer) => [...answer.matchAll(/id="[a-z]+\.(\d+)"/g)].map(([, n]) => Number(n)).sort();

describe.each(['edit:wells', 'edit:springs'].flatMap((layer) => versions.map((version) => [layer, version])))(
  '%s in %s',
  (layer, version) => {
    const { root, transaction, update, ids } = requestsFor(layer, version);
    const isTwo = version === '2.0.0';
    const query = (filter = '') => `<wfs:Query typeName${isTwo ? 's' : ''}="${layer}">${filter}</wfs:Query>`;
    const lock = (filter, attributes) =>
      root('LockFeature', isTwo ? query(filter) : query(filter).replaceAll('Query', 'Lock'), attributes);
    const withLock = (lockId, action) =>
      isTwo
        ? root('Transaction', action, `lockId="${lockId}"`)
        : transaction(`<wfs:LockId>${lockId}</wfs:LockId>`, action);

    test('a lock takes only rows that may be edited, and holds until it is used', async () => {
      await start(layer, { cqlFilterRead: 'depth > 10', cqlFilterWrite: 'zone = 1' });
      const answer = await post(lock(''));
      const lockId = lockIdOf(answer);
      const rename = update({ name: 'Locked' }, ids(1));
      const attempts = [
        await post(lock(ids(1, 2))),
        await post(transaction(rename)),
        await post(withLock('wrong', rename)),
      ];
      const renewal = isTwo ? await post(root('LockFeature', '', `lockId="${lockId}" expiry="60"`)) : answer;
      const used = await post(withLock(lockId, rename));

      expect(idsOf(answer)).toEqual([1, 5, 7]);
      expect(attempts).toEqual(
        ['locked already', 'give the id of its lock', 'does not exist'].map((text) =>
          expect.stringContaining(text),
        ),
      );
      expect(lockIdOf(renewal)).toBe(lockId);
      expect(used).not.toContain('Exception');
      expect((await rows(layer))[`${layer.slice(5)}.1`].name).toBe('Locked');
    });

    test('GetFeatureWithLock returns what it locked, less hidden attributes', async () => {
      await start(layer, {
        cqlFilterWrite: 'zone = 1',
        attributes: attributeRules(layer, { owner: 'NONE' }),
      });
      const answer = await post(root('GetFeatureWithLock', query(), isTwo ? 'count="2"' : 'maxFeatures="2"'));
      const some = await post(lock('', 'lockAction="SOME"'));
      for (const held of [answer, some]) await post(withLock(lockIdOf(held), ''));

      expect(idsOf(answer)).toEqual([1, 3]);
      expect(answer).not.toContain(ownerMarkerPrefix);
      expect(some.split('FeaturesNotLocked').slice(0, 2).map(idsOf)).toEqual([
        [5, 7],
        [1, 3],
      ]);
    });
  },
);

test('a layer that cannot be edited cannot be locked', async () => {
  await start('edit:springs', { cqlFilterWrite: 'EXCLUDE' });
  const params = { service: 'WFS', version: '1.1.0', request: 'LockFeature', typeName: 'edit:springs' };
  expect((await live.fetch('/wfs', { as: 'ann', params })).text).toContain('springs is read-only');
});
