"""The public names. Each is loaded on first use, so that the command line starts quickly."""

from . import formulas as formulas
from .batches.study import batch as batch
from .formats.instance.example import example as example
from .formats.instance.reader import load as load
from .formats.instance.schema import json_schema as json_schema
from .formats.instance.variation import vary as vary
from .formats.results.result_json import to_dict as to_dict
from .railway.checker import Conflict as Conflict
from .railway.errors import InputError as InputError
from .railway.instance import Instance as Instance
from .railway.progress import Progress as Progress
from .railway.timetable import Timetable as Timetable
from .railway.timetable import Train as Train
from .report.frames import to_frame as to_frame
from .report.outputs import save as save
from .results.batch import Batch as Batch
from .results.compression import Compression as Compression
from .results.estimate import Estimate as Estimate
from .results.imported import Contents as Contents
from .results.imported import Imported as Imported
from .results.investment import Investment as Investment
from .results.investment import Siting as Siting
from .results.punctuality import PunctualityRanking as PunctualityRanking
from .results.result import Result as Result
from .results.simulation import Simulation as Simulation
from .results.verification import Verification as Verification
from .studies.compress.study import compress as compress
from .studies.estimate.study import estimate as estimate
from .studies.export_model import export_model as export_model
from .studies.importing.study import import_timetable as import_timetable
from .studies.importing.study import list_timetable as list_timetable
from .studies.invest.study import invest as invest
from .studies.maximize.study import maximize as maximize
from .studies.report.study import load_result as load_result
from .studies.simulate.study import simulate as simulate
from .studies.site.study import site as site
from .studies.solve.study import solve as solve
from .studies.verify.study import verify as verify

__version__: str
