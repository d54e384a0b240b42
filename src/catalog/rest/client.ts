import type { z } from 'zod';
import { UpstreamError, type Send } from '../../upstream/model.js';
import { badAnswer, parseJson, pathOf } from '../requests.js';
import type { Reference } from './shapes.js';

/** The account may not read the REST API, or there is none at this address. */
export class RestRefused extends UpstreamError {
  constructor(readonly answered: number) {
    super('BAD_ANSWER', `GeoServer's REST API answered ${answered}`);
  }
}

type Path = readonly (string | undefined)[];

/** Builds its own paths: the links in GeoServer's answers may point at a public address. */
export class RestClient {
  constructor(private readonly send: Send) {}

  /** `undefined` for a 404. */
  async text(segments: Path, extension: string): Promise<string | undefined> {
    const path = `/rest${pathOf(...segments)}.${extension}`;
    const response = await this.send({ path, params: { quietOnNotFound: 'true' } });
    const text = await response.text();
    if (response.status === 200) return text;
    if (response.status === 404) return undefined;
    if (response.status === 401 || response.status === 403) throw new RestRefused(response.status);
    throw badAnswer(`GeoServer answered ${response.status} to ${path}: ${text.slice(0, 200)}`);
  }

  /** `undefined` for what was removed since it was listed. */
  async find<T>(segments: Path, shape: z.ZodType<T>): Promise<T | undefined> {
    const text = await this.text(segments, 'json');
    return text === undefined ? undefined : parseJson(text, shape, `/rest${pathOf(...segments)}`);
  }

  async get<T>(segments: Path, shape: z.ZodType<T>): Promise<T> {
    const document = await this.find(segments, shape);
    if (document === undefined) throw badAnswer(`GeoServer has no /rest${pathOf(...segments)}`);
    return document;
  }
}

export function within(workspace: string | undefined, ...segments: string[]): Path {
  return workspace === undefined ? segments : ['workspaces', workspace, ...segments];
}

/** Older releases leave the prefix out of a reference's name, and keep the workspace in its link. */
export function qualifiedNameOf({ name, workspace, href }: Reference): string {
  const linked = /\/rest\/workspaces\/([^/]+)\//.exec(href ?? '')?.[1];
  const prefix = workspace ?? (linked && decodeURIComponent(linked));
  return !prefix || name.startsWith(`${prefix}:`) ? name : `${prefix}:${name}`;
}

export function styleNameOf(style: Reference | undefined): string | undefined {
  return style?.name ? qualifiedNameOf(style) : undefined;
}
