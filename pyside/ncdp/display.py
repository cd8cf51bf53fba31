"""How an object shows itself in a notebook without knowing its view: the API registers the views here."""

from collections.abc import Callable
from typing import Any

HTML_VIEWS: dict[type, Callable[[Any], str]] = {}


class Displayed:
    def _repr_html_(self) -> str | None:
        view = next((HTML_VIEWS[kind] for kind in type(self).__mro__ if kind in HTML_VIEWS), None)
        return view(self) if view else None
