"""Settings of the methods, a section each."""

from typing import Literal

from pydantic import BaseModel, ConfigDict, Field

Trainer = Literal["crfsuite", "native"]


class Section(BaseModel):
    """A table of the configuration file. Unknown keys are errors."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)


class CrfSettings(Section):
    """The CRF of the gold text."""

    trainer: Trainer = Field("crfsuite", description="crfsuite or native")
    epochs: int = Field(10, ge=1, description="passes over the gold text")


class MethodSettings(Section):
    """Every section that a stage's method reads."""

    seed: int = Field(1, ge=0, lt=2**31, description="seed of every random choice")
    crf: CrfSettings = CrfSettings()
