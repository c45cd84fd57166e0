"""The spellings of missing, in lower case."""

from string import ascii_lowercase

# No portfolio has a level that is spelt like these.
ALWAYS_MISSING = frozenset({
    "", ".", "n/a", "#n/a", "#n/a n/a", "#na", "<na>", "nan", "-nan", "nat", "null", "(null)", "<null>",
    "[null]", "\\n", "#div/0!", "#value!", "#ref!", "#name?", "#num!", "#null!", "#nv", "#wert!", "#zahl!",
    "#bezug!", "#valeur!", "(blank)", "1.#qnan", "-1.#ind",
})  # fmt: skip

# Among counts these mean 0.
DASHES = ("-", "--", "–", "—")

# These can be real levels (North America, no collateral), so they are missing only among numbers and dates.
MISSING_AMONG_VALUES = ALWAYS_MISSING | {
    "na", "n.a.", "n.a", "none", "nil", "missing", "(missing)", "unknown", "undefined", "not available",
    "not applicable", "-", "--", "---", "–", "—", "?", "..", "...", "k.a.", "n.v.", "n.d.", "n/d", "nd", "._",
    *(f".{letter}" for letter in ascii_lowercase),  # the special missing values of SAS and Stata
}  # fmt: skip

# What `pandas.read_csv` takes for missing, in this exact case.
MISSING_TO_PANDAS = frozenset({
    "#N/A", "#N/A N/A", "#NA", "-1.#IND", "-1.#QNAN", "-NaN", "-nan", "1.#IND", "1.#QNAN", "<NA>", "N/A",
    "NA", "NULL", "NaN", "None", "n/a", "nan", "null",
})  # fmt: skip
