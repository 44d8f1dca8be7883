"""The app says what the glossary says, in the glossary's words."""

import re

import pytest

from core.base.i18n import LANGUAGES, Translator, catalogue
from core.indicators import metrics
from tests.docs.reading import PAGES, text

PHRASES = catalogue() | {
    f"{name}.{part}": getattr(declared, part)
    for name, declared in metrics().items()
    for part in ("label", "meaning")
}
# The help text whose first sentence defines a term.
HELP = {
    "death rate": "rate.meaning",
    "standardised rate": "standardised-rate.meaning",
    "life expectancy": "life-expectancy.meaning",
    "excess": "excess.metric.deaths.meaning",
    "baseline": "excess.baseline_help",
    "seasonal model": "baseline.seasonal.meaning",
    "reference years": "filter.reference_help",
    "backtest": "excess.metric.error.meaning",
    "expected range": "situation.range_is",
    "alarm score": "overview.z_meaning",
    "episode": "alerts.rule",
}
# These are also everyday words or verbs, which Spanish renders in more than one way.
EVERYDAY = {"deaths", "death rate", "estimated", "missing", "dataset", "store", "cell", "selection"}
# Second names for a term, with the glossary's.
SYNONYMS = {
    r"age bands?": "age group",
    r"(normal|usual) range": "expected range",
    r"nowcast": "outlook",
    r"línea base": "línea de base",
    r"prueba retrospectiva": "validación",
    r"(franja|tramo|banda)s? de edad": "grupo de edad",
    r"previsión (meteorológica|ingenua)": "pronóstico",
}


def entries(language):
    """Each term, with its translation and meaning."""
    rows = re.findall(r"^\| \*\*(.+)\*\* \| (.+) \| (.+) \|$", text("glossary.md", language), re.M)
    return {term.lower(): (other.lower(), meaning) for term, other, meaning in rows}


def in_any_form(term):
    """A pattern for a term, whatever its gender and number."""
    stems = (re.sub("(ión|[aeo]s?)$", "", word) if len(word) > 3 else word for word in term.split())
    return r"\b" + " ".join(rf"{stem}\w*" for stem in stems).replace("ó", "[oó]")


def test_both_languages_have_the_same_terms():
    english = [(term, spanish) for term, (spanish, _) in entries("en").items()]
    assert english == [(other, term) for term, (other, _) in entries("es").items()]
    assert len(english) > 30


@pytest.mark.parametrize("language", LANGUAGES)
def test_a_help_text_defines_a_term_as_the_glossary_does(language):
    for term, key in HELP.items():
        _, meaning = entries(language)[term if language == "en" else entries("en")[term][0]]
        assert Translator(language)(PHRASES[key]).split(". ")[0] in meaning, key


def test_a_term_has_one_translation_in_every_phrase():
    strays = [
        (term, key)
        for term, (spanish, _) in entries("en").items()
        if term not in EVERYDAY
        for key, phrase in PHRASES.items()
        if re.search(rf"\b{term}s?\b", re.sub(r"\{.*?\}|`.*?`", "", phrase.en), re.I)
        if not re.search(in_any_form(spanish), phrase.es, re.I)
    ]
    assert strays == []


def test_no_term_goes_by_a_second_name():
    texts = {key: f"{phrase.en} {phrase.es}" for key, phrase in PHRASES.items()}
    texts |= {str(page): " ".join(page.read_text("utf-8").split()) for page in PAGES}
    for synonym, term in SYNONYMS.items():
        found = [name for name, said in texts.items() if re.search(rf"\b{synonym}\b", said, re.I)]
        assert found == [], f"write “{term}”"
