// What every request from an expert's page shares.

// A proxy answers with 502 or more when it cannot reach the server behind it.
export function isUnreachable(response) {
  return response.status >= 502;
}

// A signal that gives up a request. AbortSignal.timeout would need iOS 16.
export function timeLimit(milliseconds) {
  const controller = new AbortController();
  setTimeout(() => controller.abort(), milliseconds);
  return controller.signal;
}
