from .export import export_records as export_records
from .export import format_for as format_for
