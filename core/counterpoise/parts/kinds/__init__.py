"""The kinds of part. Any subclass of `Figures` with a `record`, in any module here, is found by itself."""
