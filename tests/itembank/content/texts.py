"""Item text that is hard to render: attacks, real formulas, and random mixtures of markup."""

from hypothesis import strategies

HOSTILE = [
    "<script>alert(1)</script>",
    '"><img src=x onerror=alert(1)>',
    "</textarea><svg onload=alert(1)>",
    "[x](javascript:alert(1)) [y](JaVa&#83;cript:alert(1)) <javascript:alert(1)>",
    "[x](data:text/html,<script>alert(1)</script>) ![x](data:image/png;base64,AAAA)",
    '![" onerror="alert(1)](a.png "\' onload=\'alert(1)")',
    '[x](https://example.org/"onmouseover="alert(1))',
    r"$\text{<img src=x onerror=alert(1)>}$ $\text{&#x3C;script&#x3E;alert(1)}$",
    r'$\href{javascript:alert(1)}{x}$ $\style{background:url(x)}{x}$ $\color{red" onclick="alert(1)}{x}$',
    '```"><script>alert(1)</script>\nx\n```',
    "]]> <!-- <?xml &bogus; &#0; &#xFFFF; \x0b",
]

FORMULAS = [
    r"x = \frac{-b \pm \sqrt{b^2 - 4ac}}{2a}",
    r"\sqrt[3]{27} \times 10^{-3} \le \pi \approx 3{,}14",
    r"\int_0^\infty e^{-x}\,dx + \sum_{i=1}^{n} i^2",
    r"\lim_{x \to 0} \frac{\sin x}{x} \quad \log_2 8",
    r"\begin{pmatrix} 1 & 2 \\ 3 & 4 \end{pmatrix}",
    r"f(x) = \begin{cases} x & \text{if } x > 0 \\ 0 & \text{otherwise} \end{cases}",
    r"\begin{aligned} x + y &= 2 \\ x - y &= 0 \end{aligned}",
    r"\begin{array}{c|r} a & b \\ \hline c & d \end{array}",
    r"\overline{AB} \perp \vec{v}, \angle ABC = 90^\circ, \hat{p}",
    r"\left\{ x \in \mathbb{R} \mid |x| < 1 \right\} \binom{n}{k}",
    r"\mathrm{H_2O} \rightarrow \boxed{\mathbf{x}} \cancel{y} 50\% \dfrac12 f'(x)",
    r"a \not= b \not\equiv c",
    r"\underbrace{a + b}_{n} \color{red}{x} \operatorname{sen} x \big( \displaystyle y \big)",
]

_PIECES = [
    *HOSTILE,
    *(f"${formula}$" for formula in FORMULAS),
    *"\n$*`[](){}^_\\&x3",
    *("\n\n", "$$", "**", "```", "![a](a.png)", "\\frac", "\\sqrt", "\\left", "\\right"),
    *("]{.underline}", "]{.sub}", "[a $b$ **c**]{.sup}", "[語]{.ruby ご}", "*「", "」*", "قيمة ", "-4"),
    *(
        "\\(",
        "\\)",
        "\\[",
        "\\]",
        " ",
        "\n# ",
        "\n> ",
        "\n- ",
        "\n3. ",
        "\n\n---\n",
        "\n\n|a|b|\n|:-:|-|\n",
        "|1|2|\n",
        "[a](https://b.c/%#d#[e])",
    ),
]
markdown = strategies.lists(strategies.sampled_from(_PIECES) | strategies.text(max_size=3), max_size=12).map("".join)
