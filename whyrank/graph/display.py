"""Lets results draw themselves in a notebook without knowing the layer that draws."""

from functools import singledispatch


@singledispatch
def svg_of(result: object) -> str | None:
    """`render.pictures` registers the kinds of result that have a picture."""
    return None


class Drawable:
    def _repr_svg_(self) -> str | None:
        return svg_of(self)
