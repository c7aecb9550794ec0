from .catalog.catalog import check_name as check_name
