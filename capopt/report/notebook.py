"""A result in a notebook: its summary and its chief picture."""

from base64 import b64encode

from capopt.report.charts.images import svg_of
from capopt.report.markup import templates
from capopt.report.pictures import pictures
from capopt.report.view import view_of
from capopt.results.answer import Answer


def mimebundle(answer: Answer) -> dict[str, str]:
    """The picture is an image with no script, so it also shows in a notebook not yet trusted."""
    view = view_of(answer)
    picture = next(pictures(answer), None)
    image = b64encode(svg_of(picture.still).encode()).decode() if picture else None
    page = templates().get_template("notebook.html")
    html = page.render(view=view, warnings=answer.warnings, picture=picture, image=image)
    return {"text/plain": f"{view.title}\n{view.headline}", "text/html": html}
