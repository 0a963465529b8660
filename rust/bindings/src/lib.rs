//! The `treebridge._core` module: it converts values, releases the GIL and maps errors.
