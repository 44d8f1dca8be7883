import ast
import datetime as dt
import re
import string

from core.base.i18n import Translator, catalogue
from core.base.manual import DOCS, chapters
from core.base.settings import ROOT
from core.indicators import metrics

EN, ES = Translator("en"), Translator("es")


def fields(phrase):
    return {name for _, name, _, _ in string.Formatter().parse(phrase) if name}


def test_every_phrase_is_in_both_languages_with_the_same_blanks():
    declared = [text for m in metrics().values() for text in (m.label, m.unit, m.meaning)]
    for text in [*catalogue().values(), *declared]:
        assert text.en.strip()
        assert text.es.strip()
        assert fields(text.en) == fields(text.es), text


def test_every_phrase_that_the_code_names_exists():
    groups = {key.partition(".")[0] for key in catalogue()}
    sources = [ROOT / "streamlit_app.py", *ROOT.glob("core/**/*.py"), *ROOT.glob("pages/**/*.py")]
    named = {
        node.value
        for source in sources
        for call in ast.walk(ast.parse(source.read_text("utf-8")))
        if isinstance(call, ast.Call) and call.args
        if re.search(
            r"(\b(t|say|NoData|BadRequest|Failure|Unclear)|^warning)$", ast.unparse(call.func)
        )
        for first in [call.args[0]]
        for node in ([first.body, first.orelse] if isinstance(first, ast.IfExp) else [first])
        if isinstance(node, ast.Constant)
    }
    assert len(named) > 100
    assert {key.partition(".")[0] for key in named} <= groups
    assert named - catalogue().keys() == set()


def test_every_chapter_has_a_spanish_twin_with_the_same_sections():
    assert set(chapters("es")) == {path.stem for path in (DOCS / "es").glob("*.md")}
    listed = (DOCS / "README.md").read_text("utf-8").partition("For those who work on the code")[0]
    assert set(re.findall(r"\((\w+)\.md\)", listed)) == set(chapters("en"))
    for name, chapter in chapters("en").items():
        assert chapter.body.count("\n## ") == chapters("es")[name].body.count("\n## "), name


def test_numbers_and_dates_follow_the_language():
    assert (EN.number(-12690.44, "n1"), ES.number(-12690.44, "n1")) == ("−12,690.4", "−12.690,4")
    assert (EN.number(0.125, "+p1"), ES.number(0.125, "+p1")) == ("+12.5%", "+12,5\u00a0%")
    assert (EN.number(-0.001, "+n"), EN.number(None)) == ("0", "–")
    day = dt.date(2020, 4, 2)
    assert (EN.date(day), ES.date(day)) == ("2 Apr 2020", "2 abr 2020")


def test_a_spanish_list_has_e_before_the_sound_of_i():
    assert ES.join(["ISCIII", "Eurostat", "INE"]) == "ISCIII, Eurostat e INE"
    assert ES.join(["Tenerife", "Hierro"]) == "Tenerife y Hierro"
    assert (ES.join(["INE"]), EN.join(["Eurostat", "INE"])) == ("INE", "Eurostat and INE")
