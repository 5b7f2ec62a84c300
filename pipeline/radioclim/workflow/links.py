"""The keys of the link maps and of a link register."""

from radioclim.workflow.product import MapSpec, Product


class LinkRegister(Product):
    """A `[[links]]` table."""


LINK_QUANTITIES: dict[str, type[MapSpec]] = {}
