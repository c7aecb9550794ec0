from .export import export_records as export_records
from .export import format_for as format_for
from .export import is_among as is_among
from .export import is_named_among as is_named_among
