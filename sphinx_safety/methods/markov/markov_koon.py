"""Method ``markov-koon``: a generated model of KooN, 1oo2D or 2×2oo2, with unlike channels."""

from sphinx_safety.methods.channels.inputs import (
    UPKEEP,
    channel_rates,
    doubt_detected_common_cause,
    read_channels,
    read_common_cause,
    read_imperfect_test,
    read_switch_over,
    read_test_interval,
    read_undetected,
)
from sphinx_safety.methods.channels.voting import Architecture, VotingDiagram, read_architecture
from sphinx_safety.methods.framework import Input, Kind, Method, Worksheet
from sphinx_safety.methods.markov import working
from sphinx_safety.solvers.markov.logic import KooN, Logic, OnDetection, StandbyPairs, SwitchOver
from sphinx_safety.solvers.markov.voting import Channel, System, generate

_REACTIONS = {
    OnDetection.SHUTDOWN: "Any detected fault forces the safe state until it is repaired.",
    OnDetection.LAST_CHANNEL: (
        "The system carries on with a faulty channel, but a detected fault that would leave too "
        "few working ones forces the safe state, even where the earlier faults are hidden."
    ),
    OnDetection.DEGRADE: (
        "The system carries on with a faulty channel, and goes to the safe state only when the "
        "faults that it knows of leave too few."
    ),
    OnDetection.REPORT: "Detected faults are repaired, but never force the safe state.",
}
_PAIRS = (
    "2×2oo2: two pairs in hot standby, each of two channels that compare their results. A detected "
    "or safe fault takes its pair out of service. Either pair in service is hazardous once both "
    "its channels have failed undetected. Common causes act within a pair, not across the pairs."
)
_KEY = (
    "A state names each channel's condition: OK; DU, failed dangerously and undetected; DX, the "
    "same beyond the proof test's reach; DD, failed and detected; DK, detected but not cut out; "
    "S, failed safely; R, in repair after a test. 'off' is the safe state. Common causes strike "
    "all working channels at β times the channels' mean rate. No channel fails while the system "
    "is hazardous or off."
)


def _compute(sheet: Worksheet) -> None:
    logic = _read_logic(sheet)
    sheet.assume(_KEY)
    undetected = read_undetected(sheet, logic.n)
    detected = read_channels(sheet, "lambda_dd", logic.n)
    counted = _safe_rates_counted(sheet, logic)
    safe = [read_channels(sheet, name, logic.n) for name in counted]
    redundant = not isinstance(logic, KooN) or logic.k < logic.n
    beta, beta_d = read_common_cause(sheet) if redundant else (0.0, 0.0)
    sheet.show(_diagram(logic, common_cause=bool(beta or beta_d)))
    t1, mttr, mrt = read_test_interval(sheet), sheet.number("mttr"), sheet.number("mrt")
    if redundant and isinstance(logic, KooN) and sheet.word("on_detection") == "report":
        doubt_detected_common_cause(sheet, any(detected))
    coverage, t2 = read_imperfect_test(sheet)
    system = System(
        logic=logic,
        channels=[
            Channel(undetected[place], detected[place], sum(rates[place] for rates in safe))
            for place in range(logic.n)
        ],
        t1=t1,
        mttr=mttr,
        mrt=mrt,
        beta=beta,
        beta_d=beta_d,
        k=read_switch_over(sheet, any(detected)) if isinstance(logic, SwitchOver) else 1.0,
        proof_test_coverage=coverage,
        t2=t2,
    )
    mission_time = working.read_mission_time(sheet)
    with working.model_errors(sheet):
        chain = generate(system)
    if mission_time is not None:
        chain = chain.within(mission_time)
        name = "t2" if coverage < 1 else "t1"
        working.doubt_short_mission(sheet, mission_time, sheet.number(name), f"'{name}'")
    solution = working.solve_on(sheet, chain, mission_time)
    sheet.record("pfh", solution.pfh)
    working.record_measures(sheet, solution, mission_time)
    if len(counted) == 2:
        working.record_availability(sheet, solution)
    else:
        for output in working.AVAILABILITY:
            sheet.withhold(output.name, "only 2×2oo2 with both safe rates models every outage.")


def _read_logic(sheet: Worksheet) -> Logic:
    named = sheet.word("architecture") if sheet.given("architecture") else ""
    if named.casefold() in ("2x2oo2", "2×2oo2"):
        sheet.assume(_PAIRS)
        return StandbyPairs()
    architecture = read_architecture(sheet)
    sheet.assume(architecture.in_words())
    if architecture.switches_over:
        sheet.assume("A switch-over to a channel that has failed undetected is hazardous.")
        return SwitchOver()
    reaction = OnDetection(sheet.word("on_detection"))
    sheet.assume(_REACTIONS[reaction])
    return KooN(architecture.k, architecture.n, reaction)


def _diagram(logic: Logic, common_cause: bool) -> VotingDiagram:
    k = logic.k if isinstance(logic, KooN) else 1
    group = Architecture(k, logic.n, switches_over=isinstance(logic, SwitchOver))
    return VotingDiagram(group, common_cause, standby=isinstance(logic, StandbyPairs))


def _safe_rates_counted(sheet: Worksheet, logic: Logic) -> tuple[str, ...]:
    if isinstance(logic, SwitchOver):
        return ("lambda_sd",)
    if isinstance(logic, StandbyPairs) and (sheet.given("lambda_sd") or sheet.given("lambda_su")):
        return ("lambda_sd", "lambda_su")
    return ()


METHOD = Method(
    "markov-koon",
    "A generated Markov model of KooN, 1oo2D or 2×2oo2, with unlike channels and periodic tests.",
    _compute,
    (
        Input("architecture", Kind.TEXT, "As for method iec61508, or 2x2oo2"),
        Input(
            "on_detection",
            Kind.CHOICE,
            "What KooN does about a fault that it detects",
            choices=tuple(reaction.value for reaction in OnDetection),
        ),
        *channel_rates(safe_optional=True),
        *UPKEEP,
        working.MISSION_TIME,
    ),
    (working.PFH, *working.MEASURES, *working.AVAILABILITY),
)
