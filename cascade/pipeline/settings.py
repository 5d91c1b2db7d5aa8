"""Settings of the methods, a section each."""

from typing import Annotated, Literal

from pydantic import BaseModel, ConfigDict, Field

Trainer = Literal["crfsuite", "native"]
PhraseFeature = Literal["one-to-many", "many-to-many", "transliteration", "semantic-gap"]
Weight = Annotated[float, Field(ge=0, le=100)]


class Section(BaseModel):
    """A table of the configuration file. Unknown keys are errors."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)


class CorpusSettings(Section):
    """Cleaning and sharding."""

    dev_share: float = Field(
        0.05, gt=0, le=0.5, description="of train, held out if dev is not given"
    )
    max_length: int = Field(
        250, ge=1, le=1000, description="characters or English words; longer pairs are dropped"
    )
    max_ratio: float = Field(
        6.0, ge=1, description="of the sides' lengths, before a pair is dropped"
    )
    shard_pairs: int = Field(10_000, ge=1, description="pairs in a shard")


class CrfSettings(Section):
    """The CRF of the gold text. Only supervised and bilingual can train with CRFsuite."""

    trainer: Trainer = Field("crfsuite", description="crfsuite or native")
    epochs: int = Field(10, ge=1, description="passes over the gold text")


class AlignSettings(Section):
    """The built-in aligner."""

    threshold: float = Field(
        0.5, ge=0.1, lt=1, description="mean probability in the two directions that makes a link"
    )


class TransliterateSettings(Section):
    """The two models between pinyin and English letters."""

    mert_rounds: int = Field(3, ge=0, description="rounds of minimum error rate training")


class EmbedSettings(Section):
    """Word2Vec on each side of the pairs."""

    size: int = Field(64, ge=2, le=1000, description="dimensions")
    epochs: int = Field(3, ge=1, description="passes over the pairs")


class CascadeSettings(Section):
    """Chen and Xu's decoder."""

    features: tuple[PhraseFeature, ...] = Field(
        ("one-to-many", "many-to-many", "transliteration", "semantic-gap"),
        description="phrase features in use",
    )
    beam: int = Field(8, ge=1, le=100, description="cuts kept at each position, and re-ranked")


class TuneSettings(Section):
    """The decoder's weights. One that is not set is chosen by dev F."""

    lambda1: Weight | None = Field(None, description="weight of the phrase features")
    lambda2: Weight | None = Field(None, description="weight of the sentence feature")
    pairs: int = Field(30_000, ge=1, description="pairs decoded for each value tried")


class SilverSettings(Section):
    """The CRF of the decoded pairs."""

    trainer: Trainer = Field("native", description="native streams; crfsuite holds all in memory")
    epochs: int = Field(2, ge=1, description="passes over the silver text")
    with_gold: bool = Field(True, description="train on the gold text too, to keep its standard")
    weight: Weight | None = Field(None, description="beside the gold CRF; else chosen by dev F")


class CotrainSettings(Section):
    """Zhang et al.'s co-training."""

    static: bool = Field(True, description="use statistics of the unlabelled text")
    dynamic: bool = Field(True, description="use its label distributions")
    rounds: int = Field(4, ge=1, description="at most; it stops when dev F stops rising")
    mix: bool = Field(True, description="add a share of the baseline, chosen by dev F")


class LatentSettings(Section):
    """Sun et al.'s latent-variable CRF."""

    states: int = Field(4, ge=1, le=8, description="hidden states for each tag")
    merge_split: bool = Field(True, description="correct the cut by the training text's bigrams")


class BootstrapSettings(Section):
    """Chang and Mansur's bootstrapping."""

    rounds: int = Field(3, ge=0, description="times that agreed words join the training text")


class SubstringsSettings(Section):
    """Shen et al.'s maximized substrings."""

    features: Literal["none", "basic", "all"] = Field(
        "all", description="basic has no lexicon or composition features"
    )
    short_term_store: bool = Field(True, description="forget substrings that do not soon recur")


class BestSettings(Section):
    """The recipe that uses every source."""

    english: bool = Field(True, description="use the pairs' links, and not only their Chinese")
    compare_sources: bool = Field(
        True, description="measure what each source gives, and leave out any that harms"
    )
    domain_weight: int = Field(6, ge=1, le=100, description="how many times data.domain counts")


class MethodSettings(Section):
    """Every section that a stage's method reads."""

    seed: int = Field(1, ge=0, lt=2**31, description="seed of every random choice")
    corpus: CorpusSettings = CorpusSettings()
    crf: CrfSettings = CrfSettings()
    align: AlignSettings = AlignSettings()
    transliterate: TransliterateSettings = TransliterateSettings()
    embed: EmbedSettings = EmbedSettings()
    cascade: CascadeSettings = CascadeSettings()
    tune: TuneSettings = TuneSettings()
    silver: SilverSettings = SilverSettings()
    cotrain: CotrainSettings = CotrainSettings()
    latent: LatentSettings = LatentSettings()
    bootstrap: BootstrapSettings = BootstrapSettings()
    substrings: SubstringsSettings = SubstringsSettings()
    best: BestSettings = BestSettings()
