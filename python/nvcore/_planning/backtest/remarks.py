"""What a reader of a backtest's scores should know."""

from nvcore._planning.backtest.contenders import Contender
from nvcore._planning.histories import Histories
from nvcore._planning.terms import Terms
from nvcore._planning.text import percent
from nvcore._reading.notes import Notes, counted

# With fewer of each weekday than this, hindsight fits the noise.
_FEW_WEEKS = 4


def note_sales_as_demand(histories: Histories, notes: Notes) -> None:
    if histories.restored is not None and histories.restored.any():
        share = percent(histories.restored.sum() / histories.amount.sum(), 1)
        notes.tell(
            f"Of the demand that was replayed, {share} is lost demand, estimated from the whole "
            "table, later days included."
        )
    if histories.is_demand.all():
        return
    text = "There is no column of demand, so sales were taken as demand."
    if histories.is_demand.any():
        blanks = counted(int((~histories.is_demand).sum()), "record")
        text = f"Demand is blank in {blanks}, so their sales were taken as demand."
    if histories.censored.any():
        text += (
            f" {percent(histories.censored.mean(), 1)} of the records sold out, so true demand was"
            " higher and these figures favour low orders."
        )
    elif not histories.knows_stock:
        text += " If anything sold out, true demand was higher."
    notes.assume(text)


def note_comparisons(
    contenders: list[Contender], scored: Histories, terms: Terms, notes: Notes
) -> None:
    """Say where the policies, and hindsight, did not meet on equal terms."""
    if (terms.lot > 1).any():
        notes.tell(
            "Pack sizes bind only the policy named Adaptive. The others, and hindsight, order "
            "single units, which favours them."
        )
    if rounded := [c.label for c in contenders if c.saw_rounded_demand]:
        notes.tell(
            f"Demand has fractions, so {', '.join(rounded)} counted it in small whole steps, "
            "rounded up. Costs are on the exact demand."
        )
    if unfitted := [c.label for c in contenders if c.played_the_warmup]:
        notes.tell(
            f"With no fit method to take known demand, {', '.join(unfitted)} played the warm-up "
            "like any other period."
        )
    if scored.lengths.mean() < _FEW_WEEKS * scored.calendar.season:
        notes.tell(
            "So few records were scored that hindsight fits them almost exactly, which inflates "
            "the relative cost."
        )
