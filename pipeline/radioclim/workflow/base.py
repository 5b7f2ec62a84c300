"""What all sections of a workflow have in common."""

from pathlib import Path
from typing import Annotated, Any

from pydantic import AfterValidator, BaseModel, ConfigDict, ValidationInfo, model_validator

from radioclim.core.errors import suggest


class Section(BaseModel):
    """A table of a workflow file. An unknown key is an error that suggests the nearest one."""

    model_config = ConfigDict(
        frozen=True, allow_inf_nan=False, validate_by_name=True, defer_build=True
    )

    @model_validator(mode="before")
    @classmethod
    def _refuse_unknown_keys(cls, table: Any) -> Any:
        keys = [field.alias or name for name, field in cls.model_fields.items()]
        for key in table if isinstance(table, dict) else ():
            if key not in keys:
                raise ValueError(f"unknown key '{key}'. {suggest(key, keys)}")
        return table


def beside_workflow(path: Path, info: ValidationInfo) -> Path:
    """Resolve a path against the workflow's folder, which validation gets as its context."""
    return Path((info.context or {}).get("folder", "")) / path.expanduser()


FilePath = Annotated[Path, AfterValidator(beside_workflow)]
