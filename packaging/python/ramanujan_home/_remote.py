"""Asking a project's API."""

import http.client
import json
import urllib.error
import urllib.request
from collections.abc import Iterator, Mapping
from contextlib import suppress
from urllib.parse import quote, urlencode, urlsplit

from ._native import VERSION
from ._results import Json

API = "/api/v1"
PAGE = 200
"""The most rows that a server gives at once."""


class LibraryError(OSError):
    """A project could not be reached, or did not answer as one does."""


class Remote:
    """A running project."""

    def __init__(self, url: str, timeout: float) -> None:
        parts = urlsplit(url.strip())
        if parts.scheme not in ("http", "https") or not parts.hostname:
            raise ValueError(f"a project's address is like https://example.org, not {url!r}")
        if not 0 < timeout < 1e9:
            raise ValueError("timeout must be a number of seconds above 0")
        self.url = f"{parts.scheme}://{parts.netloc}{parts.path.rstrip('/').removesuffix(API)}"
        self.timeout = timeout

    def get(self, *path: str, **query: object) -> Json:
        """One answer. Parameters that are None are left out."""
        asked = urlencode({name: value for name, value in query.items() if value is not None})
        url = "/".join([self.url + API, *(quote(part, safe="") for part in path)]) + "?" + asked
        request = urllib.request.Request(url, headers={"User-Agent": f"ramanujan_home/{VERSION}"})
        try:
            with urllib.request.urlopen(request, timeout=self.timeout) as response:
                body = response.read()
        except urllib.error.HTTPError as refusal:
            raise self._refused(refusal) from None
        except (OSError, http.client.HTTPException) as error:
            cause = getattr(error, "reason", error)
            if isinstance(cause, TimeoutError):
                raise LibraryError(f"{self.url} did not answer in {self.timeout} s") from None
            raise LibraryError(f"cannot read from {self.url}: {cause}") from None
        with suppress(ValueError, RecursionError):
            if isinstance(data := json.loads(body), dict):
                return data
        raise self.stranger()

    def stranger(self) -> LibraryError:
        return LibraryError(f"{self.url} does not answer as a Ramanujan@home project does")

    def _refused(self, refusal: urllib.error.HTTPError) -> Exception:
        with refusal, suppress(ValueError, KeyError, TypeError, OSError, http.client.HTTPException):
            message = str(json.loads(refusal.read(1 << 16))["error"])
            if refusal.code in (400, 404, 422):
                return ValueError(message)
            return LibraryError(f"{self.url} answers {refusal.code}: {message}")
        return LibraryError(f"{self.url} answers {refusal.code}: is it a project's address?")

    def rows(self, name: str, query: Mapping[str, object]) -> Iterator[Json | None]:
        """Every page of a list. None comes last if the list is deeper than the pages reach."""
        number, seen = 1, 0
        while True:
            page = self.get(name, **query, limit=PAGE, page=number)
            yield from page[name]
            number, seen = number + 1, seen + len(page[name])
            if not page["next"] or not page[name]:
                break
        if page["matches"] > seen:
            yield None
