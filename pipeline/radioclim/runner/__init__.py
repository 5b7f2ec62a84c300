"""A workflow to a published folder."""
