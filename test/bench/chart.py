"""The charts of docs/performance.md."""
import math

LEFT, WIDTH, ROW, TOP = 90, 500, 44, 56
SERIES = (("all cores", "#1f6fb2"), ("-j1", "#9cc3e4"))


def bars(ratios):
    """SVG for rows of (model, ratio on all cores, ratio on one)."""
    scale = WIDTH / max(1, *(max(row[1:]) for row in ratios))
    bottom = TOP + ROW * len(ratios)
    parts = [f'<svg xmlns="http://www.w3.org/2000/svg" width="660" height="{bottom + 26}" '
             'font-family="sans-serif" font-size="13">', '<rect width="100%" height="100%" fill="white"/>',
             f'<text x="{LEFT}" y="20" font-weight="bold">How many times faster than hand-written C++</text>',
             f'<path d="M{LEFT + scale:.0f} {TOP - 4}V{bottom}" stroke="#999" stroke-dasharray="3"/>',
             f'<text x="{LEFT + scale:.0f}" y="{bottom + 16}" text-anchor="middle">as fast</text>']
    for series, (label, colour) in enumerate(SERIES):
        x = LEFT + 100 * series
        parts.append(f'<rect x="{x}" y="31" width="12" height="12" fill="{colour}"/>'
                     f'<text x="{x + 17}" y="42">{label}</text>')
        for index, row in enumerate(ratios):
            y, length = TOP + ROW * index + 17 * series, row[1 + series] * scale
            parts.append(f'<rect x="{LEFT}" y="{y}" width="{length:.0f}" height="15" fill="{colour}"/>'
                         f'<text x="{LEFT + length + 5:.0f}" y="{y + 12}">{row[1 + series]:.1f}</text>')
    parts += [f'<text x="{LEFT - 8}" y="{TOP + ROW * index + 21}" text-anchor="end">{row[0]}</text>'
              for index, row in enumerate(ratios)]
    return "\n".join(parts) + "\n</svg>\n"


def gaps(times, series):
    """SVG for the mean gaps at `times`, from 0.1% to 100%, on logarithmic axes."""
    height = 240

    def x(seconds):
        return LEFT + WIDTH * math.log(seconds / times[0]) / math.log(times[-1] / times[0])

    def y(gap):
        return TOP - height * math.log10(max(gap, 1e-3)) / 3

    parts = [f'<svg xmlns="http://www.w3.org/2000/svg" width="660" height="{TOP + height + 30}" '
             'font-family="sans-serif" font-size="13">', '<rect width="100%" height="100%" fill="white"/>',
             f'<text x="{LEFT}" y="20" font-weight="bold">Mean gap to the best known value</text>']
    for gap in (1, 0.1, 0.01, 0.001):
        parts.append(f'<path d="M{LEFT} {y(gap):.0f}h{WIDTH}" stroke="#ddd"/>'
                     f'<text x="{LEFT - 8}" y="{y(gap) + 4:.0f}" text-anchor="end">{100 * gap:g}%</text>')
    parts += [f'<text x="{x(seconds):.0f}" y="{TOP + height + 20}" text-anchor="middle">{seconds:.2g} s</text>'
              for seconds in times[::len(times) // 4]]
    for number, ((label, values), (_, colour)) in enumerate(zip(series.items(), SERIES)):
        points = " ".join(f"{x(seconds):.0f},{y(gap):.0f}" for seconds, gap in zip(times, values))
        parts.append(f'<polyline points="{points}" fill="none" stroke="{colour}" stroke-width="2.5"/>'
                     f'<rect x="{LEFT + 150 * number}" y="31" width="12" height="12" fill="{colour}"/>'
                     f'<text x="{LEFT + 150 * number + 17}" y="42">{label}</text>')
    return "\n".join(parts) + "\n</svg>\n"
