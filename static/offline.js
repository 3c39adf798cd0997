// A service worker that keeps an expert's pages, so that they can reload and go on while the link is down.
const CACHE = "riskweb";
const PATIENCE = 6000;

addEventListener("install", () => skipWaiting());
addEventListener("activate", (event) => event.waitUntil(clients.claim()));

async function fetchAndKeep(request) {
  const response = await fetch(request);
  if (response.ok && !response.redirected) {
    await (await caches.open(CACHE)).put(request, response.clone());
  }
  return response;
}

const kept = (request) => caches.match(request, { ignoreVary: true });

// Written here, since a page from the server could itself be missing when it is needed.
function notKept() {
  const page =
    `<!doctype html><html lang="en"><meta name="viewport" content="width=device-width, initial-scale=1">
    <meta name="color-scheme" content="light dark"><title>No connection</title>
    <main style="font: 1rem/1.6 system-ui, sans-serif; max-width: 36rem; margin: 2rem auto; padding: 0 1rem">
    <h1>No connection</h1><p>This page cannot be loaded just now. Your answers are safe: any that have not been sent are kept on this device.</p>
    <p><a href="">Try again</a></p><p><a href="${registration.scope}">Go to your questions</a></p></main>`;
  return new Response(page, {
    status: 503,
    headers: { "Content-Type": "text/html; charset=utf-8" },
  });
}

addEventListener(
  "message",
  (event) =>
    event.waitUntil(
      Promise.allSettled(event.data.map(async (url) => (await kept(url)) ?? fetchAndKeep(url))),
    ),
);

addEventListener("fetch", (event) => {
  const path = new URL(event.request.url).pathname;
  const wanted = /^\/(static|help)\//.test(path) ||
    (event.request.url.startsWith(registration.scope) && path.endsWith("/"));
  if (event.request.method !== "GET" || !wanted) return;
  event.respondWith(
    (async () => {
      const old = await kept(event.request);
      const fresh = fetchAndKeep(event.request);
      if (!old) return event.request.mode === "navigate" ? fresh.catch(notKept) : fresh;
      return Promise.race([
        fresh.catch(() => old),
        new Promise((done) => setTimeout(done, PATIENCE, old)),
      ]);
    })(),
  );
});
