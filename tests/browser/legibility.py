"""What a reader would stumble on: tables that are cut off, and chart labels that are cut off or overprinted."""

from playwright.sync_api import TimeoutError

_FAULTS = """() => {
    const faults = [];
    for (const box of document.querySelectorAll('.rc-scroll'))
        if (box.scrollWidth > box.clientWidth + 1)
            faults.push('clipped table: ' + box.querySelector('caption').textContent);
    for (const chart of document.querySelectorAll('.js-plotly-plot')) {
        const frame = chart.getBoundingClientRect();
        const labels = [...chart.querySelectorAll('svg text')]
            .map(text => ({words: text.textContent.trim(), box: text.getBoundingClientRect()}))
            .filter(label => label.words && label.box.width);
        labels.forEach(({words, box}, index) => {
            if (box.left < frame.left - 2 || box.right > frame.right + 2 || box.bottom > frame.bottom + 2)
                faults.push('clipped label: ' + words);
            for (const other of labels.slice(index + 1)) {
                const across = Math.min(box.right, other.box.right) - Math.max(box.left, other.box.left);
                const down = Math.min(box.bottom, other.box.bottom) - Math.max(box.top, other.box.top);
                // A line's box is about a quarter taller than its letters.
                if (across > 1 && down > 0.25 * Math.min(box.height, other.box.height, 30))
                    faults.push(`overlap: ${words} / ${other.words}`);
            }
        });
    }
    return faults;
}"""


def faults(page):
    """Charts redraw a moment after their container changes size, so a fault counts only if it lasts."""
    try:
        page.wait_for_function(f"() => !({_FAULTS})().length", timeout=6000)
    except TimeoutError:
        return page.evaluate(_FAULTS)
    return []
