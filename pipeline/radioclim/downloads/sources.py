"""A source that names a service, turned into one that names files."""

from dataclasses import dataclass
from typing import Any

from radioclim.core.errors import InputError, suggest
from radioclim.core.text import counted
from radioclim.downloads.downloader import Downloader
from radioclim.downloads.services import SERVICES
from radioclim.downloads.services.service import Delivery, Distance, Order, Service
from radioclim.workflow.source import Source


class NoStationsError(InputError):
    """The service answers, and has nothing for the region."""


@dataclass(frozen=True)
class Downloaded:
    #: For the ordinary readers.
    source: Source
    order: Order
    delivery: Delivery

    def describe(self) -> dict[str, Any]:
        """For the manifest."""
        service, period, count = self.order.service, self.order.period, len(self.delivery.stations)
        over = f"over {period.text}" if period else ""
        phrases = counted(count, "station"), self.delivery.detail, over
        return {
            "service": service.name,
            "stations": count,
            "period": period and period.text,
            "text": f"{service.label}: {', '.join(filter(None, phrases))}.",
        }


def service_of(source: Source) -> Service:
    """With the source's keys checked against it."""
    service = SERVICES[source.service or ""]
    for name in source.variables:
        if name not in service.variables:
            hint = suggest(name, service.variables) or "Remove `variables`."
            raise InputError(f"the service {service.name} has no variable '{name}'. {hint}")
    return service


def download_source(source: Source, distance_km: Distance, downloader: Downloader) -> Downloaded:
    order = Order(service_of(source), source, distance_km, downloader)
    service, delivery = order.service, order.service.download(order)
    if not delivery.files:
        when = f" with data in {order.period.text}" if order.period else ""
        raise NoStationsError(
            f"{service.label} has no station{when} in or near the region. Remove the source"
            + (", or change its `period`." if order.period else ".")
        )
    text = delivery.stations.to_csv(index=False, lineterminator="\n")
    listed = downloader.made(
        f"{service.name}_stations.csv", [], text, lambda path: path.write_text(text, "utf-8")
    )
    downloader.credit(service.credit)
    keys = {"path": delivery.files, "stations": [listed], "period": order.period}
    # Days are local ones. Their hours matter to no monthly total.
    zone = {"timezone": "UTC"} if service.name == "ghcn_daily" else {}
    return Downloaded(Source.model_validate(keys | zone), order, delivery)
