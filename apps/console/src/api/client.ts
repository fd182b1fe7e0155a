import type { Problem } from '#contract';
import { addressOf, type Params } from '../address.js';

/** An answer that is no success, or no answer at all: then `status` is 0. */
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
  // A proxy's own error page is no JSON.
  const problem = (await response.json().catch(() => ({}))) as { detail?: string; errors?: Problem[] };
  return new ApiError(response.status, problem.detail ?? `The service answered ${response.status}.`, problem.errors);
}

export const accountPath = (accountId: string, rest = ''): string => `accounts/${encodeURIComponent(accountId)}${rest}`;

/** Paths are below `v1/`, and relative to the page, so that a proxy may serve both under a prefix. */
export class Client {
  constructor(
    private readonly key: string,
    private readonly onKeyRefused: (error: ApiError) => void,
  ) {}

  async get<Answer>(path: string, query?: Params): Promise<Answer> {
    return (await this.send(path, query)).json() as Promise<Answer>;
  }

  /** A file goes as it is: the service tells its format and encoding by its content. */
  async post<Answer>(path: string, body: object, query?: Params): Promise<Answer> {
    const response = await this.send(path, query, body instanceof Blob ? body : JSON.stringify(body));
    return response.json() as Promise<Answer>;
  }

  async download(path: string, query: Params, name: string): Promise<void> {
    const href = URL.createObjectURL(await (await this.send(path, query)).blob());
    Object.assign(document.createElement('a'), { href, download: name }).click();
    URL.revokeObjectURL(href);
  }

  private async send(path: string, query?: Params, body?: BodyInit): Promise<Response> {
    // Any other character would make `fetch` fail as if the service were away.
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
