"""What the benchmarks share."""

from ncdp.views.text import table


def report(header, rows):
    print(table([header, *rows]), end="\n\n", flush=True)
