"""The files of treebridge's model `french`. treebridge finds them without importing this."""
