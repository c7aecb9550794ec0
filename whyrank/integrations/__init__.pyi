from . import mcp_server as mcp_server
