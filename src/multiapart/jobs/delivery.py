"""The way of one file: from what is wanted of it to the plan, and from the finished job to its sheet."""

from multiapart._record import replace
from multiapart.files.document import Document
from multiapart.files.sheet import Sheet
from multiapart.files.writer import Mapper
from multiapart.jobs import writing
from multiapart.jobs.common import Common
from multiapart.jobs.plan import Job, Plan


def fitted(plan: Plan, document: Document, wanted: writing.Wanted) -> Plan:
    """A search for short forms depends on how they are to be written."""
    if not (wish := plan.options.wish):
        return plan
    from multiapart.jobs.shrunk import wish_for

    return replace(plan, options=replace(plan.options, wish=wish_for(plan.options, wish.effort, document, wanted)))


def delivered(
    job: Job,
    document: Document,
    wanted: writing.Wanted,
    mapper: Mapper,
    common: Common | None = None,
    beside_stays: bool = False,
) -> Sheet:
    """`beside_stays`: whether the result will be read with the same file of definitions as the document."""
    target = wanted.target(document)
    if common:
        job.number_after(common.catalogue)
        job.plan, common.catalogue = replace(job.plan, prefix=common.prefix), job.catalogue
    sheet = writing.sheet_of(job, document, target, wanted.abbreviate)
    sheet.function, sheet.other_texts = wanted.name, common.all_texts if common else frozenset()
    if job.plan.options.wish:
        from multiapart.jobs.shrunk import shortest_sheet

        sheet = shortest_sheet(job, sheet, document, target, mapper, common, beside_stays)
    if common:
        common.shared += len(sheet.shared)
    return sheet
