import { expect, test } from 'vitest';
import { hashPassword, verifyPassword } from '../../src/store/passwords.js';

test('a password is hashed at the cost that the manual states', async () => {
  const hash = await hashPassword('secret');
  expect(hash).toMatch(/^\$scrypt\$ln=15,r=8,p=1\$/);
  expect([await verifyPassword('secret', hash), await verifyPassword('Secret', hash)]).toEqual([true, false]);
});
