// Another Fenceline process, for the tests of sharing a database and of being killed.
import { openStore } from '../../dist/store/open.js';

const [database, name, writers, rulesEach] = process.argv.slice(2);
const store = await openStore({ database, timeoutMs: 60_000 });

process.once('message', async () => {
  const writes = Array.from({ length: Number(writers) }, (_, writer) =>
    store.write(name, async ({ rules }) => {
      for (let n = 0; n < Number(rulesEach); n++) {
        await rules.insert(
          { access: 'ALLOW', layer: `${name}-${writer}-${n}` },
          { kind: 'fixedPriority', value: 5 },
        );
      }
      process.send('saving');
    }),
  );
  await Promise.all(writes);
  await store.close();
  process.disconnect();
});
process.send('ready');
