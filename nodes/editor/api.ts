/** Calls the routes of nodes/admin. Node-RED adds the token and `httpAdminRoot` to jQuery's relative URLs. */
import type { Answers } from "../admin/answers";

const TIMEOUT_MS = 10_000;

export class RequestFailed extends Error {
  constructor(
    /** 0 if the runtime could not be reached. */
    readonly status: number,
    message: string,
  ) {
    super(message);
  }

  get forbidden(): boolean {
    return this.status === 401 || this.status === 403;
  }
}

export function request<T>(method: "GET" | "POST", route: string, body?: object): Promise<T> {
  return new Promise((resolve, reject) => {
    const content = body && { data: JSON.stringify(body), contentType: "application/json" };
    $.ajax({ method, url: `ledbus/${route}`, dataType: "json", timeout: TIMEOUT_MS, ...content })
      .done((answer: T) => resolve(answer))
      .fail(({ status, responseJSON }) => {
        reject(new RequestFailed(status, (responseJSON as { message?: string } | undefined)?.message ?? ""));
      });
  });
}

export function get<Route extends keyof Answers>(route: Route): Promise<Answers[Route]> {
  return request("GET", route);
}
