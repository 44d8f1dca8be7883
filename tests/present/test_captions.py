import polars as pl

from core.base.i18n import Translator
from core.domain.selection import Selection
from core.findings.basis import basis_of
from core.present.captions import caption_for


def test_another_name_for_the_place_leaves_the_rest_of_a_caption(sample):
    t, basis = Translator(), basis_of(sample, Selection(regions="ES30"), pl.DataFrame())
    caption = caption_for(t, basis, "Deaths", "2020").per(t, "month").of_place("The capital")
    assert caption.selection == "By month · The capital · both sexes · all ages · 2020"
