"""The files of treebridge's model `spanish`. treebridge finds them without importing this."""
