"""The working of UIC 405."""

from capopt import formulas
from capopt.formats.methods.specs import HeadwayPartsSpec, Uic405SectionSpec, Uic405Spec
from capopt.formulas import uic405 as model
from capopt.formulas.utilisation import DAY_MIN
from capopt.results.estimate import Finding, Listing, SectionCapacity
from capopt.studies.estimate.worked.sheet import Worksheet, put, total, trains_in


def uic405(spec: Uic405Spec, sheet: Worksheet) -> None:
    period_min = spec.period or model.default_period_min(peak=spec.peak)
    unit = trains_in(period_min)
    profile = []
    for number, section in enumerate(spec.sections):
        sheet.where = ["sections", number]
        mean_min = section.mean_headway or _mean_headway(section, sheet)
        capacity = formulas.uic405_capacity(
            mean_min, subsections=section.subsections, peak=spec.peak, period_min=period_min
        )
        formula = put(
            "{0} / ({1} + {2} × {1} + {3} × {4})",
            period_min,
            mean_min,
            model.margin_share(peak=spec.peak),
            model.SECTION_SUPPLEMENT_MIN,
            section.subsections,
        )
        sheet.step(f"{section.name}: C = T / (t_fm + t_r + t_zu)", formula, capacity, unit)
        ends = (section.first, section.last, section.from_km, section.to_km)
        profile.append(SectionCapacity(*ends, capacity, capacity, 60 * mean_min, section.direction))
    weakest = min(profile, key=lambda each: each.trains_per_day)
    name = f"Practical capacity, set by {weakest.name}"
    sheet.findings.append(Finding("capacity", name, weakest.trains_per_day, unit))
    if period_min == DAY_MIN:
        sheet.sections = profile
    else:
        # The profile is in trains a day, so figures for any other period go in a plain table.
        rows = tuple((each.name, each.trains_per_day) for each in profile)
        columns = ("Section", unit.capitalize())
        sheet.listings.append(Listing("sections", "Capacity of each section", columns, rows))


def _mean_headway(section: Uic405SectionSpec, sheet: Worksheet) -> float:
    headways_min = {
        leader: {
            follower: _headway(f"{section.name}: {follower} behind {leader}", given, sheet)
            for follower, given in row.items()
        }
        for leader, row in section.headways.items()
    }
    if section.counts is None:
        successions, name = section.successions or {}, "Σ n_ij t_ij / Σ n_ij"
        mean_min = formulas.timetable_headway_min(successions, headways_min)
        terms = model.weighted(successions, headways_min)
    else:
        name = "Σ n_i n_j t_ij / Σ n_i n_j"
        mean_min = formulas.random_headway_min(section.counts, headways_min)
        terms = model.weighted(model.random_successions(section.counts), headways_min)
    formula = f"({total('{} × {}', terms)}) / " + put("{}", sum(times for times, _ in terms))
    return sheet.step(f"{section.name}: t_fm = {name}", formula, mean_min, "min")


def _headway(name: str, given: float | HeadwayPartsSpec, sheet: Worksheet) -> float:
    if not isinstance(given, HeadwayPartsSpec):
        return given
    headway_min = formulas.least_headway_min(
        running_min=given.running, release_min=given.release, approach_min=given.approach
    )
    formula = put("{} + {} + {}", given.running, given.release, given.approach)
    return sheet.step(name, formula, headway_min, "min")
