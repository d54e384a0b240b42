export type Schema = Readonly<Record<string, unknown>>;

/** A schema for each media type. */
export type Content = Readonly<Record<string, Schema>>;

export interface ResponseDoc {
  readonly description: string;
  readonly content?: Content;
  /** By name, what each header holds. */
  readonly headers?: Readonly<Record<string, string>>;
}

/** What a route says of itself. The statuses that all routes share are added for it. */
export interface RouteDoc {
  readonly summary: string;
  readonly description?: string;
  /** Path parameters that are not described here are ids or names, going by what they are called. */
  readonly params?: Readonly<Record<string, Schema>>;
  readonly query?: Readonly<Record<string, Schema>>;
  readonly requiredQuery?: readonly string[];
  readonly headers?: Readonly<Record<string, Schema>>;
  readonly body?: Content;
  readonly responses: Readonly<Record<number, string | ResponseDoc>>;
}

declare module 'fastify' {
  interface FastifyContextConfig {
    doc?: RouteDoc;
  }
}
