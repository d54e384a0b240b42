import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import iconv from 'iconv-lite';
import { describe, expect, onTestFinished, test } from 'vitest';
import { readPath } from '../../src/import/file.js';
import { seedStore } from '../../src/import/seed.js';
import { verifyPassword } from '../../src/store/passwords.js';
import { EM, SA, square, startAdmin, useAdmin } from '../admin/harness.js';
import { contentsOf, importText } from './harness.js';

const admin = useAdmin();
const run = (name, content, options?) => importText(admin.store, name, content, options);
const acl = () => admin.store.snapshot.policy.acl;

const insert = (service, payload) => `<operation service="${service}" type="insert">${payload}</operation>`;
const geofenceBackup = (subjects) => `<batch>
  ${insert('groups', '<userGroup enabled="true"><name>A</name></userGroup>')}
  ${insert('users', '<user enabled="true" admin="false"><name>ann</name><password>pw</password><groups><group><id>8</id><name>A</name></group></groups></user>')}
  ${insert('instances', '<instance><name>gs</name><password>ipw</password></instance>')}
  ${insert('rules', `<rule grant="LIMIT"><position value="5" position="fixedPriority"/>${subjects}<constraints><restrictedAreaWkt>${square}</restrictedAreaWkt></constraints></rule>`)}
  ${insert('rules', `<rule grant="ALLOW"><position value="5" position="fixedPriority"/>${subjects}</rule>`)}
</batch>`;

test.each([
  ['old', '<user><id>3</id><name>ann</name></user><group><name>A</name></group>'],
  ['new', '<username>ann</username><rolename>A</rolename>'],
])(
  'a GeoFence backup in the %s shape is rehearsed, imported, and then changes nothing',
  async (_shape, subjects) => {
    const backup = geofenceBackup(subjects);
    const empty = admin.store.snapshot;
    const rehearsal = await run('b.xml', backup, { dryRun: true });
    expect(rehearsal.lines).toEqual([
      '+ group A',
      '+ user ann',
      '+ instance gs',
      '+ rule 5: LIMIT userName=ann roleName=A',
      '+ rule 6: ALLOW userName=ann roleName=A',
    ]);
    expect(rehearsal.warnings).toEqual([expect.stringContaining('address ranges')]);
    expect(admin.store.snapshot).toBe(empty);

    expect(await run('b.xml', backup)).toEqual(rehearsal);
    const { users, revision } = admin.store.snapshot;
    expect(admin.rules()[0].limits).toEqual({ allowedArea: square });
    expect(await verifyPassword('pw', users.byName('ann').passwordHash)).toBe(true);
    expect([(await run('b.xml', backup)).lines, admin.store.snapshot.revision]).toEqual([[], revision]);
  },
);

test.each([
  `${EM}/rules.xml`,
  `${EM}/rules.json`,
  `${EM}/adminrules.xml`,
  `${EM}/adminrules.json`,
  `${SA}/rules?full=true`,
  `${SA}/adminrules`,
  `${SA}/config/backup`,
])('what %s answers can be imported', async (url) => {
  const source = await startAdmin();
  onTestFinished(source.close);
  const layerDetails = {
    spatialFilterType: 'CLIP',
    allowedStyles: ['s'],
    attributes: [{ name: 'a', accessType: 'NONE' }],
  };
  await source.addRule({ priority: 3, roleName: 'Ü', instance: 'gs', layer: 'a', layerDetails });
  await source.create(`${EM}/adminrules`, { workspace: 'w', access: 'ADMIN' });
  const { text } = await source.get(url);
  expect((await run('saved', text)).warnings).toEqual([]);
  const list = url.includes('adminrules') ? 'adminRules' : 'rules';
  expect(contentsOf(admin.store.snapshot.policy[list])).toEqual(
    contentsOf(source.store.snapshot.policy[list]),
  );
  expect((await importText(source.store, 'saved', text)).lines).toEqual([]);
});

