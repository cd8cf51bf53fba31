"""Filling the templates of the pages. A user's text is escaped."""

from typing import Any


def render(template: str, **values: Any) -> str:
    from jinja2 import Environment, PackageLoader, StrictUndefined

    environment = Environment(loader=PackageLoader("ncdp.views"), autoescape=True, undefined=StrictUndefined)
    environment.tests["a"] = lambda block, kind: type(block).__name__ == kind
    return environment.get_template(template).render(**values)
