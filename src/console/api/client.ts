import { Cell } from '../state/cell.js';

export type Query = Readonly<Record<string, string | number | boolean | undefined>>;

interface Call {
  readonly query?: Query;
  /** A file goes as it is, and anything else as JSON. */
  readonly body?: unknown;
  readonly signal?: AbortSignal;
}

export class ApiError extends Error {
  override readonly name = 'ApiError';

  /** `status` is 0 when no answer came. */
  constructor(
    readonly status: number,
    message: string,
  ) {
    super(message);
  }
}

/** Set while requests wait for the administrator to log in again. */
export const sessionEnded = new Cell(false);

export function hasStatus(error: unknown, status: number): boolean {
  return error instanceof ApiError && error.status === status;
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

export function searchOf(query: Query): URLSearchParams {
  const given = Object.entries(query).filter(([, value]) => value !== undefined);
  return new URLSearchParams(given.map(([name, value]) => [name, String(value)]));
}

/** A request that meets an ended session goes on after the next login, so that no edit is lost. */
export async function send(method: string, path: string, call: Call = {}): Promise<Response> {
  const response = await fetchOnce(method, path, call);
  if (response.ok) return response;
  if (response.status === 401 && path !== 'session') {
    sessionEnded.set(true);
    await sessionEnded.next();
    return send(method, path, call);
  }
  const answer = (await response.json().catch(() => ({}))) as { message?: string };
  throw new ApiError(response.status, answer.message ?? `The server answered with status ${response.status}`);
}

export async function request<Answer>(method: string, path: string, call?: Call): Promise<Answer> {
  const response = await send(method, path, call);
  return (response.status === 204 ? undefined : await response.json()) as Answer;
}

export function get<Answer>(path: string, query?: Query, signal?: AbortSignal): Promise<Answer> {
  return request('GET', path, { query, signal });
}

/** A POST that changes nothing. */
export function ask<Answer>(path: string, body: unknown, signal?: AbortSignal): Promise<Answer> {
  return request('POST', path, { body, signal });
}

async function fetchOnce(method: string, path: string, { query, body, signal }: Call): Promise<Response> {
  // This header keeps the browser's own login dialog away.
  const headers = new Headers({ 'x-requested-with': 'fenceline' });
  const isJson = body !== undefined && !(body instanceof Blob);
  if (isJson) headers.set('content-type', 'application/json');
  const url = `../api/${path}${query ? `?${searchOf(query).toString()}` : ''}`;
  try {
    return await fetch(url, { method, headers, signal, body: isJson ? JSON.stringify(body) : body });
  } catch (error) {
    throw signal?.aborted
      ? error
      : new ApiError(0, 'Fenceline cannot be reached. Check the connection and try again');
  }
}
