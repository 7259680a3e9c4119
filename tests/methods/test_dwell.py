import math
import random
from itertools import combinations_with_replacement

import pytest
from pytest import approx

import capopt
from capopt import InputError
from capopt.formulas import dwell_s, fit_dwell_models

THRESHOLDS = {
    1: [],
    2: [100, 200, 300],
    3: [300],
    4: [350],
    5: [350],
    6: [350, 660],
    7: [360, 430],
    8: [340, 420],
}
LOADS = range(20, 1300, 10)


@pytest.mark.parametrize(
    ("model", "passengers", "seconds"),
    [
        (1, 1000, 50.604378),
        (2, 100, 11),
        (2, 150, 12),
        (2, 250, 13),
        (2, 1000, 50.868773),
        (3, 300, 12),
        (3, 1000, 50.989656),
        (4, 1000, 37.312171 * math.log(1000) - 204.536946),
        (5, 1000, 54.351386),
        (6, 500, 26.498069),
        (6, 1000, 52.815156),
        (7, 0, 12),
        (7, 360, 12),
        (7, 430, 15.5),
        (7, 431, 35.399283 * math.log(431) - 191.271104),
        (8, 400, 15.5),
        (8, 1000, 53.00049),
    ],
)
def test_each_piece_of_table_6(model, passengers, seconds):
    assert dwell_s(passengers, model=model, thresholds=THRESHOLDS[model]) == approx(8 + seconds)


@pytest.mark.parametrize("model", THRESHOLDS)
def test_the_fit_finds_the_model_and_thresholds_behind_the_dwells(model):
    observed = [(x, dwell_s(x, model=model, thresholds=THRESHOLDS[model])) for x in LOADS]
    fits = fit_dwell_models(observed)
    assert (fits[0].model, list(fits[0].thresholds)) == (model, THRESHOLDS[model])
    assert fits[0].error_percent == approx(0)
    assert [fit.error_percent for fit in fits] == sorted(fit.error_percent for fit in fits)
    assert len(fits) == 8


def test_the_error_is_a_mean_of_absolute_percentages():
    fits = fit_dwell_models([(100, 25), (100, 16), (400, 23.5)], thresholds={7: [360, 430]})
    (seventh,) = (fit for fit in fits if fit.model == 7)
    assert (seventh.error_percent, seventh.fitted) == (approx((20 + 25 + 0) / 3), False)


@pytest.mark.parametrize("seed", range(5))
def test_no_other_thresholds_do_better_than_the_fitted_ones(seed):
    rng = random.Random(seed)
    observed = [(x, rng.uniform(15, 50)) for x in [0, *rng.sample(range(1, 900), 7)]]

    def error(**options):
        return next(f.error_percent for f in fit_dwell_models(observed, **options) if f.model == 6)

    choices = combinations_with_replacement(sorted(x for x, _ in observed), 2)
    assert error() == approx(min(error(thresholds={6: each}) for each in choices))


def fitted(write, table):
    write("dwells.csv", table)
    return capopt.estimate(write("fit.yaml", "method: dwell-fit\nobserved: dwells.csv\n"))


@pytest.mark.parametrize(
    "table",
    [
        "passengers,seconds\n100,25\n1200,70.5\n",
        "day,passengers,seconds\n1,100,25\n2,1200,70.5\nTotal,1300,95.5\n",
        "Survey\r\n\r\nStation;Seconds;Passengers\r\n사당;25;100\r\n;;\r\n사당;70,5;1.200\r\n".encode(
            "cp949"
        ),
        "passengers\tseconds\n100\t25\n1,200\t70.5\n".encode("utf-16"),
    ],
)
def test_a_csv_file_gives_the_same_fit_as_rows_in_the_method_file(write, table):
    rows = "[{passengers: 100, seconds: 25}, {passengers: 1200, seconds: 70.5}]"
    inline = capopt.estimate(write("inline.yaml", f"method: dwell-fit\nobserved: {rows}\n"))
    assert fitted(write, table).listings == inline.listings
    assert not inline.higher_is_better


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ("people,seconds\n1,2\n", "dwells.csv:1: .* passengers"),
        ("passengers,seconds\n", "0 observations"),
        ("passengers,seconds\n100,25\n200,\n", "dwells.csv:3: seconds is empty"),
        ("passengers,seconds\n100,0\n", "dwells.csv:2: seconds is 0"),
        ("passengers,seconds\nmany,20\n", "dwells.csv:2: passengers:"),
        ("passengers,seconds\n100,20,5\n", "dwells.csv:2: this row has more cells"),
        ('passengers,seconds,note\n100,20,"a\n200,30,b\n', "Check the quotes"),
    ],
)
def test_a_bad_csv_file_is_refused_at_its_line(write, table, message):
    with pytest.raises(InputError, match=message):
        fitted(write, table)


def test_an_output_never_replaces_the_observations(write, cli):
    table = write("dwells.csv", "passengers,seconds\n100,25\n")
    run = cli(
        "estimate", write("fit.yaml", "method: dwell-fit\nobserved: dwells.csv\n"), "-o", table
    )
    assert run.code == 2
    assert table.read_text() == "passengers,seconds\n100,25\n"