describe('rules', () => {
  const file = (...layers) =>
    `rules:\n${layers.map((layer) => `  - { layer: ${layer}, access: allow }\n`).join('')}`;

  test('join the stored ones, or replace them, and keep their ids', async () => {
    await run('r.yaml', file('a', 'b', '007'));
    const { id } = admin.rules()[2];
    await run('r.yaml', file('007', 'a'));
    expect(admin.rules().map(({ layer }) => layer)).toEqual(['007', 'a', 'b']);
    expect((await run('r.yaml', file('007', 'a'), { replace: true })).lines).toEqual([
      expect.stringMatching(/^- rule \d: ALLOW layer=b/),
    ]);
    expect([admin.order(), admin.rules()[0].id]).toEqual(['1:007 2:a', id]);
  });

  test('that an earlier one always hides are left out, with a warning', async () => {
    expect((await run('no-suffix', file('a', 'a'))).warnings).toEqual([
      '2: ALLOW layer=a is left out: the rule at 1 has the same match',
    ]);
  });

  test('that give offsets are placed within their document', async () => {
    const at = (layer, position, value) =>
      insert(
        'rules',
        `<rule grant="DENY"><position position="${position}" value="${value}"/><layer>${layer}</layer></rule>`,
      );
    await run(
      'b.xml',
      `<batch>${at('d', 'offsetFromBottom', 0)}${at('a', 'offsetFromTop', 0)}${at('c', 'offsetFromBottom', 1)}${at('b', 'offsetFromTop', 1)}</batch>`,
    );
    expect(admin.order()).toBe('1:a 2:b 3:c 4:d');
  });

  test.each(['\r', '\r\n'])('are read from YAML whose lines end in %j', async (end) => {
    await run('r.yaml', `# note\n${file('a', 'b')}`.replaceAll('\n', end));
    expect(admin.order()).toBe('1:a 2:b');
  });

  test('in a standalone list without constraints bring a warning', async () => {
    const list = '<RuleList><Rule grant="ALLOW"><priority>1</priority></Rule></RuleList>';
    expect((await run('saved', list)).warnings).toEqual([expect.stringContaining('full=true')]);
  });

  test('may share a part by a YAML alias', async () => {
    await run(
      'r.yaml',
      'rules:\n- {layer: a, access: LIMIT, limits: &l {catalogMode: MIXED}}\n- {layer: b, access: LIMIT, limits: *l}',
    );
    expect(admin.rules()[1].limits).toEqual({ catalogMode: 'MIXED' });
  });
});

test('an existing administrator is left as it is, with a warning', async () => {
  await admin.create(`${SA}/users`, { name: 'admin', admin: true });
  expect(await run('r.yaml', 'users: [{name: admin, admin: false}]')).toEqual({
    lines: [],
    warnings: [expect.stringContaining('admin exists')],
  });
});

describe('ACL files', () => {
  const layers = '# rules\r\n*.*.r=*\r\ntasmania.r=Bürger\r\ntopp.a\\\\.b.w = A, B\r\nmode=mixed\r\n';

  test.each([
    ['layers.properties', layers],
    ['layers.properties', iconv.encode(layers, 'latin1')],
    ['copy.txt', iconv.encode(layers, 'utf-16le', { addBOM: true })],
  ])('are read from %s in encoding %#', async (name, content) => {
    await run(name, content, { replace: true });
    expect(acl()).toMatchObject({
      catalogMode: 'MIXED',
      layers: [
        { resource: '*.*.r', roles: '*' },
        { resource: 'tasmania.r', roles: 'Bürger' },
        { resource: 'topp.a\\.b.w', roles: 'A,B' },
      ],
    });
    expect((await run(name, content)).lines).toEqual([]);
  });

  test.each([
    ['x', 'wfs.GetFeature=A', '+ services ACL rule wfs.GetFeature = A'],
    ['x', '/rest/a/**;GET,PUT=A', '+ rest ACL rule /rest/a/**;GET,PUT = A'],
    ['x', '{"*.*.w": "A"}', '~ layers ACL rule *.*.w = A'],
    ['x', '<rules><rule resource="wms.*">A</rule></rules>', '+ services ACL rule wms.* = A'],
    ['x', '{"mode": "MIXED"}', '~ catalog mode MIXED'],
  ])('are recognised in %s by %s', async (name, content, line) =>
    expect((await run(name, content)).lines).toEqual([line]),
  );

  test.each([
    ['layers.properties', 'filesystemSandbox=/data', 'filesystemSandbox is left out'],
    ['layers.properties', 'a.b.r=A\na.b.r=B', 'only the last counts'],
    ['rest.properties', '/a;GET=*', 'admits everyone'],
    ['layers.properties', iconv.encode('a.b.r=Bürger', 'latin1'), 'read as ISO-8859-1'],
    ['rest.properties', '/**;GET=ADMIN\n/a;GET=A', 'hides it'],
  ])('warn of %s with %j', async (name, content, warning) => {
    expect((await run(name, content)).warnings).toEqual([expect.stringContaining(warning)]);
  });

  test('are found in a data directory, and an error names its file', async () => {
    const directory = mkdtempSync(join(tmpdir(), 'data-'));
    onTestFinished(() => rmSync(directory, { recursive: true }));
    mkdirSync(join(directory, 'security'));
    writeFileSync(join(directory, 'security/services.properties'), '# none\n');
    expect(await readPath(directory)).toMatchObject([{ services: [] }]);
    writeFileSync(join(directory, 'security/layers.properties'), '*.*.r=*\n*.a.r=A');
    await expect(readPath(directory)).rejects.toThrow(/layers\.properties: Invalid rule \*\.a\.r.*line 2/);
  });
});

