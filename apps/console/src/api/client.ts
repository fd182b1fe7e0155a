import type { Problem } from '#contract';
import { addressOf, type Query } from '../address.js';

/** An error response from the service. `status` is 0 if the request got no response. */
export class ApiError extends Error {
  constructor(
    readonly status: number,
    detail: string,
    readonly problems: readonly Problem[] = [],
  ) {
    super(detail);
  }
}

async function errorIn(response: Response): Promise<ApiError> {
  // The body may not be JSON, because a proxy can answer with its own error page.
  const problem = (await response.json().catch(() => ({}))) as { detail?: string; errors?: Problem[] };
  return new ApiError(response.status, problem.detail ?? `The service answered ${response.status}.`, problem.errors);
}

export const accountPath = (accountId: string, rest = ''): string => `accounts/${encodeURIComponent(accountId)}${rest}`;

export function saveFile(content: Blob, name: string): void {
  const href = URL.createObjectURL(content);
  Object.assign(document.createElement('a'), { href, download: name }).click();
  URL.revokeObjectURL(href);
}

/**
 * Calls the API. Paths are under `v1/` and relative to the page, so a proxy may serve the console and API under a
 * prefix.
 */
export class Client {
  constructor(
    private readonly key: string,
    private readonly onKeyRefused: (error: ApiError) => void,
  ) {}

  async get<Answer>(path: string, query?: Query): Promise<Answer> {
    return (await this.send(path, query)).json() as Promise<Answer>;
  }

  /** A file is sent unchanged, because the service detects its format and encoding from its content. */
  async post<Answer>(path: string, body: object, query?: Query): Promise<Answer> {
    const response = await this.send(path, query, body instanceof Blob ? body : JSON.stringify(body));
    return response.json() as Promise<Answer>;
  }

  /** The JSON Schema of events is a document, and so lies outside `v1/`. */
  eventSchema<Schema>(): Promise<Schema> {
    return this.get('../event.schema.json');
  }

  async download(path: string, query: Query, name: string, body?: Blob): Promise<void> {
    saveFile(await (await this.send(path, query, body)).blob(), name);
  }

  private async send(path: string, query?: Query, body?: BodyInit): Promise<Response> {
    // The key is checked here because a character that a header cannot hold makes `fetch` fail like a network error.
    if (!/^[!-~]+$/.test(this.key))
      return this.fail(new ApiError(401, 'A key has only printable ASCII characters, and no spaces.'));
    const response = await fetch(addressOf(`v1/${path}`, query), {
      method: body === undefined ? 'GET' : 'POST',
      headers: { authorization: `Bearer ${this.key}`, 'content-type': 'application/json' },
      body,
      cache: 'no-store',
    }).catch(() => {
      throw new ApiError(0, 'The service cannot be reached.');
    });
    return response.ok ? response : this.fail(await errorIn(response));
  }

  private fail(error: ApiError): never {
    if (error.status === 401) this.onKeyRefused(error);
    throw error;
  }
}
