"""A MkDocs hook that turns maths into MathML, so that the site needs no script from elsewhere."""

import html
import logging
import re

from latex2mathml.converter import convert

_MATHS = re.compile(r'<(span|div) class="arithmatex">\\[(\[](.*?)\\[)\]]</\1>', re.DOTALL)


def on_page_content(content, page, **_):
    def typeset(found):
        result = convert(
            html.unescape(found[2]), display="block" if found[1] == "div" else "inline"
        )
        if "\\" in result:
            logging.getLogger("mkdocs").warning(
                "%s: cannot typeset %s", page.file.src_uri, found[2]
            )
        return result

    return _MATHS.sub(typeset, content)
