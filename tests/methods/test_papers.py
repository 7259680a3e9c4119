"""Every figure of the five papers, computed from their inputs."""

import pytest
from pytest import approx

import capopt
from capopt import formulas
from capopt.formulas import SpeedClass
from tests.paths import INSTANCES

PAPERS = INSTANCES / "papers"
FOUR_SPEEDS = [SpeedClass(2, 150), SpeedClass(2, 120), SpeedClass(1, 100), SpeedClass(1, 60)]
LINE = {"headway_min": 3, "length_km": 60}


@pytest.fixture
def changed(write):
    """A paper's method file, estimated with some of its text replaced."""

    def estimate(name, old, new):
        text = (PAPERS / name).read_text(encoding="utf-8")
        assert old in text
        return capopt.estimate(write(name, text.replace(old, new)))

    return estimate


def test_four_speeds_by_the_aggregate_model():
    assert formulas.speed_delay_min(60, fast_kmh=150, slow_kmh=60) == 36
    assert formulas.grouped_time_min(FOUR_SPEEDS, headway_min=3) == 18
    assert formulas.cyclic_time_min(FOUR_SPEEDS, **LINE) == 54
    assert formulas.worst_time_by_class_min(FOUR_SPEEDS, **LINE) == 60
    assert formulas.worst_time_min(FOUR_SPEEDS, **LINE) == 66
    assert formulas.aggregate_capacity(6, 54) == approx(20 / 3)


def test_an_open_horizon_pays_delta_once_less_than_it_has_fastest_trains():
    classes = [SpeedClass(4, 60), SpeedClass(4, 150), SpeedClass(0, 300)]
    assert formulas.open_horizon_time_min(classes, **LINE) == 8 * 3 + 3 * 36
    assert formulas.open_horizon_time_min(classes, **LINE, sidings_km=[20]) == 8 * 3 + 3 * 24


def test_sidings_leave_the_longest_part():
    assert formulas.cyclic_time_min(FOUR_SPEEDS, **LINE, sidings_km=[30]) == 36
    two = [SpeedClass(1, 160), SpeedClass(1, 80)]
    assert (
        formulas.cyclic_time_min(two, headway_min=3, length_km=80, sidings_km=[60, 20, 40]) == 13.5
    )


@pytest.mark.parametrize(
    ("name", "method", "minutes"),
    [
        ("four-speeds", "aggregate-cyclic", 54),
        ("four-speeds", "aggregate-grouped", 18),
        ("four-speeds", "aggregate-worst-class", 60),
        ("four-speeds", "aggregate-worst", 66),
        ("four-speeds", "optimal", 54),
        ("four-speeds", "worst", 66),
        ("four-speeds-one-loop", "aggregate-cyclic", 36),
        ("four-speeds-one-loop", "optimal", 54),
        ("four-speeds-free-loop", "aggregate-cyclic", 36),
        ("four-speeds-free-loop", "optimal", 48),
        ("three-loops", "aggregate-cyclic", 13.5),
        ("three-loops", "optimal", 13.5),
    ],
)
def test_the_aggregate_model_beside_the_solver(name, method, minutes):
    compare = method in ("optimal", "worst")
    estimate = capopt.estimate(INSTANCES / "rules" / f"{name}.yaml", compare=compare, workers=1)
    assert estimate.row(method).cycle_s == 60 * minutes


def test_the_aggregate_method_file():
    results = capopt.estimate(PAPERS / "aggregate-four-speeds.yaml").results
    keys = ("delta", "cyclic", "worst_by_class", "worst", "grouped", "sidings_cyclic")
    assert [results[f"{key}_min"] for key in keys] == [36, 54, 60, 66, 18, 36]


def test_the_ten_uic405_results_of_table_8():
    estimate = capopt.estimate(PAPERS / "uic405-gyeongbu.yaml")
    trains = [round(section.trains_per_day) for section in estimate.sections]
    assert trains == [140, 155, 149, 144, 145, 142, 157, 150, 143, 148]
    assert estimate.weakest.name == "Seoul - Yeongdeungpo (up)"
    assert estimate.headline == estimate.weakest.trains_per_day


