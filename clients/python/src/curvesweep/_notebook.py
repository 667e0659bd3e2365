"""Shows the report inside a notebook."""

import html


def framed(report: str) -> str:
    """A frame keeps the report's scripts and styles apart from the notebook's."""
    # Without a base of its own, a link to a section would load the notebook into the frame.
    page = report.replace("<head>", '<head><base href="about:srcdoc">', 1)
    return (f'<iframe title="curvesweep report" sandbox="allow-scripts" srcdoc="{html.escape(page)}" '
            'style="width: 100%; height: 720px; border: 0"></iframe>')
