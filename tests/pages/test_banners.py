from forecast_core.engine.caveats import SIMULATED
from tests.pages.support import visit


def test_the_open_datas_banner_does_not_stand_over_a_report():
    def warned(page):
        return SIMULATED in [warning.value for warning in visit(page, data="simulated", report="kenai").warning]

    assert warned("glossary") and not warned("reports")
