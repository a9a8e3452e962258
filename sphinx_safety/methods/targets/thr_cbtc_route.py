"""Method ``thr-cbtc-route``: the budget of a CBTC route, shared among its equipment.

After Doğrugüven (2018), section 2.3.2, who starts from the route requirement of IEEE 1474.1.
"""

from sphinx_safety.methods.framework import Input, Kind, Method, Output, Worksheet


def _compute(sheet: Worksheet) -> None:
    sheet.number("route_thr")
    # A trip of under an hour does not raise the budget.
    sheet.step(
        "trip_hours", "max(1, trip_time / 1 h)", "Hours of the trip, at least one", symbol="n_h"
    )
    sheet.step("thr_wayside", "wayside_share * route_thr / (wayside_sets * trip_hours)")
    sheet.step("thr_train", "(1 - wayside_share) * route_thr / (trains * trip_hours)")
    if sheet.given("computer_share"):
        sheet.step("thr_computer", "computer_share * thr_train")
    else:
        sheet.withhold("thr_computer", "it needs computer_share.")


METHOD = Method(
    "thr-cbtc-route",
    "The budgets of one wayside set, one train and its computer, from that of a CBTC route.",
    _compute,
    (
        Input(
            "route_thr",
            Kind.FAILURE_RATE,
            "THR of all the equipment on the route",
            positive=True,
            symbol=r"\mathrm{THR}_{\text{route}}",
        ),
        Input(
            "trip_time", Kind.TIME, "End-to-end trip time", positive=True, symbol=r"t_{\text{trip}}"
        ),
        Input(
            "wayside_sets",
            Kind.COUNT,
            "Sets of wayside equipment",
            positive=True,
            symbol=r"n_{\text{wayside}}",
        ),
        Input(
            "trains",
            Kind.COUNT,
            "Most trains on the route at once",
            positive=True,
            symbol=r"n_{\text{train}}",
        ),
        Input(
            "wayside_share",
            Kind.FRACTION,
            "Share of the wayside; the trains get the rest",
            positive=True,
            symbol=r"s_{\text{wayside}}",
        ),
        Input(
            "computer_share",
            Kind.FRACTION,
            "Share of a train's budget for its computer",
            optional=True,
            positive=True,
            symbol=r"s_{\text{computer}}",
        ),
    ),
    (
        Output("thr_wayside", Kind.RATE, "Budget of one wayside set"),
        Output("thr_train", Kind.RATE, "Budget of one train's equipment"),
        Output("thr_computer", Kind.RATE, "Budget of one on-board computer"),
    ),
)
