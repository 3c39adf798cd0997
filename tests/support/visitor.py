"""Someone at a real server, by plain HTTP."""

import re

import requests

from tests.support.server import ACCOUNT, until

_CSRF = "a" * 32


class Visitor:
    """With `public`, each request is as an HTTPS proxy for that address would pass it on."""

    def __init__(self, url, public=""):
        self.url = url
        self.public = public
        self.cookies = {"riskweb_csrf": _CSRF}
        self.session = requests.Session()
        self.session.trust_env = False
        self.session.headers["Connection"] = "close"
        if public:
            proxied = {
                "X-Forwarded-Proto": "https",
                "X-Forwarded-For": "127.0.0.1",
                "Origin": public,
            }
            self.session.headers.update(proxied, Host=public.removeprefix("https://"))

    def send(self, method, path, **options):
        # By hand, since a cookie jar would hold back secure cookies on this last, plain leg.
        headers = {
            "Cookie": "; ".join(f"{name}={value}" for name, value in self.cookies.items()),
            "X-CSRFToken": self.cookies["riskweb_csrf"],
        }
        address = self.url + re.sub(r"^https?://[^/]+", "", path)
        response = self.session.request(
            method, address, headers=headers, allow_redirects=False, timeout=60, **options
        )
        self.cookies |= response.cookies.get_dict()
        return response

    def post(self, path, **fields):
        return self.send("POST", path, data=fields)

    def api(self, path, body=None, **options):
        """A GET, or with anything to send a POST. Returns the JSON, or else the bytes."""
        method = "POST" if body is not None or options else "GET"
        response = self.send(method, f"/api/v1/{path}", json=body, **options)
        response.raise_for_status()
        if "json" in response.headers["Content-Type"]:
            return response.json()
        return response.content

    def first_account(self, link):
        assert self.post(link, **ACCOUNT).status_code == 302
        return self

    def sign_in(self):
        response = self.post(
            "/sign-in/", username=ACCOUNT["username"], password=ACCOUNT["password1"]
        )
        assert response.status_code == 302
        return self

    def upload(self, data):
        """Returns the study's path in the API."""
        study = self.api("studies/import/", files={"file": ("study.zip", data)})
        return f"studies/{study['id']}/"

    def finished(self, study, job):
        """The job, once it has ended."""
        until(lambda: self.api(f"{study}jobs/{job}/")["state"] in ("done", "failed"))
        return self.api(f"{study}jobs/{job}/")

    def expert(self, study, name):
        """Bring in a new expert by link. Returns a function that saves their first answer."""
        seat = self.api(f"{study}experts/", {"name": name})
        fault = self.api(f"{study}faults/")["results"][0]
        expert = Visitor(self.url, self.public)
        link = self.api(f"{study}experts/{seat['id']}/link/", {})
        expert.post(link["url"])
        expert.post(f"/{study}answer/welcome/", consent="on", named="False")
        version = {
            "expert": expert.api("")["user"],
            "environment": "ice",
            "form": "direct",
            "round": 1,
        }

        def save(**fields):
            return expert.post(f"/{study}answer/loss/{fault['id']}/save/", **version | fields)

        return save
