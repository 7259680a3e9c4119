"""The table of questions, which the command line, the reports, JSON and `batch` all read.

A question's folder has three modules, each loaded only when it is needed:

- `command` has `QUESTION`, with its options and its row in a batch. It imports nothing heavy.
- `view` has `view(answer)`, and may have `pictures(answer)` and `page_parts(answer, blocks)`.
- `as_json` has `fields(answer)`. Whatever that leaves out is added under its own name, so that
  `load_result` can read it back, unless `attributes(stored)` gives the JSON that shape itself.
"""

from importlib import import_module
from types import ModuleType

from capopt.questions.options import Question

FOLDERS = {
    "solve": "studies.solve",
    "maximize": "studies.maximize",
    "verify": "studies.verify",
    "estimate": "studies.estimate",
    "invest": "studies.invest",
    "simulate": "studies.simulate",
    "site": "studies.site",
    "import": "studies.importing",
    "compress": "studies.compress",
    "report": "studies.report",
    "batch": "batches",
}


def module_of(question: str, module: str) -> ModuleType:
    return import_module(f"capopt.{FOLDERS[question]}.{module}")


def question_named(name: str) -> Question:
    question: Question = module_of(name, "command").QUESTION
    return question


def batch_questions() -> dict[str, Question]:
    """Those that a batch can put to its instances."""
    questions = (question_named(name) for name in FOLDERS if name != "batch")
    return {question.name: question for question in questions if question.summary}
