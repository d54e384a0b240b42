import fc from 'fast-check';
import { expect, test } from 'vitest';
import { versionOf } from '../../src/store/version.js';
import { allow, at, contentOf, onEachEngine, open, prioritiesOf, seed, write } from './support.js';

const start = { a: 10, b: 11, c: 20 };

onEachEngine((newDatabase) => {
  async function seeded(priorities = start) {
    const database = await newDatabase();
    const store = await open(database);
    await seed(store, priorities);
    return { store, reopen: () => open(database) };
  }

  test.each([
    ['fixedPriority', 15, { a: 10, b: 11, x: 15, c: 20 }],
    ['fixedPriority', 11, { a: 10, x: 11, b: 12, c: 21 }],
    ['fixedPriority', -3, { x: -3, a: 10, b: 11, c: 20 }],
    ['fixedPriority', 1e15, { a: 10, b: 11, c: 20, x: 1e15 }],
    ['offsetFromTop', 0, { x: 10, a: 11, b: 12, c: 21 }],
    ['offsetFromTop', 2, { a: 10, b: 11, x: 20, c: 21 }],
    ['offsetFromTop', 3, { a: 10, b: 11, c: 20, x: 21 }],
    ['offsetFromBottom', 0, { a: 10, b: 11, c: 20, x: 21 }],
    ['offsetFromBottom', 1, { a: 10, b: 11, x: 12, c: 20 }],
    ['offsetFromBottom', 2, { a: 10, x: 11, b: 12, c: 21 }],
    ['offsetFromBottom', 9, { x: 10, a: 11, b: 12, c: 21 }],
  ])('inserts at %s %d', async (kind, value, expected) => {
    const { store, reopen } = await seeded();
    await write(store, ({ rules }) => rules.insert(allow('x'), at(value, kind)));
    expect(prioritiesOf(store)).toEqual(expected);
    expect(prioritiesOf(await reopen())).toEqual(expected);
  });

  test.each(['offsetFromTop', 'offsetFromBottom'])('%s in an empty list is priority 1', async (kind) => {
    const { store } = await seeded({});
    await write(store, ({ rules }) => rules.insert(allow('x'), at(5, kind)));
    expect(prioritiesOf(store)).toEqual({ x: 1 });
  });

  test.each([
    ['moves rules in their present order', (rules) => rules.move([3, 2], 10), { b: 10, c: 11, a: 12 }],
    ['moves into a gap without a shift', (rules) => rules.move([1, 1], 15), { b: 11, a: 15, c: 20 }],
    [
      'shifts for a priority that is taken',
      (rules) => rules.update(3, allow('c'), { priority: 10 }),
      { c: 10, a: 11, b: 12 },
    ],
    [
      'does not shift for its own priority',
      (rules) => rules.update(1, allow('z'), { priority: 10 }),
      { z: 10, b: 11, c: 20 },
    ],
    ['leaves a gap after a delete', (rules) => rules.delete(2), { a: 10, c: 20 }],
  ])('%s', async (_, edit, expected) => {
    const { store, reopen } = await seeded();
    await write(store, ({ rules }) => edit(rules));
    expect(prioritiesOf(store)).toEqual(expected);
    expect(prioritiesOf(await reopen())).toEqual(expected);
  });

  test.each([
    ['DUPLICATE', /Duplicate Rule/, (rules) => rules.insert({ access: 'DENY', layer: 'a' }, at(10))],
    ['DUPLICATE', /rule 1/, (rules) => rules.update(3, allow('a'), { priority: 10 })],
    [
      'INVALID',
      /cqlFilterRead/,
      (rules) => rules.insert(allow('x', { layerDetails: { cqlFilterRead: 'a =' } }), at(10)),
    ],
    ['INVALID', /priority/, (rules) => rules.insert(allow('x'), at(1.5))],
    ['INVALID', /priority/, (rules) => rules.move([1], 2 ** 53)],
    ['INVALID', /offsetFromTop/, (rules) => rules.insert(allow('x'), at(-1, 'offsetFromTop'))],
    ['NOT_FOUND', /id 9/, (rules) => rules.move([3, 9], 10)],
    ['NOT_FOUND', /id 9/, (rules) => rules.delete(9)],
    ['STALE', /changed since/, (rules) => rules.delete(1, { ifVersion: 'other' })],
  ])('%s %s changes nothing, even if the transaction goes on', async (code, message, edit) => {
    const { store } = await seeded();
    const before = store.snapshot;
    const error = await write(store, ({ rules }) => edit(rules).catch((thrown) => thrown));
    expect(error).toMatchObject({ code, message: expect.stringMatching(message) });
    expect(store.snapshot).toBe(before);
  });

  test('a throw undoes the whole transaction', async () => {
    const { store, reopen } = await seeded();
    const before = contentOf(store);
    const failing = write(store, async (tx) => {
      await tx.cleanup();
      await tx.groups.insert({ name: 'g' });
      await tx.rules.insert(allow('x'), at(10));
      throw new Error('dry run');
    });
    await expect(failing).rejects.toThrow('dry run');
    expect(contentOf(store)).toEqual(before);
    expect(contentOf(await reopen())).toEqual(before);
    expect(store.health().database).toBe('up');
  });

  test('LIMIT rules may repeat, and admin rules have priorities of their own', async () => {
    const { store } = await seeded();
    const limit = { access: 'LIMIT', layer: 'a', limits: { catalogMode: 'MIXED' } };
    await write(store, async (tx) => {
      await tx.rules.insert(limit, at(1));
      await tx.rules.insert(limit, at(2));
      await tx.adminRules.insert({ access: 'ADMIN', workspace: 'w' }, at(10));
    });
    expect([...store.snapshot.policy.rules].map(({ priority }) => priority)).toEqual([1, 2, 10, 11, 20]);
    expect([...store.snapshot.policy.adminRules]).toEqual([
      { id: 1, priority: 10, access: 'ADMIN', workspace: 'w' },
    ]);
  });

  test('a version outlasts a shift and a restart, but not an edit', async () => {
    const { store, reopen } = await seeded();
    const ifVersion = versionOf(store.snapshot.policy.rules.get(1));
    await seed(store, { x: 10 });
    const other = await reopen();
    await write(other, ({ rules }) => rules.update(1, allow('a', { service: 'WMS' }), { ifVersion }));
    const late = write(store, ({ rules }) => rules.update(1, allow('a', { service: 'WFS' }), { ifVersion }));
    await expect(late).rejects.toMatchObject({ code: 'STALE', status: 409 });
  });

  test('never gives an id out twice', async () => {
    const { store, reopen } = await seeded();
    await write(store, (tx) => tx.cleanup());
    expect(await write(await reopen(), ({ rules }) => rules.insert(allow('x'), at(0)))).toMatchObject({
      id: 4,
    });
  });

  test('the history tells who changed what, and leaves shifts out', async () => {
    const { store } = await seeded({ a: 1 });
    await store.write('ann', ({ rules }) => rules.insert(allow('b'), at(1)));
    await store.write('bob', ({ rules }) => rules.update(1, allow('z')));
    await store.write('bob', ({ rules }) => rules.move([1], 7));
    await store.write('cy\0', (tx) => tx.setAcl({ ...tx.acl, catalogMode: 'MIXED' }));
    await store.write('ann', ({ rules }) => rules.delete(1));

    const { total, entries } = await store.history({ ruleId: 1, offset: 0, limit: 3 });
    expect(total).toBe(4);
    expect(entries).toMatchObject([
      { actor: 'ann', action: 'delete', revision: 6, before: { layer: 'z' }, after: null },
      { actor: 'bob', action: 'move', before: { priority: 2 }, after: { priority: 7 } },
      { actor: 'bob', action: 'update', before: { layer: 'a' }, after: { layer: 'z' } },
    ]);
    expect(await store.history({ offset: 1, limit: 1 })).toMatchObject({
      total: 6,
      entries: [
        { subject: 'acl', ruleId: null, before: { catalogMode: 'HIDE' }, after: { catalogMode: 'MIXED' } },
      ],
    });
    expect(await store.history({ actor: 'bob', offset: 5, limit: 9 })).toEqual({ total: 2, entries: [] });
  });

  test('after any edits, the writer, a follower and a new start agree with a plain list', async () => {
    const database = await newDatabase();
    const [store, follower] = [await open(database), await open(database)];
    const operation = fc.tuple(
      fc.constantFrom('insert', 'insert', 'update', 'move', 'delete'),
      fc.nat(),
      fc.integer({ min: -2, max: 12 }),
    );
    let model = [];
    let serial = 0;
    const shift = (from, by) => {
      if (!model.some(({ priority }) => priority >= from && priority < from + by)) return;
      for (const rule of model) if (rule.priority >= from) rule.priority += by;
    };
    for (const operations of fc.sample(fc.array(operation, { maxLength: 6 }), { numRuns: 60, seed: 7 })) {
      await write(store, async ({ rules }) => {
        for (const [kind, pick, priority] of operations) {
          const rule = model[pick % model.length];
          if (kind === 'insert' || !rule) {
            const { id } = await rules.insert(allow(`l${serial++}`), at(priority));
            shift(priority, 1);
            model.push({ id, priority });
          } else if (kind === 'delete') {
            await rules.delete(rule.id);
            model = model.filter((other) => other !== rule);
          } else if (kind === 'update') {
            await rules.update(rule.id, allow(`l${serial++}`), { priority });
            if (rule.priority !== priority) shift(priority, 1);
            rule.priority = priority;
          } else {
            const moved = [...new Set([rule, model[0]])].sort((a, b) => a.priority - b.priority);
            await rules.move(
              moved.map(({ id }) => id),
              priority,
            );
            shift(priority, moved.length);
            moved.forEach((one, index) => (one.priority = priority + index));
          }
        }
      });
      await follower.refresh();
      const fresh = await open(database);
      await fresh.close();
      expect(contentOf(store).rules).toMatchObject(model.toSorted((a, b) => a.priority - b.priority));
      expect(contentOf(follower)).toEqual(contentOf(store));
      expect(contentOf(fresh)).toEqual(contentOf(store));
    }
  });
});
