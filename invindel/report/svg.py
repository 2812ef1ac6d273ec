"""Shapes as SVG, with text that stays text."""

import base64
import io
from collections.abc import Iterable
from html import escape

from PIL import Image

from invindel.report.fonts import SVG_FONTS
from invindel.report.shapes import Paths, Picture, Shape, Texts


def _texts(texts: Texts) -> str:
    style = f'font-size="{texts.size:g}" fill="{texts.colour}" text-anchor="{texts.anchor}"'
    style += ' font-style="italic"' * texts.italic + ' transform="rotate(-90)"' * texts.upright
    elements = []
    for x, y, text in texts.baselines():
        x, y = (-y, x) if texts.upright else (x, y)
        elements.append(f'<text x="{x:.1f}" y="{y:.1f}">{escape(text, quote=False)}</text>')
    return f"<g {style}>{''.join(elements)}</g>"


def _paths(paths: Paths) -> str:
    stroke = f' stroke="{paths.stroke}" stroke-width="{paths.width:g}"' * bool(paths.stroke)
    outline = paths.written("M%g %g", " %g %g", "z")
    return f'<path fill="{paths.fill or "none"}"{stroke} d="{outline}"/>'


def _picture(picture: Picture) -> str:
    png = io.BytesIO()
    Image.fromarray(picture.pixels).save(png, "png")
    place = 'x="{:g}" y="{:g}" width="{:g}" height="{:g}"'.format(*picture.box)
    return (
        f'<image id="{picture.name}" {place} preserveAspectRatio="none" '
        'style="image-rendering:pixelated" '
        f'xlink:href="data:image/png;base64,{base64.b64encode(png.getvalue()).decode()}"/>'
    )


def svg(shapes: Iterable[Shape], width: float, height: float, on_top: str = "") -> str:
    elements = [
        _texts(s) if isinstance(s, Texts) else _paths(s) if isinstance(s, Paths) else _picture(s)
        for s in shapes
    ]
    opening = (
        '<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" '
        f'width="{width:g}pt" height="{height:g}pt" viewBox="0 0 {width:g} {height:g}" '
        f'font-family="{SVG_FONTS}" stroke-linecap="square" stroke-linejoin="round">'
        '<rect width="100%" height="100%" fill="#fff"/>'
    )
    return "\n".join([opening, *elements, f"{on_top}</svg>\n"])