def test_suwon_cheonan_from_its_pairs_and_with_nine_sections(changed):
    estimate = changed("uic405-gyeongbu.yaml", "subsections: 3\n", "subsections: 9\n")
    both = [section for section in estimate.sections if section.first == "Suwon"]
    assert [round(section.mean_headway_s / 60, 3) for section in both] == [5.354, 5.294]
    assert [round(section.trains_per_day) for section in both] == [129, 130]


def test_uic405_without_a_timetable_and_for_an_hour():
    headways = {"fast": {"fast": 3, "slow": 3}, "slow": {"fast": 11, "slow": 3}}
    # Of the 16 equally likely pairs, 3 have a fast train behind the slow one.
    assert formulas.random_headway_min({"fast": 3, "slow": 1}, headways) == 3 + 8 * 3 / 16
    assert formulas.uic405_capacity(4, subsections=2, peak=True) == approx(60 / (4 + 1.32 + 0.5))
    assert formulas.least_headway_min(running_min=3, release_min=0.5, approach_min=1) == 4.5


def test_the_yamagishi_example():
    results = capopt.estimate(PAPERS / "yamagishi.yaml").results
    assert results["delay_1_min"] == 10.75
    assert round(results["capacity"], 1) == 151.9


def test_korails_models_and_krueger():
    assert formulas.interlocked_capacity(4.5) == approx(864 / 6)
    assert formulas.one_kind_capacity(3) == approx(288)
    assert formulas.single_track_capacity(6.5) == approx(54)
    assert formulas.single_track_capacity(6.5, token=True) == approx(48)
    trains = formulas.krueger_capacity(
        eastbound_min=14, westbound_min=18, loss_min=4, efficiency=0.8
    )
    assert trains == approx(64)


def test_the_block_margin_is_three_seconds_of_running():
    line = {"block_length_m": 270, "train_length_m": 220, "speed_kmh": 35.2}
    headway_min = formulas.block_headway_min(**line)
    assert headway_min == approx(formulas.block_headway_min(**line, margin_m=29.3), abs=1e-4)
    assert round(headway_min, 1) == 2.7


def test_gyeongin_dwells_and_capacity():
    estimate = capopt.estimate(PAPERS / "gyeongin-dwell.yaml")
    assert estimate.results["dwell_s"] == 410.5
    assert round(estimate.headline) == 337
    assert round(estimate.results["fixed_dwell_capacity"]) == 317
    longer = {name for name, _, seconds in estimate.listings[0].rows if seconds == 23.5}
    assert longer == {"Bucheon", "Songnae", "Bupyeong"}


TABLE_12 = [
    (1000, 6.7, 37.5, 338), (2000, 6.7, 37.5, 338), (3076, 6.8, 37.4, 337), (4000, 7.5, 36.8, 331),
    (5000, 8.2, 36.3, 327), (6000, 8.9, 35.7, 321), (6500, 9.3, 35.4, 318), (7000, 9.8, 35.0, 315),
    (8000, 10.5, 34.5, 310), (9000, 11.0, 34.1, 307), (10000, 11.6, 33.7, 303),
    (11000, 12.1, 33.3, 300), (12000, 12.8, 32.9, 296), (13000, 13.2, 32.6, 293),
]  # fmt: skip


def table_12(estimate):
    rows = estimate.listings[1].rows
    return [(x, round(dwell, 1), round(speed, 1), round(n)) for x, dwell, speed, _, n in rows]


def test_the_fourteen_rows_of_table_12():
    assert table_12(capopt.estimate(PAPERS / "gyeongin-dwell.yaml")) == TABLE_12


@pytest.mark.parametrize("threshold", range(290, 380, 10))
def test_only_a_first_threshold_of_360_gives_table_12(changed, threshold):
    given = f"demand:\n  thresholds: [{threshold}, 430]\n"
    estimate = changed("gyeongin-dwell.yaml", "demand:\n", given)
    assert (table_12(estimate) == TABLE_12) == (threshold == 360)


@pytest.mark.parametrize(
    ("cycles", "tamping", "maintenance", "unusable", "percent"),
    [(1, 101, 368, 472, 67), (2, 203, 472, 576, 60), (3, 305, 576, 680, 53)],
)
def test_table_11_of_maintenance(changed, cycles, tamping, maintenance, unusable, percent):
    results = changed("korail-utilisation.yaml", "cycles: 2", f"cycles: {cycles}").results
    keys = ("tamping_min", "maintenance_min", "delay_min", "unusable_min", "utilisation_percent")
    assert [round(results[key]) for key in keys] == [tamping, maintenance, 104, unusable, percent]


