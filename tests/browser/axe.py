"""What axe-core finds on a page, but for the faults that are Streamlit's own."""

from axe_playwright_python.base import AXE_SCRIPT

RULES = ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa", "best-practice"]
COLOURS = ["color-contrast", "link-in-text-block"]
"""The only rules whose result depends on the theme."""

EXEMPT = {
    # Streamlit gives the drop zone a name and the role "presentation". The button inside it works.
    "presentation-role-conflict": '[data-testid="stFileUploaderDropzone"]',
    # Streamlit's box for a formula scrolls but has no tabindex, which only Safari still needs.
    "scrollable-region-focusable": ".katex-display",
}
"""By rule, the elements that it may fail on. What they contain is still checked."""

_RUN = """async ([rules, exempt]) => {
    const options = {runOnly: rules, resultTypes: ['violations'], elementRef: true, preload: false};
    const {violations} = await axe.run(options);
    return violations.flatMap(({id, nodes}) => nodes
        .filter(node => !(id in exempt && node.element.matches(exempt[id])))
        .map(node => `${id}: ${node.html} ${node.failureSummary}`));
}"""


def violations(page, rules=RULES):
    if not page.evaluate("'axe' in window"):
        page.evaluate(AXE_SCRIPT)
    return page.evaluate(_RUN, [rules, EXEMPT])
