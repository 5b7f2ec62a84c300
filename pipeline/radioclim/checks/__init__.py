"""Records to checked records."""

from radioclim.checks.run import Checked, check_records

__all__ = ["Checked", "check_records"]
