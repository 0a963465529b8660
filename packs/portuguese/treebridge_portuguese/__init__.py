"""The files of treebridge's model `portuguese`. treebridge finds them without importing this."""