def test_travel_and_the_delay_reserves():
    assert formulas.travel_min(station_spacing_km=7.36, travel_speed_kmh=25) == 20
    assert formulas.mean_delay_min(total_min=591_948, trains_run=1_131_463) == 0.52
    assert formulas.delay_reserve_min(per_train_min=1.06, trains=100) == approx(106)


def test_theoretical_practical_and_their_ratio():
    assert formulas.theoretical_capacity(3, dwell_min=1) == 360
    assert formulas.arema_capacity(360, efficiency=0.75) == 270
    assert formulas.utilisation_rate(practical=216, theoretical=360) == 0.6


@pytest.mark.parametrize(
    ("line_type", "peak", "daily"),
    [("suburban", 0.85, 0.70), ("high-speed", 0.75, 0.60), ("mixed", 0.75, 0.60)],
)
def test_occupancy_at_its_uic406_limit_is_full_consumption(line_type, peak, daily):
    assert formulas.consumption(peak, line_type, peak=True) == 1
    assert formulas.consumption(daily, line_type, peak=False) == 1


def test_banverkets_ratio_and_the_ends_of_its_bands():
    assert formulas.banverket_ratio(9.6 * 3600, 20 * 3600, peak=False) == approx(0.6)
    assert formulas.banverket_ratio(5400, 7200, peak=True) == 0.75
    for end in (0.4, 0.6, 0.8, 1.0):
        band = formulas.banverket_band(end)
        assert formulas.banverket_band(end - 0.19) == band != formulas.banverket_band(end + 0.001)
    assert formulas.banverket_band(0.1 * 6) == "balanced"


def test_tvm430_and_the_turnout():
    estimate = capopt.estimate(PAPERS / "tvm430-pyeongtaek.yaml")
    assert round(estimate.results["signal_headway_s"]) == 119
    assert estimate.results["plain_capacity"] == 320
    assert formulas.turnout_loss_s(joining_s=171, distance_m=11160, speed_kmh=285) == 171 - 141
    assert (estimate.results["headway_min"], estimate.headline) == (3.5, 274)


def test_alternate_trains_calling():
    assert formulas.stop_pattern_gaps_min([True, False], headway_min=3.5, dwell_min=1.5) == [5, 3.5]
    assert capopt.estimate(PAPERS / "stop-pattern-alternate.yaml").results == {
        "mean_gap_min": 4.25, "headway_min": 4.5, "capacity": 213, "unrounded_capacity": 225,
    }  # fmt: skip


def test_calls_in_proportion_to_demand():
    results = capopt.estimate(PAPERS / "stop-pattern-demand.yaml").results
    assert results["calling_headway_min"] == 7.5
    assert (round(results["mean_gap_min"], 2), results["headway_min"]) == (5.33, 5.5)
    assert (results["capacity"], results["spare"]) == (174, 53)
    # The paper's demand is not printed: 131 of today's 528 + 186 calls implies a share of 18.35%.
    assert round(formulas.calls_for_demand(all_calls=714, demand=18.35, all_demand=100)) == 131


def test_the_papers_alternating_order_is_the_worst_and_grouping_beats_it():
    estimate = capopt.estimate(INSTANCES / "pyeongtaek-osong.yaml", compare=True, workers=1)
    gaps_min = {row.id: row.cycle_s / 60 / 8 for row in estimate.methods if row.cycle_s}
    assert (gaps_min["stop-pattern"], gaps_min["worst"]) == (4.5, 4.25)
    assert round(gaps_min["optimal"], 2) == 3.69
    assert formulas.whole_trains(gaps_min["optimal"]) == 260


def test_calling_trains_7_5_minutes_apart_undo_the_grouping(write):
    text = (INSTANCES / "pyeongtaek-osong.yaml").read_text(encoding="utf-8")
    spaced = capopt.load(write("spaced.yaml", text + "headways: {calling: {calling: 7.5}}\n"))
    result = capopt.solve(spaced, workers=1)
    assert (result.status, result.cycle_s) == ("optimal", 8 * 4.25 * 60)
