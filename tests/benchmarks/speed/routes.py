"""One address for each page and API route that a reader can reach, found by following the links."""

import html
import re
from collections import deque
from urllib.parse import urlsplit

from django.urls import Resolver404, resolve

# Downloads, which are no pages.
_FILE = re.compile(r"\.\w+$|/static/|/(labels|report|pack|dossier|schema|file|preview)/")


def addresses(client, first):
    """`first` are taken for their routes. A list comes once more for each way to sort it."""
    found, waiting = {}, deque(first)
    while waiting:
        url = waiting.popleft()
        if (key := _route_of(url)) and key not in found:
            response = client.get(url)
            is_page = response.status_code == 200 and not response.streaming
            found[key] = url if is_page else None
            waiting += _links(url, response) if is_page else ()
    return [url for url in found.values() if url]


def _route_of(url):
    path, query = urlsplit(url)[2:4]
    try:
        match = resolve(path)
    except Resolver404:
        return None
    if _FILE.search(path):
        return None
    variant = query if path.startswith("/api/") else "".join(re.findall(r"sort=-?(\w+)", query))
    return match.route, match.kwargs.get("slug"), variant


def _links(url, response):
    path = urlsplit(url).path
    if "json" not in response["Content-Type"]:
        links = map(html.unescape, re.findall(r'href="([/?][^"#]*)', response.text))
        return [link if link.startswith("/") else path + link for link in links]
    answer = response.json()
    if path == "/api/v1/":
        return [urlsplit(link).path for link in answer.values()]
    records = answer.get("results", ()) if isinstance(answer, dict) else ()
    return [f"{path}{each['id']}/" for each in records[:1] if "id" in each]