test.each([
  [
    'r.yaml',
    'groups: [A]\nrules:\n  - access: ALLOW\n    lyer: a',
    /rules\[1\]\.lyer: unknown field.*line 4/,
  ],
  [
    'r.yaml',
    'rules:\n  - access: ALLOW\n    layer: a\n    layerDetails: {cqlFilterRead: "a ="}',
    /rules\[1\] at line 2.*cqlFilterRead/,
  ],
  ['r.yaml', 'rules:\n  - {access: ALLOW, layer: a, layer: ""}', /more than once/],
  ['r.yaml', 'groups: [A]\nrulez: [{access: DENY}]', /rulez: unknown field/],
  ['r.yaml', 'rules:\n  - access: ALLOW\n    roleName: #STAFF', /roleName has no value.*line 3/],
  ['r.yaml', 'rules: [', /Malformed YAML/],
  ['r.yaml', 'rules: &a [*a]', /nested deeper/],
  ['r.yaml', 'groups: [A]\nusers: [{name: a, passwordHash: x}]', /user a: .*passwordHash/],
  ['r.yaml', iconv.encode('groups: [Bürger]', 'latin1'), /not UTF-8/],
  ['layers.properties', 'mode=show', /"show" is not one of.*line 1/],
  ['b.xml', '<batch><operation service="rules" type="delete" id="1"/></batch>', /only inserts/],
  [
    'b.xml',
    `<batch>${insert('rules', '<rule grant="DENY"><user><id>1</id></user></rule>')}</batch>`,
    /by id alone/,
  ],
  ['count.xml', '<Rules count="3"/>', /fewer rules/],
  ['page.html', '<html/>', /expected a backup/],
  ['layers.properties', ' \n', /empty/],
  ['notes.txt', 'some words', /not a GeoFence backup/],
])('%s with bad content %# is refused whole', async (name, content, message) => {
  const before = admin.store.snapshot;
  await expect(run(name, content)).rejects.toThrow(message);
  expect(admin.store.snapshot).toBe(before);
});

test('the example rule file seeds a new store, and only a new one', async () => {
  expect((await seedStore(admin.store, 'config/rules.example.yaml')).warnings).toEqual([]);
  expect(admin.rules().map(({ access }) => access)).toEqual(['ALLOW', 'DENY', 'ALLOW', 'LIMIT', 'ALLOW']);
  expect([acl().services, admin.store.snapshot.users.byName('ann').groupIds.length]).toEqual([
    [{ resource: 'wps.*', roles: 'STAFF' }],
    2,
  ]);
  await admin.put(`${SA}/config/cleanup`);
  expect([await seedStore(admin.store, 'config/rules.example.yaml'), admin.rules()]).toEqual([undefined, []]);
});
