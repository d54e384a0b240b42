import { refreshStatus } from '../state/status.js';
import { request, type Query } from './client.js';

/** Changes the store. Whatever follows its revision then loads again. */
export async function write<Answer>(
  method: string,
  path: string,
  body?: unknown,
  query?: Query,
): Promise<Answer> {
  try {
    return await request<Answer>(method, path, { body, query });
  } finally {
    await refreshStatus();
  }
}
