"""The bar chart of docs/performance.md."""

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
