"""The files of treebridge's model `indonesian`. treebridge finds them without importing this."""
