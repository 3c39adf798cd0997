// A service worker that keeps an expert's pages, so that they can reload and go on while the link
// is down.

const CACHE = "riskweb";
const WAIT_FOR_FRESH = 6000;

function findKept(request) {
  return caches.match(request, { ignoreVary: true });
}

async function fetchAndKeep(request) {
  const response = await fetch(request);
  // As in network.js, which a service worker cannot import in every browser.
  if (response.status >= 502) throw new Error("The proxy cannot reach the server.");
  if (response.ok && !response.redirected) {
    const cache = await caches.open(CACHE);
    await cache.put(request, response.clone());
  }
  return response;
}

async function keepIfMissing(url) {
  const kept = await findKept(url);
  if (!kept) await fetchAndKeep(url);
}

// Written here, since a page from the server could itself be missing when it is needed.
function noConnectionPage() {
  const style =
    "font: 1rem/1.6 system-ui, sans-serif; max-width: 36rem; margin: 2rem auto; padding: 0 1rem";
  const page = `<!doctype html>
    <html lang="en">
    <meta name="viewport" content="width=device-width, initial-scale=1">
    <meta name="color-scheme" content="light dark">
    <title>No connection</title>
    <main style="${style}">
      <h1>No connection</h1>
      <p>
        This page cannot be loaded just now.
        Your answers are safe: any that have not been sent are kept on this device.
      </p>
      <p><a href="">Try again</a></p>
      <p><a href="${registration.scope}">Go to your questions</a></p>
    </main>`;
  const headers = { "Content-Type": "text/html; charset=utf-8" };
  return new Response(page, { status: 503, headers });
}

function isWorthKeeping(request) {
  if (request.method !== "GET") return false;
  const path = new URL(request.url).pathname;
  if (path.startsWith("/static/") || path.startsWith("/help/")) return true;
  return request.url.startsWith(registration.scope) && path.endsWith("/");
}

// The server's copy, unless it fails or is slow and there is a kept one.
async function respond(request) {
  const kept = await findKept(request);
  const fresh = fetchAndKeep(request);
  if (kept) {
    const freshOrKept = fresh.catch(() => kept);
    const keptAfterWaiting = new Promise((done) => setTimeout(() => done(kept), WAIT_FOR_FRESH));
    return Promise.race([freshOrKept, keptAfterWaiting]);
  }
  if (request.mode === "navigate") return fresh.catch(noConnectionPage);
  return fresh;
}

addEventListener("install", () => skipWaiting());
addEventListener("activate", (event) => event.waitUntil(clients.claim()));

// A page sends the addresses that its expert is likely to need next.
addEventListener("message", (event) => {
  const urls = event.data;
  event.waitUntil(Promise.allSettled(urls.map(keepIfMissing)));
});

addEventListener("fetch", (event) => {
  if (isWorthKeeping(event.request)) event.respondWith(respond(event.request));
});
