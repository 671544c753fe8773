"""Ready-made designs: each template asks what an engineer knows and yields an ordinary design."""
