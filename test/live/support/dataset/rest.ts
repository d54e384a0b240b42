/** GeoServer's REST API, as its administrator. */
export class Rest {
  constructor(
    private readonly url: string,
    private readonly authorization: string,
  ) {}

  /** The body, or `undefined` for a 404. */
  async get(path: string): Promise<string | undefined> {
    const response = await this.call('GET', `${path}?quietOnNotFound=true`);
    return response.status === 404 ? undefined : response.text();
  }

  /** Sends bytes and text as they are, and anything else as JSON. */
  async send(method: string, path: string, body?: object | string, type = 'application/json'): Promise<void> {
    const raw = typeof body === 'string' || Buffer.isBuffer(body);
    const response = await this.call(method, path, raw ? body : JSON.stringify(body), type);
    if (response.status === 404 && method !== 'DELETE') {
      throw new Error(`${method} ${path}: 404 ${await response.text()}`);
    }
  }

  /** Posts to a collection unless it holds the name already. Tells whether it did. */
  async ensure(collection: string, name: string, body: object | string, type?: string): Promise<boolean> {
    if ((await this.get(`${collection}/${encodeURIComponent(name)}.json`)) !== undefined) return false;
    await this.send('POST', collection, body, type);
    return true;
  }

  /** Writes a file of the data directory. */
  upload(file: string, content: Buffer): Promise<void> {
    return this.send('PUT', `/resource/${encodeURI(file)}`, content, 'application/octet-stream');
  }

  private async call(method: string, path: string, body?: string | Buffer, type?: string): Promise<Response> {
    const response = await fetch(`${this.url}/rest${path}`, {
      method,
      body,
      headers: { authorization: this.authorization, ...(body !== undefined && { 'content-type': type }) },
    });
    if (response.ok || response.status === 404) return response;
    throw new Error(`${method} ${path}: ${response.status} ${await response.text()}`);
  }
}
