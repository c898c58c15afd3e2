"""What would make a report hard to read, as a real browser lays it out."""

_FAULTS = r"""() => {
  const faults = [], all = (within, what) => [...within.querySelectorAll(what)];
  const box = (node) => node.getBoundingClientRect();
  const seen = (node) => box(node).width && getComputedStyle(node).visibility !== "hidden";
  const overlap = (a, b) =>
    Math.min(a.right, b.right) - Math.max(a.left, b.left) > 1 &&
    Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top) > 1;

  // Keys may stand as code, in the name of a file, and in a user's own words.
  const key = /\b[A-Za-z]+_\w+|\b(gas|chamber|ambient|nozzle|mesh|solver|jet|viscous)\.[a-z]+/;
  const walker = document.createTreeWalker(document.body, NodeFilter.SHOW_TEXT), texts = [];
  while (walker.nextNode()) {
    const { parentElement, data } = walker.currentNode;
    if (!parentElement.closest("code, pre, script, style, h1, .member")) texts.push(data);
  }
  for (const { data } of all(document, ".plot")) {
    texts.push(...data.flatMap((trace) => [trace.hovertemplate, trace.text].flat()));
  }
  for (const text of texts) if (key.test(text)) faults.push(`raw key: ${text.match(key)[0]}`);

  for (const plot of all(document, ".plot")) {
    if (box(plot.querySelector(".main-svg")).bottom > box(plot).bottom + 1) {
      faults.push(`${plot.id}: taller than its place`);
    }
    const tools = all(plot, ".modebar-btn").map(box);
    for (const legend of all(plot, ".legend .bg")) {
      if (tools.some((tool) => overlap(tool, box(legend)))) faults.push(`${plot.id}: toolbar`);
    }
    // A slanted label's box says nothing of where its letters are.
    const level = (node) => !/rotate\((?!0[,)])/.test(node.getAttribute("transform"));
    for (const kind of [".annotation-text", ".xtick text", ".ytick text"]) {
      const labels = all(plot, kind).filter(seen).filter(level);
      labels.forEach((a, n) => labels.slice(0, n).forEach((b) => {
        if (overlap(box(a), box(b))) faults.push(`${plot.id}: ${a.textContent} is overlaid`);
      }));
    }
  }

  const places = all(document, "nav a").map((link) => link.hash.slice(1));
  const headings = all(document, "h2").map((heading) => heading.id);
  if (places.length && `${places}` !== `${headings}`) faults.push(`links: ${places}`);
  if (document.documentElement.scrollWidth > innerWidth) faults.push("the page scrolls sideways");
  return [...new Set(faults)];
}"""


def faults(page):
    """Raw keys as labels, a legend under the toolbar, labels that overlap, links out of order."""
    if not page.evaluate(_FAULTS):
        return []
    page.wait_for_timeout(500)  # it may not have finished fitting its plots
    return page.evaluate(_FAULTS)
