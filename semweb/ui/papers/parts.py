"""What a paper is made of. Every string here is plain text, never markup."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import KW_ONLY, dataclass, replace

from pricing.findings.finding import Finding
from pricing.markets import SEM
from pricing.wording.labels import Tone
from semweb.ui.charts import Chart
from semweb.ui.tables import Table


@dataclass(frozen=True)
class Heading:
    """Starts a numbered part of a section."""

    text: str


@dataclass(frozen=True)
class Conclusion:
    """A paragraph that stands out."""

    text: str


@dataclass(frozen=True)
class Notice:
    """A warning, such as that the data is synthetic."""

    text: str


@dataclass(frozen=True)
class Remark:
    """What a person wrote, with its line breaks."""

    text: str
    by: str = ""  # Who wrote it, and when.


@dataclass(frozen=True)
class Bullets:
    items: Sequence[str]


@dataclass(frozen=True)
class Facts:
    """Names, each with its value."""

    pairs: Sequence[tuple[str, str]]


@dataclass(frozen=True)
class Sheet:
    """Figures that only a workbook holds."""

    table: Table


# A string is a paragraph. A table or a chart gets a number before its title.
Block = str | Heading | Conclusion | Notice | Remark | Bullets | Facts | Table | Chart | Sheet
Blocks = Iterator[Block]


def finding_blocks(found: Finding, *, headline: bool = True) -> Blocks:
    """A finding, whole, for a section. `Paper` calls this for the one that it leads with."""
    if headline:
        yield Conclusion(found.headline)
    yield from found.reasons
    if found.figures:
        yield Facts([(figure.name, str(figure)) for figure in found.figures])
    for part in found.evidence:
        if part.tone == "neutral":
            yield from (f"{part.title}:", Bullets(part.sentences))
        else:
            yield from (f"{part.title}. {sentence}" for sentence in part.sentences)
    yield from found.limits


def _kept(blocks: Iterable[Block]) -> tuple[Block, ...]:
    """Generators are run once, so that a paper can be written twice. An empty string is dropped."""
    return tuple(
        replace(block, rows=list(block.rows)) if isinstance(block, Table) else block
        for block in blocks
        if block != ""
    )


@dataclass(frozen=True)
class Section:
    """One that has no blocks is left out."""

    title: str
    blocks: Iterable[Block]

    def __post_init__(self) -> None:
        object.__setattr__(self, "blocks", _kept(self.blocks))


@dataclass(frozen=True)
class Paper:
    title: str
    _: KW_ONLY
    series: str  # The kind of paper, above the title: "Investigation 3".
    file_name: str  # Without a suffix.
    finding: Finding | str  # The answer. A `Finding` also gives the tone and opens the summary.
    tone: Tone = "neutral"
    subtitle: str = ""
    notices: Sequence[str] = ()  # Warnings, before the finding.
    conclusion: Remark | None = None  # What a person concluded, which goes above the finding.
    summary: Iterable[Block] = ()  # After the finding, before the contents.
    sections: Sequence[Section] = ()
    brief: bool = False  # A page or so, with no contents and no numbers.
    clock: str = ""  # Of the market that it is about, in words. The site keeps the SEM's.

    def __post_init__(self) -> None:
        summary = list(self.summary)
        if isinstance(found := self.finding, Finding):
            summary[:0] = finding_blocks(found, headline=False)
            named = found.title not in ("", self.title)
            object.__setattr__(self, "finding", f"{found.title}. " * named + found.headline)
            object.__setattr__(self, "tone", found.tone)
        object.__setattr__(self, "summary", _kept(summary))

    @property
    def colophon(self) -> str:
        times = f"Times of day are {SEM.clock_in_words}."
        if self.clock not in ("", SEM.clock_in_words):
            times = f"Market times are {self.clock}. Records of who did what keep the site's clock."
        return (
            "Made with semweb, an independent implementation of the market's rules. It is not the "
            f"market operator's certified software. {times}"
        )
