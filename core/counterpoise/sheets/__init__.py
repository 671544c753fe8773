"""Papers that leave the office: order sheets, the design report and drawings."""
