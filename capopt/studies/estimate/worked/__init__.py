"""One method on its own inputs, step by step."""

from collections.abc import Callable
from typing import Any

from capopt.formats.methods import specs
from capopt.formats.methods.reader import MethodFile
from capopt.railway.errors import InputError
from capopt.results.estimate import Estimate
from capopt.studies.estimate.worked import aggregate, dwell, high_speed, korail, uic405, utilisation
from capopt.studies.estimate.worked.sheet import Worksheet

_WORKINGS: dict[type[specs.MethodSpec], Callable[[Any, Worksheet], None]] = {
    specs.AggregateSpec: aggregate.aggregate,
    specs.Uic405Spec: uic405.uic405,
    specs.YamagishiSpec: korail.yamagishi,
    specs.InterlockedSpec: korail.interlocked,
    specs.OneKindSpec: korail.one_kind,
    specs.SingleTrackSpec: korail.single_track,
    specs.KruegerSpec: korail.krueger,
    specs.BlockHeadwaySpec: dwell.block_headway,
    specs.DwellsSpec: dwell.dwells,
    specs.DwellFitSpec: dwell.fit,
    specs.UtilisationSpec: utilisation.utilisation,
    specs.AremaSpec: utilisation.arema,
    specs.Uic406Spec: utilisation.uic406,
    specs.BanverketSpec: utilisation.banverket,
    specs.Tvm430Spec: high_speed.tvm430,
    specs.StopPatternSpec: high_speed.stop_pattern,
}


def work_through(file: MethodFile) -> Estimate:
    sheet = Worksheet()
    try:
        _WORKINGS[type(file.spec)](file.spec, sheet)
    except InputError as error:
        raise file.located(error, sheet.where) from None
    return Estimate(
        file.name,
        method=file.spec.method,
        sections=tuple(sheet.sections),
        findings=tuple(sheet.findings),
        working=tuple(sheet.steps),
        listings=tuple(sheet.listings),
        notes=tuple(sheet.notes),
        data_files=file.data_files,
    )
