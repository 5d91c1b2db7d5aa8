"""The DAG of each recipe. Imports no Prefect, so that a plan is quick."""

from collections.abc import Callable
from dataclasses import replace

from cascade.errors import CascadeError
from cascade.pipeline.config import Config
from cascade.pipeline.stage import Stage

GOLD, PAIRS, RAW, LEXICON = "corpus/gold", "corpus/pairs", "corpus/raw", "corpus/lexicon"

#: The data entries and settings behind each folder that ``corpus`` writes.
_GOLD_INPUTS = ("train", "dev", "domain", "corpus.dev_share", "data.encoding")
_CORPUS_PARTS = {
    "gold": _GOLD_INPUTS,
    "test": ("test", "data.encoding"),
    "pairs": (
        *_GOLD_INPUTS,
        "test",
        "parallel",
        "corpus.max_length",
        "corpus.max_ratio",
        "corpus.shard_pairs",
    ),
    "raw": ("raw", "background", "data.encoding"),
    "lexicon": ("dictionary", "names", "data.encoding"),
}


def _stage(name: str, *needs: str, settings: tuple[str, ...] = ()) -> Stage:
    module = name.replace("-", "_")
    return Stage(name, f"cascade.stages.{module}:run", needs=needs, settings=settings)


def _corpus(*entries: str) -> Stage:
    settings = ("corpus.dev_share", "corpus.max_length", "corpus.max_ratio", "corpus.shard_pairs")
    stage = _stage("corpus", settings=(*settings, "data.encoding"))
    return replace(stage, data=("train", "dev", "test", "domain", *entries), parts=_CORPUS_PARTS)


def _align(config: Config) -> Stage:
    if not config.data.alignments:
        return _stage("align", PAIRS, settings=("align", "seed"))
    stage = _stage("align", PAIRS, settings=("data.encoding",))
    return replace(stage, function="cascade.stages.align:ingest", data=("parallel", "alignments"))


_BASELINE = _stage("baseline", GOLD, settings=("crf", "seed"))
_NATIVE_BASELINE = replace(
    _BASELINE, function="cascade.stages.baseline:run_native", settings=("crf.epochs", "seed")
)


def _supervised(config: Config) -> list[Stage]:
    return [_corpus(), _BASELINE]


def _bilingual(config: Config) -> list[Stage]:
    _require(config, "parallel")
    models = ("baseline", "align", "phrases", "transliterate", "semantic-gap", "translation")
    weights = ("cascade", "tune", "silver.epochs", "silver.with_gold", "seed")
    return [
        _corpus("parallel", "names", "dictionary"),
        # Given links come first, so that a bad file stops the run before any training.
        *([_align(config), _BASELINE] if config.data.alignments else [_BASELINE, _align(config)]),
        _stage("phrases", PAIRS, "align"),
        _stage("transliterate", PAIRS, LEXICON, "phrases", settings=("transliterate", "seed")),
        _stage("embed", PAIRS, "baseline", settings=("embed", "seed")),
        _stage("semantic-gap", PAIRS, "phrases", "embed", settings=("seed",)),
        _stage("translation", PAIRS, "baseline", "align"),
        _stage("tune", GOLD, PAIRS, *models, settings=weights),
        _stage("decode", GOLD, PAIRS, *models, "tune"),
        _stage(
            "retrain",
            GOLD,
            PAIRS,
            "decode/silver",
            settings=("silver.trainer", "silver.epochs", "silver.with_gold", "seed"),
        ),
        _stage("interpolate", GOLD, "baseline", "retrain", settings=("silver.weight",)),
    ]


def _cotrain(config: Config) -> list[Stage]:
    _require(config, "raw", "background")
    return [
        _corpus("raw", "background"),
        _NATIVE_BASELINE,
        _stage("statistics", GOLD, RAW),
        _stage(
            "cotrain",
            GOLD,
            RAW,
            "baseline",
            "statistics",
            settings=("cotrain", "crf.epochs", "seed"),
        ),
    ]


def _latent(config: Config) -> list[Stage]:
    latent = _stage("latent", GOLD, settings=("latent", "crf.epochs", "seed"))
    return [_corpus(), _NATIVE_BASELINE, latent]


def _bootstrap(config: Config) -> list[Stage]:
    _require(config, "raw")
    bootstrap = _stage("bootstrap", GOLD, RAW, settings=("bootstrap", "crf.epochs", "seed"))
    return [_corpus("raw"), _NATIVE_BASELINE, bootstrap]


def _substrings(config: Config) -> list[Stage]:
    return [
        _corpus("raw", "background"),
        _NATIVE_BASELINE,
        _stage("mine", GOLD, RAW, settings=("substrings.short_term_store",)),
        _stage("lattice", GOLD, "mine", settings=("substrings.features", "crf.epochs", "seed")),
    ]


def _best(config: Config) -> list[Stage]:
    corpus = _corpus("parallel", "names", "dictionary", "raw", "background")
    bilingual = [_align(config), _stage("phrases", PAIRS, "align")] if config.data.parallel else []
    linked = [stage.name for stage in bilingual]
    inputs = (GOLD, PAIRS, RAW, LEXICON, "counts", *linked[1:])
    return [
        corpus,
        *bilingual,
        _NATIVE_BASELINE,
        _stage("counts", PAIRS, RAW, *linked[:1]),
        _stage("adapt", *inputs, settings=("best", "seed")),
    ]


def _require(config: Config, *entries: str) -> None:
    if not any(getattr(config.data, entry) for entry in entries):
        names = " or ".join(f"data.{entry}" for entry in entries)
        raise CascadeError(
            f"The recipe {config.recipe} needs {names}. Set it in the configuration; "
            "the recipe best does with any data beside data.train."
        )


_RECIPES: dict[str, Callable[[Config], list[Stage]]] = {
    "supervised": _supervised,
    "bilingual": _bilingual,
    "cotrain": _cotrain,
    "latent": _latent,
    "bootstrap": _bootstrap,
    "substrings": _substrings,
    "best": _best,
}
RECIPES = tuple(_RECIPES)


def stages_of(config: Config) -> list[Stage]:
    """The stages of the configured recipe, in the order that they run."""
    if not config.data.train:
        raise CascadeError("Every recipe needs gold text. Set data.train in the configuration.")
    stages = _RECIPES[config.recipe](config)
    scored = dict.fromkeys((GOLD, "corpus/test", "baseline", stages[-1].name))
    return [
        *stages,
        _stage("evaluate", *scored),
        _stage(
            "publish", GOLD, "corpus/test", "evaluate", settings=("recipe", "publish.tolerance")
        ),
    ]
