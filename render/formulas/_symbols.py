"""The characters that LaTeX writes by a command."""

_SMALL_GREEK = (
    "alpha beta gamma delta varepsilon zeta eta theta iota kappa lambda mu nu xi pi rho varsigma sigma tau upsilon "
    "phi chi psi omega"
)
_CAPITAL_GREEK = "Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega"
_SIGNS = {
    "⊗": "otimes", "⊕": "oplus", "⊙": "odot", "·": "cdot", "×": "times", "∘": "circ", "•": "bullet", "⋆": "star",
    "∗": "ast", "±": "pm", "∓": "mp", "∧": "wedge", "∨": "vee", "∪": "cup", "∩": "cap", "⊔": "sqcup",
    "◁": "triangleleft", "▷": "triangleright", "∈": "in", "⊂": "subset",
    "≠": "neq", "≤": "leq", "≥": "geq", "≺": "prec", "≻": "succ",
    "→": "rightarrow", "←": "leftarrow", "↦": "mapsto", "⟨": "langle", "⟩": "rangle", "∂": "partial", "∇": "nabla",
    "∞": "infty", "∅": "emptyset", "…": "ldots", "⋯": "cdots", "ℓ": "ell", "ħ": "hbar", "†": "dagger", "⊥": "perp",
    "′": "prime", "~": "sim", "\\": "backslash", "ϵ": "epsilon", "ϕ": "varphi", "ϑ": "vartheta", "∑": "sum", "∫": "int",
}  # fmt: skip

GREEK = {
    **dict(zip("αβγδεζηθικλμνξπρςστυφχψω", _SMALL_GREEK.split(), strict=True)),
    **dict(zip("ΓΔΘΛΞΠΣΥΦΨΩ", _CAPITAL_GREEK.split(), strict=True)),
}
COMMANDS = GREEK | _SIGNS
CHARACTERS = {command: character for character, command in COMMANDS.items()}
SUBSCRIPTS = dict(zip("0123456789+-()", "₀₁₂₃₄₅₆₇₈₉₊₋₍₎", strict=True))
SUPERSCRIPTS = dict(zip("0123456789+-()", "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁽⁾", strict=True))
FONTS = ("mathrm", "mathit", "mathbf", "mathsf", "mathtt", "mathcal", "mathbb", "mathfrak", "boldsymbol")
ACCENTS = {
    "hat": "\u0302", "widehat": "\u0302", "tilde": "\u0303", "widetilde": "\u0303", "bar": "\u0304",
    "overline": "\u0305", "breve": "\u0306", "dot": "\u0307", "ddot": "\u0308", "vec": "\u20d7",
}  # fmt: skip
