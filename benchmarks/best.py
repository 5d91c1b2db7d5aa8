"""The recipe ``best``: on news, on other domains and on other standards, beside its peers."""

from typing import Any

from benchmarks.common import Bench, Run, heading, main, row
from benchmarks.peers import installed_peers
from benchmarks.teacher import taught
from benchmarks.translations import with_every_source
from cascade.corpus.gold import read_gold

STANDARDS = ("msr", "cityu", "as")
PKU_TEST, NOVEL_TEST, SKIN_TEST = (
    f"gold/{name}/test.txt" for name in ("pku", "novel", "dermatology")
)
QUICK = {"compare_sources": False}


def _gold(bench: Bench, standard: str) -> dict[str, Any]:
    """Another standard's gold text, every twentieth line of it held out as dev."""
    lines = [
        " ".join(words) for words in read_gold(bench.data / f"gold/{standard}/train-part.txt.gz")
    ]
    train = (line for number, line in enumerate(lines) if number % 20)
    return {
        "train": bench.write(f"{standard}-train.txt", train),
        "dev": bench.write(f"{standard}-dev.txt", lines[::20]),
    }


def _sources(bench: Bench) -> dict[str, Any]:
    """Everything but gold. All rows keep all held-out text out of the pairs, so they align once."""
    held_out = [bench.data / f"gold/{name}/test.txt" for name in ("pku", *STANDARDS)]
    held_out += [bench.pku()["dev"], *(_gold(bench, name)["dev"] for name in STANDARDS)]
    return {
        "test": held_out,
        "parallel": bench.data / "parallel",
        "names": bench.data / "lexicon/names.tsv.gz",
        "dictionary": bench.data / "lexicon/cedict.txt.gz",
        "raw": bench.data / "raw/news.txt.gz",
        "background": bench.data / "raw/encyclopedia.txt.gz",
    }


def _size(run: Run) -> str:
    return f"{run.model.stat().st_size / 1e6:.0f} MB"


def news(bench: Bench) -> None:
    """PKU with all the gold text and with a tenth, and what each source gives."""
    for share, name in ((1, "all the gold"), (10, "a tenth of the gold")):
        data = with_every_source(bench) | {"train": bench.pku(share)["train"]}
        run = bench.run("best", data)
        counts = bench.score(run.model, PKU_TEST, data["train"])
        plain = bench.score(run.stages["baseline"].folder / run.model.name, PKU_TEST)
        heading(f"PKU, {name}", "F", "OOV recall", "Native CRF alone", "Cost", "Model")
        row(counts.f, counts.oov_recall, plain.f, run.cost, _size(run))
        table = run.stages["adapt"].summary.tables[0]
        heading(table.title, *table.columns)
        for cells in table.rows:
            row(*cells)


def domains(bench: Bench) -> None:
    """PKU gold, CC-CEDICT, and a domain's own text, which holds the test sentences unlabelled."""
    given = bench.pku() | {"dictionary": bench.data / "lexicon/cedict.txt.gz"}
    novel = {"raw": bench.unsegmented("gold/novel/dev.txt", NOVEL_TEST)}
    heading("Other domains", "Test", "F", "Native CRF alone", "Dev F by source", "Cost")
    for name, test, more in (
        ("Novel", NOVEL_TEST, novel),
        ("Novel, with its gold", NOVEL_TEST, novel | {"domain": bench.data / "gold/novel/dev.txt"}),
        ("Dermatology", SKIN_TEST, {"raw": bench.data / "raw/dermatology.txt.gz"}),
    ):
        run = bench.run("best", given | more)
        plain = bench.score(run.stages["baseline"].folder / run.model.name, test)
        by_source = [cells[1] for cells in run.last.summary.tables[0].rows]
        row(name, bench.score(run.model, test).f, plain.f, by_source, run.cost)


def standards(bench: Bench) -> None:
    """Three other standards, each from its own gold text."""
    heading(
        "Other standards",
        "Test",
        "supervised",
        "Native CRF alone",
        "Before the cascade",
        "best",
        "Fewer errors than supervised",
    )
    for name in STANDARDS:
        gold, test = _gold(bench, name), f"gold/{name}/test.txt"
        run = bench.run("best", gold | _sources(bench), best=QUICK, silver={"control": False})
        models = (
            bench.run("supervised", gold).model,
            run.stages["baseline"].folder / run.model.name,
            run.stages["adapt"].folder / run.model.name,
            run.model,
        )
        supervised, plain, before, best = (bench.score(model, test).f for model in models)
        fewer_errors = (best - supervised) / (100 - supervised)
        row(name, supervised, plain, before, best, f"{fewer_errors:.0%}")


def peers(bench: Bench) -> None:
    """The peers that are installed, with the models that they ship."""
    names = ("pku", "novel", "dermatology", *STANDARDS)
    heading("Peers, each following its own standard", "Peer", *names)
    for peer, cut in installed_peers(bench.workdir):
        row(peer, *(bench.score(cut, f"gold/{name}/test.txt").f for name in names))


if __name__ == "__main__":
    main(__doc__, {each.__name__: each for each in (domains, news, standards, taught, peers)})
