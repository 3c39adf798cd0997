"""Firefox, driven by plain WebDriver. Playwright drives only its own build of it."""

from contextlib import contextmanager

import requests

from tests.support.server import free_port, is_listening, running, until

# The key under which WebDriver gives an element's id.
_ELEMENT = "element-6066-11e4-a52e-4f735466cecf"
_OPTIONS = {
    "args": ["-headless"],
    # So that it reaches nothing but the address that it is given.
    "prefs": {
        "network.dns.disabled": True,
        "network.proxy.type": 0,
        "network.captive-portal-service.enabled": False,
        "network.connectivity-service.enabled": False,
    },
}
_CAPABILITIES = {"moz:firefoxOptions": _OPTIONS, "timeouts": {"implicit": 60_000}}


class Firefox:
    """Elements are named by XPath, and waited for."""

    def __init__(self, driver_url):
        self._http = requests.Session()
        self._http.trust_env = False
        self._url = f"{driver_url}/session"
        session = self._send("POST", "", {"capabilities": {"alwaysMatch": _CAPABILITIES}})
        self._url += f"/{session['sessionId']}"

    def _send(self, method, path, body=None):
        response = self._http.request(method, self._url + path, json=body, timeout=180)
        assert response.ok, response.text
        return response.json()["value"]

    def open(self, url):
        self._send("POST", "/url", {"url": url})

    def find(self, xpath):
        return self._send("POST", "/element", {"using": "xpath", "value": xpath})[_ELEMENT]

    def click(self, xpath):
        self._send("POST", f"/element/{self.find(xpath)}/click", {})

    def type(self, xpath, text):
        self._send("POST", f"/element/{self.find(xpath)}/value", {"text": text})

    def size(self, xpath):
        rectangle = self._send("GET", f"/element/{self.find(xpath)}/rect")
        return rectangle["width"], rectangle["height"]

    def close(self):
        self._send("DELETE", "")
        self._http.close()


@contextmanager
def firefox(log):
    """A new person, with their own cookies and storage. geckodriver must be on the PATH."""
    port = free_port()
    command = ["geckodriver", "--host", "127.0.0.1", "--port", str(port)]
    with running(command, log):
        until(lambda: is_listening(port))
        browser = Firefox(f"http://127.0.0.1:{port}")
        try:
            yield browser
        finally:
            browser.close()
