"""Prints what Python's `re` and `str.format` give for chosen and for random patterns."""

import json
import random
import re
import warnings

warnings.simplefilter("ignore")

CHOSEN = r"""
([^_.]+)
(?P<patient>P\d+)_(?P<site>\w+)
(?P<a>\w)(?P=a)
\A\w+\Z
\w+$
(?i)straße|é|[à-ï]|\u017f|µ
(?ai)\w+|É
(?a)\d+|\b
(?m)^\w+$
(?s)a.b
(?x) (\d+) \s* [ ]? # a count
(?i:gfp)-H2B
(?i)a(?-i:b)
(?<=_)\d+(?=\.)
(?<!\d)\d{2}(?!\d)
(?<=a|bc)
(?<=a+)
(?>a+)a|a++b|a?+
(<)?\w+(?(1)>|$)
(?P<o>a)?(?(o)b|c)
(?(2)a)
[]a]|[^]a]x|[a-]|[\d-]|[\b]
[\d-a]
[z-a]
[a
\x41|\u00e9|\U0001F52C|\101|\0
\8
\q
\N
a{,2}|b{2,}|c{}|d{x}|{
a{2,1}
a**
*a
^*
(a
a)
(?<n>a)
(?P<n>a)(?P<n>b)
(a\1)
a(?i)b
a(?#note)+
\s+|\S\W\D
.
(a)|(b)
(?:(a)|b)*
(a*)*b|(|a)+
\B
""".strip().splitlines()
TEXTS = [
    *["", "P01_margin.ome.tif", "image_GFP-H2B_12.dv", "gfp-H2B Ab AB", "aab\nbcc\n", "a\nb"],
    *["STRASSE Straße É é Ï S \u039c", "٣٤ 四 ½ naïve_x", "<a> <b c", "]x-5\b{ c{} d{x}", "🔬A\0\x1f\xa0"],
]


def random_pattern(rng, depth=0):
    def item():
        if depth < 2 and rng.random() < 0.35:
            start = rng.choice(["(", "(", "(?:", "(?=", "(?!", "(?>", "(?<=", "(?i:"])
            atom = start + random_pattern(rng, depth + 1) + ")"
        else:
            atom = rng.choice(["a", "b", "a", "_", ".", "[ab]", "[^a]", r"\w", r"\1", "^", "$", r"\b"])
        return atom + rng.choice(["", "", "", "", "*", "+", "?", "*?", "+?", "??", "{2}", "{1,2}"])

    branches = range(rng.choice([1, 1, 2]))
    return "|".join("".join(item() for _ in range(rng.randint(0, 3))) for _ in branches)


def answer(pattern, texts):
    try:
        compiled = re.compile(pattern)
    except re.error:
        return {"pattern": pattern, "texts": texts, "answers": None}
    answers = [
        [bool(compiled.match(text)), [[m[0], *m.groups()] for m in compiled.finditer(text)]] for text in texts
    ]
    return {"pattern": pattern, "texts": texts, "answers": answers}


rng = random.Random(7)
cases = [answer(pattern, TEXTS) for pattern in CHOSEN]
for _ in range(3000):
    texts = ["".join(rng.choices("aabB_ ", k=rng.randint(1, 6))) for _ in range(3)]
    cases.append(answer(random_pattern(rng), texts))
templates = ["{}", "{1}-{0}", "{} {}", "{{{}}}", "{site}", "{:0>5}", "{1:*^9}", "{1:.3}", "{1[0]}", "{:05}"]
formats = {each: each.format("P01", "margin", site="margin") for each in templates}
print(json.dumps({"cases": cases, "formats": formats}))
