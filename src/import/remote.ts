import { request } from 'undici';
import type { BodyNode } from '../documents/body/node.js';
import { parseBody } from '../documents/body/read.js';
import { charsetOf, decodeText } from '../text/decode.js';
import { InputError, messageOf } from '../text/input-error.js';
import type { Headers } from '../upstream/model.js';
import { basicAuthorization } from '../util/basic-auth.js';
import { bytesOf } from './source.js';

export interface Login {
  readonly user: string;
  readonly password: string;
}

export interface RemoteDocument {
  readonly url: string;
  readonly headers: Headers;
  readonly root: BodyNode;
}

/** Nothing if the server has no such route. A redirect is not followed, as the login would go along. */
export async function fetchRemote(
  url: string,
  { user, password }: Login,
): Promise<RemoteDocument | undefined> {
  try {
    const authorization = basicAuthorization(user, password);
    const { statusCode, headers, body } = await request(url, {
      headers: { authorization, accept: 'application/xml, text/xml' },
    });
    if (statusCode === 200) {
      const text = decodeText(await bytesOf(body), { charset: charsetOf(String(headers['content-type'])) });
      return { url, headers, root: await parseBody(text) };
    }
    await body.dump();
    if (statusCode === 404) return undefined;
    if (statusCode === 401) throw new Error(`the server does not accept the password of ${user}`);
    if (statusCode === 403) throw new Error(`${user} is not an administrator there`);
    throw new Error(
      `the server answered ${statusCode}${headers.location ? `, and points to ${String(headers.location)}` : ''}`,
    );
  } catch (cause) {
    // A refused connection to a name with several addresses has a code, but no message.
    const reason = messageOf(cause) || String((cause as { code?: string }).code);
    throw new InputError(`${url}: ${reason}`, undefined, { cause });
  }
}
