"""The ``teach`` stage: the encoder, tuned as a tagger on the gold text.

The tuning is kept apart from the stage's output, under the lessons, the encoder and the code of
``tuning`` alone. So the stage can run again, for new dev text or after an upgrade, and not tune.
"""

import json
import shutil
from collections.abc import Sequence
from functools import partial
from pathlib import Path

import torch

from cascade.methods.teacher.lessons import Lesson, choose_lessons
from cascade.methods.teacher.network import Network
from cascade.methods.teacher.settings import TeacherSettings
from cascade.methods.teacher.tuning import CHECKPOINT, tune
from cascade.pipeline.gold_folder import GoldFolder
from cascade.pipeline.stage import Context, Summary
from cascade.pipeline.workers import worker_count
from cascade.store.files import read_json, write_json
from cascade.store.outputs import list_files

_TUNED, _RECEIPT, _FORMAT = "tuned", "tuned.json", 1
#: Gold text smaller than the budget is gone over up to so many times.
_MOST_PASSES = 3
#: An encoder that cannot spell this share of the text was hardly made for Chinese.
_MANY_UNKNOWN = 0.05


def run(context: Context) -> Summary:
    """Tune, or go on tuning, or take the teacher that these very lessons gave before."""
    gold, budget = GoldFolder(context), context.config.section(TeacherSettings).tune_characters
    lessons = choose_lessons(gold.sentences("domain"), budget // 2)
    lessons += choose_lessons(gold.sentences("train"), budget - _size(lessons))
    passes = min(budget // _size(lessons), _MOST_PASSES)
    path, encoder, seed = context.scratch / "lessons", context.input("encoder"), context.config.seed
    path.write_text(json.dumps(lessons))
    kept = context.kept_folder(tune, [path, *sorted(encoder.iterdir())], [passes, seed])
    if read_json(kept / _RECEIPT, _FORMAT) == {"files": list_files(kept / _TUNED)}:
        context.log("The teacher is already tuned on these passages")
    else:
        goes_on = (kept / CHECKPOINT).exists()
        context.log(f"Tuning {'goes on from where it stopped' if goes_on else 'begins'}")
        torch.set_num_threads(worker_count(context.config.run.workers))
        progress = partial(context.progress, "Tuning")
        _keep(tune(encoder, path, passes, seed, kept, progress), kept)
    for path in set(kept.iterdir()) - {kept / _TUNED, kept / _RECEIPT}:
        path.unlink()  # the checkpoint, and any that a killed run left half written
    shutil.copytree(kept / _TUNED, context.output, dirs_exist_ok=True)
    notes = _doubts_about(Network(context.output), lessons)
    return Summary({"gold characters tuned on": _size(lessons), "passes": passes}, notes)


def _size(lessons: Sequence[Lesson]) -> int:
    return sum(len(units) for units, _ in lessons)


def _keep(teacher: Network, kept: Path) -> None:
    """The receipt comes last, and proves the teacher whole."""
    shutil.rmtree(kept / _TUNED, ignore_errors=True)
    teacher.save(kept / _TUNED)
    write_json(kept / _RECEIPT, _FORMAT, {"files": list_files(kept / _TUNED)})


def _doubts_about(teacher: Network, lessons: Sequence[Lesson]) -> list[str]:
    letters = [unit for units, _ in lessons for unit in units if unit.isalpha()]
    unknown = {unit for unit in set(letters) if not teacher.knows(unit)}
    share = sum(unit in unknown for unit in letters) / max(len(letters), 1)
    if share < _MANY_UNKNOWN:
        return []
    return [
        f"The encoder's vocabulary lacks {share:.0%} of the gold text's characters. "
        "Set teacher.model to one that was made for Chinese."
    ]
